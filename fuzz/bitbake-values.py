"""bitbake-values.py BITBAKE NAME...: for a JSON list of recipes on standard input, prints the values that BitBake gives."""
import json
import logging
import os
import sys
import tempfile

checkout, *names = sys.argv[1:]
sys.path.insert(0, os.path.join(checkout, "lib"))
sys.setrecursionlimit(200)
logging.disable()

import bb.build
import bb.parse
import bb.siggen


def attempt(action):
    try:
        return action()
    except (Exception, SystemExit):
        return "error"


def values_of(path):
    d = bb.data.init()
    bb.parse.siggen = bb.siggen.init(d)
    d = bb.parse.handle(path, d)[""]
    return [attempt(read) for name in names for read in (lambda: d.getVar(name), lambda: d.getVarFlag(name, "ff"))]


results = []
with tempfile.TemporaryDirectory() as directory:
    for number, text in enumerate(json.load(sys.stdin)):
        path = os.path.join(directory, "r%d.bb" % number)
        with open(path, "w") as file:
            file.write(text)
        results.append(attempt(lambda: values_of(path)))
json.dump(results, sys.stdout)
