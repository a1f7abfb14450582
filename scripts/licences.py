"""Copies into a folder the licence files of every crate that the programs are built from."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

PROGRAMS = ["mandelcert-checker", "mandelcert-search", "mandelcert-toolbox"]
PREFIXES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    folder = Path(sys.argv[1])
    selection = [f"--package={program}" for program in PROGRAMS]
    tree = output("cargo", "tree", "--locked", "--edges=normal", "--prefix=none", *selection)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = output("cargo", "metadata", "--format-version=1", f"--filter-platform={host}")
    index = []
    for crate in json.loads(metadata)["packages"]:
        name, version = crate["name"], crate["version"]
        if crate["source"] is None or (name, f"v{version}") not in linked:
            continue
        index.append(f"{name} {version}: {crate['license']}\n")
        for file in Path(crate["manifest_path"]).parent.iterdir():
            if file.is_file() and file.name.upper().startswith(PREFIXES):
                (folder / f"{name}-{version}").mkdir(exist_ok=True)
                shutil.copy(file, folder / f"{name}-{version}")
    (folder / "INDEX.txt").write_text("".join(index))


if __name__ == "__main__":
    main()
