"""Copies into a folder the licence files of glibc and of every crate in the programs."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

PROGRAMS = ["mandelcert", "mandelcert-checker", "mandelcert-search", "mandelcert-toolbox"]
PREFIXES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def glibc(folder: Path) -> str:
    """Copies the licences of the C library that is linked in, and returns its line of the index."""
    version = output("getconf", "GNU_LIBC_VERSION").strip()
    if shutil.which("dpkg-query"):
        package = output("dpkg-query", "--show", "--showformat=${Version}\n", "libc6-dev")
        version += f" (package libc6-dev {package.split()[0]})"
        files = [
            Path("/usr/share/doc/libc6/copyright"),
            Path("/usr/share/common-licenses/LGPL-2.1"),
        ]
    else:
        files = list(Path("/usr/share/licenses/glibc").iterdir())
    (folder / "glibc").mkdir()
    for file in files:
        shutil.copy(file, folder / "glibc")
    return f"{version}: LGPL-2.1-or-later\n"


def main() -> None:
    folder = Path(sys.argv[1])
    selection = [f"--package={program}" for program in PROGRAMS]
    tree = output("cargo", "tree", "--locked", "--edges=normal", "--prefix=none", *selection)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = output("cargo", "metadata", "--format-version=1", f"--filter-platform={host}")
    index = [glibc(folder)]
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
