"""Builds a wheel with maturin, once the programs and the licences are in the package's folder."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import maturin
from maturin import get_requires_for_build_wheel, prepare_metadata_for_build_wheel

__all__ = ["build_wheel", "get_requires_for_build_wheel", "prepare_metadata_for_build_wheel"]

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "python/mandelcert"
PROGRAMS = ("mandelcert", "search", "checker", "nset")
# With the module's crate among them, the programs and the module are built from the same libraries.
CRATES = (
    "mandelcert",
    *(f"mandelcert-{name}" for name in ("search", "checker", "toolbox", "python")),
)


class UnsupportedOperation(Exception):
    """By PEP 517, this tells a front end to build the wheel from the folder itself."""


def build_sdist(sdist_directory: str, config_settings: dict[str, Any] | None = None) -> str:
    raise UnsupportedOperation("`make release` packs the source")


def fresh(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def add_programs() -> None:
    if not shutil.which("cargo") or not shutil.which("m4"):
        sys.exit("mandelcert: to build it, install Rust (cargo), a C compiler, make and m4")
    command = ["cargo", "build", "--locked", "--release", "--bins"]
    command += ["--message-format=json-render-diagnostics", *(f"-p{name}" for name in CRATES)]
    built = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    paths = [json.loads(line).get("executable") for line in built.stdout.splitlines()]
    by_name, folder = {Path(path).name: path for path in paths if path}, fresh(PACKAGE / "bin")
    for name in PROGRAMS:
        subprocess.run(["install", "-s", by_name[name], folder], check=True)


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    os.environ.setdefault("PYO3_PYTHON", sys.executable)
    add_programs()
    licences = [sys.executable, "scripts/licences.py", "--wheel", str(fresh(PACKAGE / "licenses"))]
    subprocess.run(licences, cwd=ROOT, check=True)
    try:
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    finally:
        for name in ("bin", "licenses"):
            shutil.rmtree(PACKAGE / name)
