# Appends a line of JSON to a file in RECORD_SOURCES_DIR for each recipe variant that BitBake finds buildable.
# It must run under Python 2 as well, for the oldest releases.

def record_sources_describe(url, d):
    # Old releases cache by file, which would give a variant the plain recipe's answer.
    data = bb.fetch2.Fetch([url], d, cache=False).ud[url]
    data.setup_localpath(d)
    source = {"url": url, "localpath": data.localpath, "checksums": {}}
    for algorithm in ("md5", "sha1", "sha256", "sha384", "sha512"):
        digest = getattr(data, algorithm + "_expected", None)
        if digest:
            source["checksums"][algorithm] = digest
    if data.method.supports_srcrev():
        revisions = getattr(data, "revisions", None)
        source["revision"] = revisions[data.names[0]] if revisions else getattr(data, "revision", None)
    return source

addhandler record_sources
record_sources[eventmask] = "bb.event.RecipeParsed"
python record_sources() {
    import json
    d = e.data
    record = {"file": d.getVar("FILE", True), "pn": d.getVar("PN", True)}
    try:
        record["pv"] = d.getVar("PV", True)
        record["values"] = dict((name, d.getVar(name, True)) for name in d.getVar("RECORD_SOURCES_VARIABLES", True).split())
        record["sources"] = [record_sources_describe(url, d) for url in (d.getVar("SRC_URI", True) or "").split()]
    except Exception as error:
        record["error"] = str(error)
    with open(os.path.join(d.getVar("RECORD_SOURCES_DIR", True), "%d.jsonl" % os.getpid()), "a") as output:
        output.write(json.dumps(record) + "\n")
}
