"""bitbake-fetch.py BITBAKE DL_DIR URL...: downloads with BitBake's fetcher alone, reading no metadata."""
import os
import sys

checkout, directory, *urls = sys.argv[1:]
sys.path.insert(0, os.path.join(checkout, "lib"))

import bb.data
import bb.fetch2

d = bb.data.init()
for name, value in {"DL_DIR": directory, "PATH": os.environ["PATH"], "BB_ALLOWED_NETWORKS": "127.0.0.1"}.items():
    d.setVar(name, value)
os.makedirs(directory, exist_ok=True)
bb.fetch2.Fetch(urls, d).download()
