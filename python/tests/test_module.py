"""The installed package, as its users call it."""

import doctest
import gzip
import os
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mandelcert as m
import numpy as np
import pytest

MANUAL = Path(__file__).resolve().parents[2] / "docs/python.md"


@pytest.fixture(autouse=True)
def quiet_folder(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    yield
    assert capfd.readouterr() == ("", "")


def test_the_manual():
    failed, tried = doctest.testfile(str(MANUAL), module_relative=False, verbose=False)
    assert (failed, tried > 15) == (0, True)
    assert Path("python.png").stat().st_size > 10_000


def test_the_command_is_installed_with_its_licences():
    command = Path(sys.executable).with_name("mandelcert")
    line = [command, "prove", "--hyp", "8", "--out", "roots"]
    done = subprocess.run(line, capture_output=True, text=True, env={"PATH": ""}, check=True)
    assert "COMPLETE Hyp(8)" in done.stdout
    assert m.__version__ in subprocess.check_output([command, "--version"], text=True)
    index = (Path(m.__file__).parent / "licenses/INDEX.txt").read_text()
    assert all(name in index for name in ("gmp-mpfr-sys", "pyo3", "Rust's standard library"))


def test_roots_are_those_of_the_polynomial_and_of_the_files():
    z, orbit = m.roots(hyp=11), 0
    for _ in range(11):
        orbit = orbit * orbit + z
    assert z.dtype == np.complex128 and z.flags.writeable and abs(orbit).max() < 1e-8
    assert len(set(z)) == 1023 and set(z) == set(z.conj()) and (np.sort(z) == z).all()
    assert list(m.roots(mis=(2, 2))) == [-1j, 1j]

    assert m.prove("out", hyp=11).attested
    path = Path("out/hyp/11/hyp11.nset")
    assert (np.concatenate(list(m.read(path, points=100, conjugates=True))) == z).all()
    Path("packed").write_bytes(gzip.compress(path.read_bytes()))
    (stored,), exact = m.read("packed", conjugates=True, exact=True), m.roots(hyp=11, exact=True)
    assert (stored.re, stored.im, stored.radius, exact.radius) == (exact.re, exact.im, None, 1)
    assert (exact.rounded() == z).all()
    assert [len(piece) for piece in m.read(path, points=558)] == [558]

    path.write_bytes(path.read_bytes()[:-1] + b"\x01")
    with pytest.raises(m.Error, match=r"hyp11\.nset.*MD5"):
        list(m.read(path))
    report = m.verify("out")
    assert not report and report.verdict == "rejected" and "hyp11.nset" in report.failures[0]


def test_windows_agree_with_the_whole_set_and_the_count():
    z, box = m.roots(mis=(3, 9)), {"re": (-1.3, Decimal("-0.2")), "im": (0, "0.7")}
    inside = z[(z.real >= -1.3) & (z.real <= -0.2) & (z.imag >= 0) & (z.imag <= 0.7)]
    assert len(inside) > 10 and (m.window(mis=(3, 9), **box) == inside).all()
    assert m.window(hyp=9, re=(1, 2)).shape == (0,)
    assert m.count(hyp=200, re=(-3, 3)) == 2**199 - 2**99 - 2**39 + 2**19

    box = {"centre": ("-1.7598171308048478", "-0.0125933107997499"), "width": 4e-14}
    lowest = m.lowest(**box, digits=60)
    assert (lowest.period, len(lowest.roots)) == (252, 1)
    assert (m.window(hyp=252, **box) == lowest.roots).all()
    ((re, im),) = lowest.exact.decimals()
    (row,) = m.identify(f"{re} {im}", hyp=252)
    assert len(re) > 60 and row.status == "proved"


@pytest.mark.filterwarnings("error", "ignore:.*is a heading")
def test_identify_takes_numbers_texts_files_and_angles():
    z = m.roots(hyp=7)
    assert {(row.status, row.period) for row in m.identify(z)} == {("proved", 7)}
    mixed = m.identify([-2, 1j, "-1.754877666", np.float32(-1.3107026), 5 + 5j, np.nan])
    kinds = [(row.preperiod, row.period) for row in mixed]
    assert kinds == [(2, 1), (2, 2), (0, 3), (0, 4), (None, None), (None, None)]
    assert m.identify([]) == []
    Path("-table").write_text("period,re,im\n3,-1.754877666,0\n4,-1.754877666,0\n")
    for table in ("-table", Path("-table"), Path("-table").read_text()):
        assert [row.status for row in m.identify(table)] == ["proved", "mislabelled"]
    with pytest.warns(UserWarning, match="replaces the list's own labels"):
        m.identify("-table", hyp=3)
    (row,) = m.identify(angle=Fraction(1, 7), angles=True)
    assert row.json["not_proved"]["angles"] == ["1/7", "2/7"] and row.root.imag > 0.7


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: m.roots(), "hyp=N"),
        (lambda: m.roots(hyp=0), "--hyp"),
        (lambda: m.roots(hyp=3, mis=(2, 1)), "cannot be used with"),
        (lambda: m.roots(hyp=40), "the limit is 100,000,000"),
        (lambda: m.roots(hyp=26, digits=40), r"the limit is \d\d,\d+$|limit is 100,000$"),
        (lambda: m.count(hyp=5, re=(1, 0)), "lower end"),
        (lambda: m.count(hyp=5, re=(0, float("nan"))), "nan"),
        (lambda: m.count(hyp=99), "64"),
        (lambda: m.identify(Path("absent.csv")), "absent.csv"),
        (lambda: m.identify("absent.csv"), "absent.csv"),
        (lambda: m.read("absent.nset"), "absent.nset"),
        (lambda: m.verify("--help"), "No such file"),
        (lambda: m.verify("x", no_such=1), "--no-such"),
        (lambda: m.prove("out", hyp=48), "48"),
    ],
)
def test_errors_have_the_programs_messages(call, cause):
    with pytest.raises(m.Error, match=cause):
        call()


def test_an_unknown_keyword_is_no_flag():
    with pytest.raises(TypeError, match="'re'"):
        m.roots(hyp=5, re=(0, 1))


def test_progress_is_shown_if_asked(capfd):
    told = []
    m.roots(hyp=16, progress=lambda *news: told.append(news))
    assert told and all(done <= expected for _, done, expected in told)
    m.roots(hyp=16, progress=True)
    assert " of " in capfd.readouterr().err
    m.prove("out", hyp=8, progress=True)
    assert "1 shard to make" in capfd.readouterr().err


@pytest.mark.parametrize(
    "call",
    [
        lambda: m.roots(hyp=33, max_roots=10**10),
        lambda: m.count(hyp=120, re=("-1.2345", "-0.1234"), limit=10**15),
        lambda: m.identify(["-1.4011551890920506"] * 500),
        lambda: m.prove("out", hyp=40, discard=True),
    ],
)
def test_hours_of_work_let_another_thread_run_and_stop_on_ctrl_c(call):
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert m.count(hyp=3) == 3
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
