#!/usr/bin/env python3
"""Packs into dist/ the source that must be passed on with the tarball or the wheel (see NOTICE).

That is mandelcert's own at the commit that is checked out, that of the crates under the LGPL, one
of which holds GMP and MPFR, and that of the glibc that the programs have linked in. It needs Debian
or Ubuntu, whose package glibc-source has the last.
"""

import argparse
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from licences import crates, output

ROOT = Path(__file__).resolve().parent.parent


def glibc_package() -> str:
    version = output("dpkg-query", "--show", "--showformat=${Version}\n", "libc6-dev").split()[0]
    return f"glibc-source={version}"


def is_offered() -> bool:
    asked = subprocess.run(["apt-cache", "show", glibc_package()], capture_output=True, check=False)
    return bool(asked.stdout)


def prepare() -> None:
    """The archive drops old versions, so the glibc that is linked in may have to be a later one."""
    for command in ("update", "install --yes libc6-dev"):
        if not is_offered():
            subprocess.run(["apt-get", "-qq", *command.split()], check=True)


def unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def pack() -> None:
    if output("git", "status", "--porcelain", "--untracked-files=no"):
        sys.exit("scripts/sources.py: commit the changes first, or the source would not match")
    if not is_offered():
        sys.exit(
            f"scripts/sources.py: apt has no {glibc_package()}: run --prepare, and build again"
        )
    linked = crates(is_wheel=True)
    version = next(crate["version"] for crate in linked if crate["name"] == "mandelcert")
    path = ROOT / f"dist/mandelcert-{version}-source.tar"
    path.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as name:
        folder = Path(name)
        subprocess.run(["apt-get", "-qq", "download", glibc_package()], cwd=folder, check=True)
        output("git", "archive", "--prefix=mandelcert/", "-o", f"{name}/mandelcert.tar.gz", "HEAD")
        for crate in linked:
            if "LGPL" in crate["license"]:
                source = Path(crate["manifest_path"]).parent
                with tarfile.open(folder / f"{source.name}.tar.gz", "w:gz", compresslevel=6) as tar:
                    tar.add(source, source.name, filter=unowned)
        parts = sorted(folder.iterdir())
        with tarfile.open(folder / "whole", "w") as tar:
            for part in [ROOT / "NOTICE", *parts]:
                tar.add(part, f"{path.stem}/{part.name}", filter=unowned)
        (folder / "whole").replace(path)
    print(f"dist/{path.name}: {', '.join(part.name for part in parts)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    cause = "before a build, as root: upgrade glibc if apt no longer has the source of this one"
    parser.add_argument("--prepare", action="store_true", help=cause)
    if parser.parse_args().prepare:
        prepare()
    else:
        pack()


if __name__ == "__main__":
    main()
