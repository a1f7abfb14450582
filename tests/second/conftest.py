"""Has both checkers judge one case."""

import json
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

import checker
from roots import program


@pytest.fixture
def judge(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> Callable[..., None]:
    def judge(folder: Path, arguments: str, status: int | str, rule: str, what: str) -> None:
        monkeypatch.chdir(folder)
        command = [str(program("checker")), "verify", "--json", "--threads=1", *arguments.split()]
        first = subprocess.run(command, capture_output=True, text=True, check=False)
        second, said = checker.main(arguments.split()), capsys.readouterr()
        context = f"{arguments}: {what}\n{said.out}{said.err}{first.stdout}{first.stderr}"
        assert (first.returncode, second) == (int(status), int(status)), context
        if second == 1:
            assert said.out.startswith(f"REJECTED {rule}:"), context
        if second == 0:
            theirs = [
                (
                    entry["verdict"].upper(),
                    entry["set"],
                    entry["proved"]["roots"],
                    entry["expected"],
                )
                for entry in json.loads(first.stdout)["sets"]
            ]
            ours = re.findall(r"(\w+) (\S+): (\d+) of (\d+) roots", said.out)
            assert sorted(ours) == sorted(theirs), context
            if re.search("--(strip|re|im|centre)", arguments):
                theirs = [entry["roots"] for entry in json.loads(first.stdout)["rectangles"]]
                ours = re.findall(r"NONE MISSING of the (\d+) roots", said.out)
                assert sorted(ours) == sorted(theirs), context

    return judge
