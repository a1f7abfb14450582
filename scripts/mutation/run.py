"""Breaks checker/ and certificates/ in one way after another, and runs their tests on each mutant.

All mutants are in one build, behind switches. A first run of each test notes the mutants that would
change a value in it; only those tests are then run on a mutant, until one fails. Exits 1 if a
mutant survives that harmless.json does not explain.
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
# Those of tests/, and of the two packages.
SUITES = {"checker", *(f"unit_{name}" for name in MUTATED)}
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
    for name in MUTATED:
        files[f"{name}/src/lib.rs"] = b"#![allow(unused)]\n" + files[f"{name}/src/lib.rs"]
        # Under a name of their own, these unit tests are built without those of other packages.
        files[f"{name}/Cargo.toml"] += (
            f'\n[[test]]\nname = "unit_{name}"\npath = "src/lib.rs"\n'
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
    command = ["cargo", "build", "--workspace", "--release", "--target-dir", str(COPY / "target")]
    command += ["--bin=checker", *(f"--test={name}" for name in SUITES)]
    for name in (*MUTATED, "tests"):
        profile = f"--config=profile.release.package.mandelcert-{name}"
        command += [f"{profile}.incremental=true", f"{profile}.opt-level={int(name != 'checker')}"]
    command += ["--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=COPY / "source", stdout=subprocess.PIPE, text=True)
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


def wait(process: subprocess.Popen[bytes], seconds: int) -> bytes:
    """Counts the seconds one by one, so that a pause of the whole run is not taken for a hang."""
    for _ in range(seconds):
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=1)[0]
    return b""


def run(test: Test, mutant: Mutant | None) -> tuple[int | None, frozenset[int]]:
    """The status of a test, or None if it hangs, and the mutants that it reaches.

    A mutant may loop, hang, grow, or lose a guard against writing: so the test has limits, a folder
    of its own, and never root's rights.
    """
    seconds = 1 + round(4 * test.seconds) if mutant else 600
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
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            preexec_fn=os.setpgrp,
            user=user and user.pw_uid,
            group=user and user.pw_gid,
            extra_groups=[] if user else None,
        ) as process:
            try:
                output, status = wait(process, 5 + 5 * seconds), process.poll()
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        if status != 0 and not mutant:
            sys.exit(f"{output.decode(errors='replace')}\n{test.name} fails with no mutant")
        return status, frozenset(map(int, trace.read_text().split()))


def judge(mutant: Mutant, tests: list[Test], kills: Counter[str], budget: float) -> tuple[str, str]:
    """The outcome, and the test that decided it.

    Tries first the tests that caught this mutant before, or its neighbours, and the quick ones.
    """
    places = (mutant.name, f"{mutant.file}: {mutant.function}", mutant.file)

    def promise(test: Test) -> float:
        own, function, file = (kills[f"{test.name} {place}"] for place in places)
        return (1 + 1000 * own + 5 * min(function, 2) + min(file, 2)) / (test.seconds + 0.02)

    end = spent() + budget
    for test in sorted((t for t in tests if mutant.number in t.reaches), key=promise, reverse=True):
        if spent() > end:
            return "undecided", ""
        if (status := run(test, mutant)[0]) != 0:
            kills.update(f"{test.name} {place}" for place in places)
            return "caught", test.name + " hangs" * (status is None)
    return "survived", ""


def listed(mutant: Mutant, groups: list[dict[str, list[str]]]) -> bool:
    """An entry is the name of a mutant, or that of its file or function followed by a colon."""
    own = {mutant.name, f"{mutant.file}:", f"{mutant.file}: {mutant.function}:"}
    return any(own.intersection(group["mutants"]) for group in groups)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/mutants-checker", description=__doc__)
    parser.add_argument("--only", metavar="TEXT", action="append", help="names that hold this")
    parser.add_argument("--tests", metavar="TEXT", action="append", help="likewise, of the tests")
    parser.add_argument("--seconds", type=float, default=1e9, help="give up on a mutant after this")
    parser.add_argument("--new", action="store_true", help="keep the catches of earlier runs")
    args = parser.parse_args()

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    COPY.mkdir(parents=True, exist_ok=True)
    fcntl.flock(os.open(COPY, os.O_RDONLY), fcntl.LOCK_EX)
    mutants = copy_with_switches()
    for group in TABLE["left out"] + TABLE["harmless"]:
        for name in group["mutants"]:
            if not any(listed(mutant, [{"mutants": [name]}]) for mutant in mutants):
                sys.exit(f"scripts/mutation/harmless.json: there is no mutant {name}")
    mutants = list({m: 0 for text in args.only or [""] for m in mutants if text in m.name})
    if not mutants:
        sys.exit("no mutant is selected")
    tests = [test for test in build() if any(text in test.name for text in args.tests or [""])]
    for test in tests:
        start, test.reaches = spent(), run(test, None)[1]
        test.seconds = spent() - start
    print(f"{len(tests)} tests take {sum(t.seconds for t in tests):.0f} s", file=sys.stderr)

    memory = COPY / "kills.json"
    kills: Counter[str] = Counter(json.loads(memory.read_text()) if memory.exists() else {})
    earlier = {key.partition(" ")[2] for key in kills} if args.new else set()
    counts: Counter[tuple[str, str]] = Counter()
    try:
        for mutant in mutants:
            excuses = [key for key in ("left out", "harmless") if listed(mutant, TABLE[key])]
            if excuses:
                outcome, witness = excuses[0], ""
            elif mutant.name in earlier:
                outcome, witness = "caught", "an earlier run"
            else:
                outcome, witness = judge(mutant, tests, kills, args.seconds)
            counts[mutant.kind, outcome] += 1
            print(f"{outcome}\t{mutant.line}\t{mutant.name}\t{witness}", flush=True)
    finally:
        memory.write_text(json.dumps(kills))
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{count:5} {kind}: {outcome}")
    return int(any(outcome in ("survived", "undecided") for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
