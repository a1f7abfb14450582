"""Both checkers count in the same boxes, and judge the same claims on strips and boxes."""

import subprocess

import pytest

import checker
import count
from formats import stem
from generate import totals, write
from members import MAX_ORDER, members
from regions import boxes, random_totals, strips
from roots import option, program
from test_checkers import PUBLISHED, SEED, rows

SETS = [(pre, order - pre) for order in range(1, 9) for pre in range(order) if pre != 1]
LISTED = [(0, 7), (3, 5), (4, 3), (5, 2), (7, 1)]
TOTALS = rows(PUBLISHED, "counts.tsv")


def first_total(arguments):
    command = [program("checker"), "count", "--threads=1", *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-1]


@pytest.fixture
def compare(capsys):
    def compare(arguments, roots, what):
        assert count.main(arguments.split()) == 0
        second = capsys.readouterr().out.strip()
        assert (first_total(arguments), second) == (str(roots), str(roots)), f"{arguments}: {what}"

    return compare


@pytest.mark.parametrize("row", TOTALS, ids=lambda row: row[0])
def test_published_count(compare, row):
    compare(*row)


def test_published_counts_are_the_generators():
    assert [list(map(str, total)) for total in totals()] == TOTALS


@pytest.mark.parametrize("which", SETS, ids=stem)
def test_random_boxes(compare, which):
    assert len(members(*which)) == checker.count(*which)
    for total in random_totals(which, SEED, 4):
        compare(*total)


def test_many_sets_from_one_pass(capsys):
    box = "--re=-1.3001,0.2001 --im=-0.4001,1.1001"
    for which in SETS:
        count.main([option(which), *box.split()])
    second = sum(map(int, capsys.readouterr().out.split()))
    assert first_total(f"--sets=hyp:1..8,mis:3..8 {box}") == str(second)


@pytest.mark.parametrize("which", LISTED, ids=stem)
def test_generated_claims(judge, tmp_path, which):
    write([*strips(which, SEED), *boxes(which, SEED)], tmp_path)
    for row in rows(tmp_path):
        judge(tmp_path, *row)


@pytest.mark.parametrize(
    "box",
    ["--re=1,0", "--im=0.5,-0.5", "--centre=0,0", "--centre=0,0 --width=1 --re=0,1", "--re=1"],
)
def test_what_is_no_box(box):
    with pytest.raises(subprocess.CalledProcessError) as first:
        first_total(f"--hyp=3 {box}")
    with pytest.raises(SystemExit) as second:
        count.main(["--hyp=3", *box.split()])
    assert (first.value.returncode, second.value.code) == (2, 2)


def test_the_second_checker_refuses_a_high_order(capsys):
    assert count.main([f"--hyp={MAX_ORDER + 1}", "--re=0,1"]) == 2
    assert f"up to order {MAX_ORDER}" in capsys.readouterr().err
