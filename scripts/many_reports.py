#!/usr/bin/env python3
"""Times `combine`, `audit` and `deposit` on synthetic shard reports for the paper's 602 sets.

The reports have the size of real ones and figures that add up. They describe no roots, and a
throw-away key signs them.
"""

import hashlib
import json
import re
import subprocess
import tempfile
from pathlib import Path

import measure

TEMPLATE = measure.ROOT / "tests/tests/checker/frozen/v1/reports/hyp05_0.json"


def report(name: str, roots: int, stem: str, index: int, of: int) -> str:
    """Shard `index` of a set that is cut into equal strips."""
    share = roots * (index + 1) // of - roots * index // of
    real, strip = share % 2, 2**127 // of
    whole = json.loads(TEMPLATE.read_text())
    [entry] = whole["sets"]
    [file] = entry["files"]
    figures = file["proved"]
    figures |= {"roots": str(share), "real": str(real), "non_real": str(share // 2)}
    figures["first"]["p"] = str(strip * index + 2**100)
    figures["last"]["p"] = str(strip * (index + 1) - 2**100)
    entry |= {"set": name, "expected": str(roots), "proved": figures}
    entry["exponents"]["basin"] = {str(k): str(share // 60) for k in range(40, 70)}
    for part, extension, width in (file, "nset", 16), (file["cert"], "cert", 2):
        part |= {"name": f"{stem}.{extension}", "size": str(width * share)}
        part["sha256"] = hashlib.sha256(part["name"].encode()).hexdigest()
    file["cert"]["shard"] = [str(index), str(of)]
    return json.dumps(whole, indent=2)


def write_reports(checker: Path, folder: Path, total: int) -> list[str]:
    """Each set has its default number of shards, and Hyp(41) those that are left of `total`."""
    counts = subprocess.check_output([checker, "count", "--sets", "paper", "--json"])
    roots = {row["set"]: int(row["roots"]) for row in json.loads(counts)["sets"]}
    numbers = {name: [int(n) for n in re.findall(r"\d+", name)] for name in roots}
    shards = {name: 2 ** max(sum(numbers[name]) - 27, 0) for name in roots}
    shards["Hyp(41)"] = max(shards["Hyp(41)"] + total - sum(shards.values()), 1)
    paths = []
    (folder / "reports").mkdir()
    for name, of in shards.items():
        for index in range(of):
            stem = name[:3].lower() + "-".join(f"{n:02}" for n in numbers[name]) + f"_{index:05}"
            paths.append(f"reports/{stem}.json")
            (folder / paths[-1]).write_text(report(name, roots[name], stem, index, of))
    return paths


def figures(cost: measure.Cost) -> list[str]:
    return [f"{cost.seconds:.1f} s", f"{cost.cpu_seconds:.1f} s", f"{cost.peak_bytes >> 20} MiB"]


def main() -> None:
    parser = measure.parser(__doc__)
    parser.add_argument("--reports", type=int, default=50_000, help="how many to make")
    parser.add_argument("--key", default="ed25519", help="the type, as ssh-keygen -t takes it")
    parser.add_argument("--threads", default="1")
    args = parser.parse_args()
    checker = args.bin / "checker"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        paths = write_reports(checker, folder, args.reports)
        measure.run(["ssh-keygen", "-t", args.key, "-N", "", "-f", "key"], folder)
        (folder / "signers").write_text("synthetic " + (folder / "key.pub").read_text())
        for start in range(0, len(paths), 1000):
            sign = ["ssh-keygen", "-Y", "sign", "-f", "key", "-n", "mandelcert"]
            measure.run([*sign, *paths[start : start + 1000]], folder)
        flags = ["--sets", "paper", "--allowed-signers", "signers", "--threads", args.threads]
        measure.table(f"{len(paths):,} reports", "wall time", "processor time", "peak memory")
        for line in "combine reports --report all.json --sign key", "audit all.json":
            cost = measure.run([checker, *line.split(), *flags], folder, "COMPLETE hyp:1..41")
            measure.row(f"`checker {line.split()[0]}`", *figures(cost))
        line = "deposit . --report all.json --allowed-signers signers --sign key --out deposit"
        cost = measure.run([args.bin / "search", *line.split()], folder, "wrote 8 files")
        measure.row("`search deposit`", *figures(cost))
        print(f"\nThe combined report has {(folder / 'all.json').stat().st_size >> 20} MiB.")


if __name__ == "__main__":
    main()
