"""Checks every hash in an audit export by the rules of audit.md, with none of monthend's code.

Usage: python3 check_export.py FILE.zip
"""
import base64, collections, csv, hashlib, io, json, re, sys, zipfile

csv.field_size_limit(2**31 - 1)
export = zipfile.ZipFile(sys.argv[1])
manifest = json.loads(export.read("manifest.json"))
paths = {f["table"]: f["path"] for f in manifest["files"] if "table" in f}


def need(holds, what):
    if not holds:
        sys.exit("differs: " + what)


def sha(content):
    return hashlib.sha256(content).hexdigest()


def text(cell):
    return re.sub(r"\\([\\r])", lambda m: "\r" if m[1] == "r" else "\\", cell.removeprefix("'"))


def table(name, by=None):
    """A table's rows, in the order of its key; with by, grouped by that column. An empty cell is left out."""
    reader = csv.DictReader(io.TextIOWrapper(export.open(paths[name]), "utf-8", newline=""))
    rows = [collections.defaultdict(str, {k: text(v) for k, v in row.items() if v}) for row in reader]
    groups = collections.defaultdict(list)
    for row in rows if by else ():
        groups[row[by]].append(row)
    return groups if by else rows


def pick(row, names):
    return [row[name] for name in names.split()]


def netstrings(*fields):
    return b"".join(b"%d:%s," % (len(f.encode()), f.encode()) for f in fields)


def record(*fields):
    return netstrings(*fields) + b"\n"


for f in manifest["files"]:
    need(sha(export.read(f["path"])) == f["sha256"], f["path"])

previous, vouched, hashes = "", set(), set()
for number, e in enumerate(table("audit_log"), 1):
    need(e["id"] == str(number) and e["previous"] == previous, f"the place of entry {number}")
    previous = sha(netstrings(*pick(e, "id at actor action subject detail digest previous")))
    need(e["hash"] == previous, f"entry {number}")
    vouched.add((e["action"], e["subject"], e["digest"]))
    hashes.add(previous)
need(previous == manifest["audit_head"], "the head")
checked = collections.Counter()


def check(action, subject, parts):
    need((action, subject, sha(b"".join(parts))) in vouched, f"{subject} ({action})")
    checked[action] += 1


kinds = sorted(t for t, path in paths.items() if path.startswith("inputs/") and not t.startswith("batch"))
inputs, files = {kind: table(kind, "batch") for kind in kinds}, table("batch_files", "batch")
for b in table("batches"):
    parts = [record("batch", *pick(b, "id at actor reason earliest"))]
    parts += [record("file", *pick(f, "file name sha256 bytes kinds added corrected unchanged")) for f in files[b["id"]]]
    for kind in kinds:
        order = lambda r: (int(r["file"]), int(r["line"]), [r.get(k, "") for k in
                           "id calendar as_of call_date date type pair currency tenor score key".split()])
        for row in sorted(inputs[kind][b["id"]], key=order):
            cells = [part for name in sorted(row.keys() - {"batch", "file", "line"}) for part in (name, row[name])]
            parts.append(record(kind, row["file"], row["line"], *cells))
    check("load", "batch " + b["id"], parts)

for run, rows in table("index_definitions", "run").items():
    check("define", "definition change of run " + run, [record("definition", *pick(d, "run index_id hash change content")) for d in rows])

labels = {"marks": ("bond_marks", "settlement"), "returns": ("bond_returns", "settlement opening_run opening_settlement"),
          "result": ("index_results", "index_id date base_run month_end definition")}
stored = {word: table(name, "run") for word, (name, _) in labels.items()}
for r in table("runs"):
    parts = sorted((" ".join([word, *pick(row, names)]), sha(base64.b64decode(row["content"])))
                   for word, (_, names) in labels.items() for row in stored[word][r["id"]])
    check("run", "run " + r["id"], [record("run", *pick(r, "id at actor date batch program")), *(record(*p) for p in parts)])

results, files = table("published_results", "publication"), table("published_files", "publication")
for p in table("publications"):
    need(p["audit_head"] in hashes, "the head in publication " + p["id"])
    for f in files[p["id"]]:
        need(sha(export.read(f["content"])) == f["sha256"], f["name"])
    check("publish", "publication " + p["id"], [
        record("publication", *pick(p, "id at actor name period status version title reports formats through_run program audit_head")),
        *(record("result", *pick(r, "index_id date run")) for r in results[p["id"]]),
        *(record("file", *pick(f, "name format report sha256 bytes")) for f in files[p["id"]])])

named = {(f["batch"], f["sha256"]) for f in table("batch_files")}
for j in table("judgements"):
    need((j["batch"], sha(record(*pick(j, "batch at actor ruling kind key price reason")))) in named, "the judgement in batch " + j["batch"])
    checked["judgement"] += 1
for r in table("restatements"):
    fields = pick(r, "id at actor period batch program reason summary")
    check("propose", "restatement " + r["id"], [record(*fields, sha(export.read(r["details"])))])
for d in table("restatement_decisions"):
    action = "approve" if d["approved"] == "true" else "decline"
    check(action, "restatement " + d["restatement"], [record(*pick(d, "restatement at actor approved reason opinions"))])

files = table("parcel_files", "parcel")
for p in table("parcels"):
    check("pack", "delivery " + p["delivery"], [
        record("parcel", *pick(p, "id letter")), *(record("file", *pick(f, "name sha256 bytes")) for f in files[p["id"]])])
for a in table("delivery_attempts"):
    fields = pick(a, "id at actor delivery round number parcel destination outcome reply")
    check("deliver", "delivery " + a["delivery"], [record("attempt", *fields)])

print("agrees:", ", ".join(f"{count} {action}" for action, count in sorted(checked.items())))
