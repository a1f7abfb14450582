"""The checker's reports. They come from the `checker` program, which links no search."""

import json
import pathlib
import subprocess
import sys
import tempfile
from collections import deque
from dataclasses import dataclass, field
from typing import Any, Literal

from ._arguments import Path, flags, path_word
from ._native import Error

PROGRAMS = pathlib.Path(__file__).resolve().parent / "bin"

Verdict = Literal["complete", "partial", "rejected"]


@dataclass(frozen=True)
class SetReport:
    set: str | None
    """Such as "Hyp(12)". None for failures that belong to no set."""
    verdict: Verdict
    claim: str
    roots: int | None
    """How many are proved."""
    failures: list[str]


@dataclass(frozen=True)
class Report:
    """It is true unless it is a rejection. Only "complete" says that none is missing."""

    verdict: Verdict
    attested: bool
    """Whether it takes the word of signed reports, and has not proved every root itself."""
    sets: list[SetReport]
    failures: list[str]
    json: dict[str, Any] = field(repr=False)
    """The whole report, as the checker prints it."""

    def __bool__(self) -> bool:
        return self.verdict != "rejected"


def failures(entry: dict[str, Any]) -> list[str]:
    found = entry.get("failures", [])
    return [": ".join(filter(None, [each["file"], each["message"]])) for each in found]


def report(whole: dict[str, Any], is_audit: bool) -> Report:
    def of_set(entry: dict[str, Any]) -> SetReport:
        roots = entry["proved"] and int(entry["proved"]["roots"])
        return SetReport(entry["set"], entry["verdict"], entry["claim"], roots, failures(entry))

    entries = [entry for key in ("sets", "claims", "rectangles") for entry in whole.get(key, [])]
    attested = is_audit or any(entry.get("relies_on") for entry in entries)
    causes = [cause for entry in entries for cause in failures(entry)]
    return Report(
        whole["verdict"], attested, list(map(of_set, whole.get("sets", []))), causes, whole
    )


def run(program: str, command: str, words: list[str], progress: bool) -> Report:
    line = [str(PROGRAMS / program), command, "--json", "--brief", *words]
    said: deque[str] = deque(maxlen=20)
    with (
        tempfile.TemporaryFile() as output,
        # In a session of its own it has no terminal to ask on, and gets no signal but ours.
        subprocess.Popen(
            line,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            errors="replace",
            start_new_session=True,
        ) as process,
    ):
        try:
            for note in process.stderr or []:
                said.append(note.rstrip("\n"))
                if progress:
                    print(said[-1], file=sys.stderr, flush=True)
            process.wait()
        except BaseException:
            process.terminate()
            process.communicate()
            raise
        output.seek(0)
        text = output.read()
    if process.returncode in (0, 1) and text.strip():
        answer = report(json.loads(text), command == "audit")
        if bool(answer) == (process.returncode == 0):
            return answer
    causes = [
        note.split(": ", 1)[1] for note in said if note.startswith((f"{program}: ", "error: "))
    ]
    raise Error(causes[-1] if causes else f"{program} ended with status {process.returncode}")


def prove(
    out: Path,
    *,
    hyp: int | None = None,
    mis: tuple[int, int] | None = None,
    sets: str | None = None,
    sign: Path | None = None,
    discard: bool = False,
    progress: bool = False,
    **more: object,
) -> Report:
    """Finds whole sets in the folder `out`, and has the checker prove them and sign a report.
    Called again, it resumes. Without `sign`, a key is made there. Further keywords are flags of
    `mandelcert prove`, such as `shards=4`."""
    words = flags(out=out, hyp=hyp, mis=mis, sets=sets, sign=sign, discard=discard, **more)
    return run("search", "prove", words, progress)


def verify(*paths: Path, sets: str | None = None, progress: bool = False, **more: object) -> Report:
    """Has the checker prove files or folders. A rejection is a report too. Further keywords are
    flags of `mandelcert verify`, such as `strip=True`."""
    return run("checker", "verify", [*flags(sets=sets, **more), *map(path_word, paths)], progress)


def audit(
    report: Path,
    allowed_signers: Path,
    *,
    data: Path | None = None,
    sets: str | None = None,
    progress: bool = False,
    **more: object,
) -> Report:
    """Has the checker audit a signed report, all that it relies on, and with `data` the files."""
    words = flags(allowed_signers=allowed_signers, data=data, sets=sets, **more)
    return run("checker", "audit", [*words, path_word(report)], progress)
