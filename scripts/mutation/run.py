"""Breaks checker/ and certificates/ in one way after another, and runs their tests on each mutant.

All mutants are in one build, behind switches. A first run of each test notes the mutants that would
change a value in it; only those tests are then run on a mutant, until one fails. Exits 1 if a mutant
survives that harmless.json does not explain.
"""

import argparse
import contextlib
import fcntl
import json
import os
import pwd
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from sites import Mutant, Switchboard

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COPY = ROOT / "target" / "mutants-checker"
TABLE = json.loads((HERE / "harmless.json").read_text())
MUTATED = ["checker", "certificates"]
PACKAGES = [f"--package=mandelcert-{name}" for name in (*MUTATED, "tests")]
# Those of tests/, and of the two packages.
SUITES = {"checker", "mandelcert_checker", "mandelcert_certificates"}
SUITES |= {path.stem for name in MUTATED for path in (ROOT / name).glob("tests/*.rs")}


@dataclass
class Test:
    program: str
    name: str
    seconds: float = 0
    reaches: frozenset[int] = frozenset()


def copy_with_switches() -> list[Mutant]:
    """Makes the copy. A file that stays the same keeps its time, and is not compiled again."""
    board = Switchboard()
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
    files = {name: (ROOT / name).read_bytes() for name in sorted(names) if (ROOT / name).is_file()}
    for name, content in files.items():
        if re.fullmatch(rf"({'|'.join(MUTATED)})/src/.*(?<!/tests)\.rs", name):
            files[name] = board.rewrite_file(name.replace("/src", ""), content.decode()).encode()
    files["certificates/src/switch.rs"] = (HERE / "switch.rs").read_bytes()
    files["certificates/src/lib.rs"] += (
        b"pub mod switch;\nextern crate self as mandelcert_certificates;\n"
    )
    for name in (*MUTATED, "tests"):
        files["Cargo.toml"] += (
            f"\n[profile.release.package.mandelcert-{name}]\nopt-level = 1\nincremental = true\n"
        ).encode()
    for path in (COPY / "source").rglob("*.rs"):
        if str(path.relative_to(COPY / "source")) not in files:
            path.unlink()
    for name, content in files.items():
        path = COPY / "source" / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    return board.mutants


def build() -> list[Test]:
    """Builds the checker and the tests. The other programs are those of `make build`."""
    options = [*PACKAGES, "--release", "--target-dir", str(COPY / "target")]
    options += [f"--test={name}" for name in SUITES if "mandelcert" not in name]
    options += ["--message-format=json-render-diagnostics"]
    for command in (["build", "--bins"], ["test", "--no-run", "--lib"]):
        built = subprocess.run(
            ["cargo", *command, *options], cwd=COPY / "source", stdout=subprocess.PIPE, text=True
        )
        if built.returncode:
            sys.exit(f"the copy in {COPY} does not build")
    programs = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
    for program in ("minicheck", "search", "nset"):
        shutil.copy(programs / program, COPY / "target" / "release")
    tests = []
    for made in map(json.loads, built.stdout.splitlines()):
        if made.get("executable") and made["profile"]["test"] and made["target"]["name"] in SUITES:
            program = made["executable"]
            tests += [Test(program, name) for name in sorted(names(program) - names(program, True))]
    return tests


def names(program: str, ignored: bool = False) -> set[str]:
    listing = subprocess.check_output([program, "--list", *["--ignored"] * ignored], text=True)
    return set(re.findall(r"^(\S+): test$", listing, flags=re.MULTILINE))


def spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(test: Test, mutant: Mutant | None) -> tuple[bool, frozenset[int]]:
    """Whether a test passes, and the mutants that it reaches. A mutant may loop, hang, grow, or lose
    a guard against writing: so the test has limits, a folder of its own, and never root's rights."""
    seconds = 5 + 5 * int(test.seconds) if mutant else 600
    limits = ["prlimit", f"--cpu={seconds}", f"--data={4 << 30}", "--core=0"]
    user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace")
        trace.touch()
        for path in (folder, trace) if user else ():
            shutil.chown(path, "nobody")
        switch = {"MUTANT": str(mutant.number)} if mutant else {"MUTANT_TRACE": str(trace)}
        with subprocess.Popen(
            [*limits, test.program, "--exact", test.name],
            cwd=folder,
            env={"PATH": "/usr/local/bin:/usr/bin:/bin", "TMPDIR": folder, "HOME": folder} | switch,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL if mutant else subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            user=user and user.pw_uid,
            group=user and user.pw_gid,
            extra_groups=user and [],
        ) as process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                output, _ = process.communicate(timeout=60 + 10 * seconds)
                if process.returncode and not mutant:
                    sys.exit(f"{output.decode()}\n{test.name} fails with no mutant")
            passed = process.returncode == 0
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        return passed, frozenset(map(int, trace.read_text().split()))


def judge(mutant: Mutant, tests: list[Test], kills: Counter[str], budget: float) -> str:
    """Tries first the tests that caught this mutant before, or its neighbours, and the quick ones."""

    def promise(test: Test) -> float:
        near = (mutant.name, f"{mutant.file}: {mutant.function}", mutant.file)
        own, function, file = (kills[f"{test.name} {place}"] for place in near)
        return (1 + 1000 * own + 5 * min(function, 2) + min(file, 2)) / (test.seconds + 0.02)

    end = spent() + budget
    for test in sorted((t for t in tests if mutant.number in t.reaches), key=promise, reverse=True):
        if spent() > end:
            return "undecided"
        if not run(test, mutant)[0]:
            places = (mutant.name, f"{mutant.file}: {mutant.function}", mutant.file)
            kills.update(f"{test.name} {place}" for place in places)
            return "caught"
    return "survived"


def listed(mutant: Mutant, groups: list[dict[str, list[str]]]) -> bool:
    """An entry is the name of a mutant, or that of its file or function followed by a colon."""
    own = {mutant.name, f"{mutant.file}:", f"{mutant.file}: {mutant.function}:"}
    return any(own.intersection(group["mutants"]) for group in groups)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/mutants-checker", description=__doc__)
    parser.add_argument("--only", metavar="TEXT", action="append", help="names that hold this")
    parser.add_argument("--seconds", type=float, default=1e9, help="give up on a mutant after this")
    parser.add_argument("--new", action="store_true", help="skip those caught in an earlier run")
    args = parser.parse_args()

    COPY.mkdir(parents=True, exist_ok=True)
    fcntl.flock(os.open(COPY, os.O_RDONLY), fcntl.LOCK_EX)
    mutants = copy_with_switches()
    for group in TABLE["left out"] + TABLE["harmless"]:
        for name in group["mutants"]:
            if not any(listed(mutant, [{"mutants": [name]}]) for mutant in mutants):
                sys.exit(f"scripts/mutation/harmless.json: there is no mutant {name}")
    mutants = [m for m in mutants if any(text in m.name for text in args.only or [""])]
    if not mutants:
        sys.exit("no mutant is selected")
    tests = build()
    for test in tests:
        start, (passed, test.reaches) = spent(), run(test, None)
        test.seconds = spent() - start
        if not passed:
            sys.exit(f"{test.name} hangs with no mutant")
    print(f"{len(tests)} tests take {sum(t.seconds for t in tests):.0f} s", file=sys.stderr)

    memory = COPY / "kills.json"
    kills: Counter[str] = Counter(json.loads(memory.read_text()) if memory.exists() else {})
    earlier = {key.partition(" ")[2] for key in kills} if args.new else set()
    counts: Counter[tuple[str, str]] = Counter()
    try:
        for mutant in mutants:
            if mutant.name in earlier:
                continue
            excuse = next((key for key in TABLE if key != "about" and listed(mutant, TABLE[key])), "")
            outcome = excuse or judge(mutant, tests, kills, args.seconds)
            counts[mutant.kind, outcome] += 1
            print(f"{outcome}\t{mutant.line}\t{mutant.name}", flush=True)
    finally:
        memory.write_text(json.dumps(kills))
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{count:5} {kind}: {outcome}")
    return int(any(outcome in ("survived", "undecided") for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
