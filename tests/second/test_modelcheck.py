"""`modelcheck`, which Coq extracts from the translated kernel, judges the cases of both checkers.

It must give the same verdict and the same count of roots as `checker`, and name the rule that the
case breaks. It is given the set, and reads only the records of a certificate. So cases about how a
set is told, or about the rest of a certificate, are not for it. Nor are strips and boxes.
"""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from formats import stem
from generate import cases_of, write
from roots import program
from test_checkers import GENERATED, PUBLISHED, SEED, rows, write_order

MODELCHECK = Path(__file__).parents[2] / "specs" / "coq" / "Program" / "modelcheck"
ELSEWHERE = re.compile(
    r"damaged-cert|name-guessed|cert-(only-shard|one-shard|only-job)|-strip-|-box-"
)


def cases(folder):
    return [
        row
        for row in rows(folder)
        if row[2] not in ("certificate", "set", "error") and not ELSEWHERE.search(row[0])
    ]


def commands(folder, arguments):
    """The arguments for `modelcheck`, once for each set among those of `checker verify`."""
    words = arguments.split()
    given = [word.split("=") for word in words if "=" in word]
    files, complete = defaultdict(list), "--complete" in words
    for path in (folder / word for word in words if not word.startswith("-")):
        for file in sorted(path.rglob("*.nset")) if path.is_dir() else [path]:
            name = re.fullmatch(r"(?:hyp|mis(\d+)-)(\d+)(_.*)?", file.stem)
            complete |= path.is_dir() or bool(name and not name[3])
            if given:
                option = tuple(given[0])
            else:
                option = ("--mis", f"{name[1]},{name[2]}") if name[1] else ("--hyp", name[2])
            files[option].append(file)
    return [[*option, *["--complete"] * complete, *paths] for option, paths in files.items()]


def run(*command, folder=PUBLISHED):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def judge(folder, arguments, status, rule, what, *options):
    runs = [run(MODELCHECK, *options, *command) for command in commands(folder, arguments)]
    said = "".join(each.stdout + each.stderr for each in runs)
    verify = [program("checker"), "verify", "--json", "--threads=1", *arguments.split()]
    first = run(*verify, folder=folder)
    context = f"{arguments}: {what}\n{said}{first.stdout}{first.stderr}"
    worst = max(each.returncode for each in runs)
    assert (worst, first.returncode) == (int(status), int(status)), context
    if worst:
        assert re.findall(r"REJECTED ([a-z ]+):", said) == [rule], context
    else:
        line = "{0} {set}: {proved[roots]} of {expected} roots"
        theirs = [
            line.format(it["verdict"].upper(), **it) for it in json.loads(first.stdout)["sets"]
        ]
        assert sorted(said.splitlines()) == sorted(theirs), context


@pytest.mark.parametrize("options", [[], ["--mpfr"]], ids=["fixed", "mpfr"])
@pytest.mark.parametrize("row", cases(PUBLISHED), ids=lambda row: row[0].split("/")[0])
def test_published_vector(row, options):
    judge(PUBLISHED, *row, *options)


@pytest.mark.parametrize("which", GENERATED, ids=stem)
def test_generated_cases(tmp_path, which):
    write(cases_of(which, SEED), tmp_path)
    for row in cases(tmp_path):
        judge(tmp_path, *row)


@pytest.mark.parametrize("order", range(1, 11))
def test_every_set_of_an_order_with_its_certificate(tmp_path, order):
    write_order(order, tmp_path)
    judge(tmp_path, ".", 0, "-", "the search's own files")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("hyp06-genuine/hyp06.nset", "expected a set and a file"),
        ("--hyp 6", "expected a set and a file"),
        ("--hyp 6 --hyp 7 hyp06-genuine/hyp06.nset", "unexpected --hyp"),
        ("--hyp 6 absent.nset", "absent.nset: No such file"),
        ("--hyp 6 hyp06-genuine", "hyp06-genuine: is not a regular file"),
        *[(f"{it} x.nset", "a set has") for it in ["--hyp 0", "--hyp 65", "--hyp -1", "--mis 1,6"]],
    ],
)
def test_what_it_cannot_run(arguments, cause):
    refused = run(MODELCHECK, *arguments.split())
    assert (refused.returncode, refused.stdout) == (2, "")
    assert cause in refused.stderr
