"""Both checkers judge the same files, and must give the verdict that the case was built for."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import checker
from formats import stem
from generate import cases_of, vectors, write
from roots import program, searched

PUBLISHED = Path(__file__).parents[2] / "specs" / "vectors"
SEED = int(os.environ.get("MANDELCERT_SEED", "1"))
GENERATED = [(0, 5), (0, 8), (0, 9), (3, 5), (4, 3), (5, 4), (7, 1)]


def rows(folder, table="expected.tsv"):
    return [line.split("\t") for line in (folder / table).read_text().splitlines()[1:]]


def write_order(order, folder):
    for which in [(pre, order - pre) for pre in range(order) if pre != 1]:
        for suffix, data in zip([".nset", ".cert"], searched(which), strict=True):
            (folder / stem(which)).with_suffix(suffix).write_bytes(data)


@pytest.mark.parametrize("row", rows(PUBLISHED), ids=lambda row: row[0].split("/")[0])
def test_published_vector(judge, row):
    judge(PUBLISHED, *row)


def test_published_vectors_are_the_generators(tmp_path):
    write(vectors(), tmp_path)
    assert rows(tmp_path) == rows(PUBLISHED)
    # Certificates are left out: a better search may claim wider basins.
    made, kept = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.nset")}
        for folder in (tmp_path, PUBLISHED)
    )
    assert made == kept


@pytest.mark.parametrize("which", GENERATED, ids=stem)
def test_generated_cases(judge, tmp_path, which):
    write(cases_of(which, SEED), tmp_path)
    for row in rows(tmp_path):
        judge(tmp_path, *row)


@pytest.mark.parametrize("order", range(1, 11))
def test_every_set_of_an_order_with_its_certificate(judge, tmp_path, order):
    write_order(order, tmp_path)
    judge(tmp_path, ".", 0, "-", "the search's own files")


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("hypRaw05_1.nset", 0),
        ("misRaw03-02_0.nset", 0),
        ("jobs/hyp05_of_4/hyp05_job1.nset", 0),
        (".hidden/hyp05_1.nset", 0),
        ("jobs/hyp05_1.nset", 1),
        ("hyp05_1.nset", 1),
    ],
)
def test_what_a_folder_passes_over(judge, tmp_path, name, status):
    (tmp_path / "hyp05.nset").write_bytes(searched((0, 5))[0])
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_bytes(b"junk")
    judge(tmp_path, ".", status, "format", name)


@pytest.mark.parametrize("path", [".", "absent.nset"])
def test_nothing_to_check(judge, tmp_path, path):
    judge(tmp_path, path, 2, "error", "no file")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("hyp06-genuine --hyp 6", 0),
        ("mis03-04-genuine --mis 3,4", 0),
        ("hyp06-twin", 1),
        ("hyp06-genuine --hyp 0", 2),
        ("hyp06-genuine --hyp 65", 2),
        ("hyp06-genuine --mis 0,6", 2),
        ("hyp06-genuine --mis 1,6", 2),
        ("hyp06-genuine --mis 6", 2),
    ],
)
def test_exit_status_of_the_programs(arguments, status):
    for command in [sys.executable, checker.__file__], [program("checker"), "verify"]:
        run = subprocess.run([*command, *arguments.split()], cwd=PUBLISHED, capture_output=True)
        assert run.returncode == status
        assert b"Traceback" not in run.stderr


# No small list of true roots reaches the next two conditions of rule `distinct`.


def test_points_that_are_not_neighbours_are_compared():
    checker.check_distinct([(0, 0), (1, 100), (9, 10)], 10)
    with pytest.raises(checker.Rejected, match="too near"):
        checker.check_distinct([(0, 0), (1, 100), (9, 9)], 10)


def test_a_column_holds_1024_points():
    column = [(0, 10 * i) for i in range(1024)]
    checker.check_distinct([*column, (10, 0)], 10)
    with pytest.raises(checker.Rejected, match="too many"):
        checker.check_distinct([*column, (9, 20000)], 10)
