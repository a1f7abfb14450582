"""Copies into a folder the licences of glibc, of Rust's library and of each crate in a build."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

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


def rust(folder: Path) -> str:
    """The same for Rust's own library."""
    notices = Path(output("rustc", "--print", "sysroot").strip()) / "share/doc/rust"
    version = output("rustc", "--version").split()[1]
    if (notices / "COPYRIGHT-library.html").is_file():
        (folder / "rust").mkdir()
        shutil.copy(notices / "COPYRIGHT-library.html", folder / "rust")
        shutil.copytree(notices / "licenses", folder / "rust/licenses")
    elif is_static():
        sys.exit(f"{notices} lacks the notices of Rust's library: build a release with rustup's")
    return f"Rust's standard library {version}: MIT OR Apache-2.0, and others\n"


def is_static() -> bool:
    """Whether this build is a release, whose programs have glibc linked in."""
    return os.environ.get("RUSTC_WORKSPACE_WRAPPER", "").endswith("link-statically")


def crates(is_wheel: bool) -> list[dict[str, Any]]:
    """What `cargo metadata` says of each crate that is linked in."""
    selection = [f"--package={name}" for name in [*PROGRAMS, *(["mandelcert-python"] * is_wheel)]]
    tree = output("cargo", "tree", "--locked", "--edges=normal", "--prefix=none", *selection)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = output("cargo", "metadata", "--format-version=1", f"--filter-platform={host}")
    return [
        it for it in json.loads(metadata)["packages"] if (it["name"], f"v{it['version']}") in linked
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--wheel", action="store_true", help="add the crates of the Python module")
    args = parser.parse_args()
    folder: Path = args.folder
    index = [*([glibc(folder)] if is_static() else []), rust(folder)]
    for crate in crates(args.wheel):
        name, version = crate["name"], crate["version"]
        if crate["source"] is None:
            continue
        index.append(f"{name} {version}: {crate['license']}\n")
        for file in Path(crate["manifest_path"]).parent.iterdir():
            if file.is_file() and file.name.upper().startswith(PREFIXES):
                (folder / f"{name}-{version}").mkdir(exist_ok=True)
                shutil.copy(file, folder / f"{name}-{version}")
    (folder / "INDEX.txt").write_text("".join(index))


if __name__ == "__main__":
    main()
