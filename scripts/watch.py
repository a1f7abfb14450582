"""Runs a command, and records the peak memory of all its processes and its peak disk."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

PAGE = os.sysconf("SC_PAGE_SIZE")


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    memory: int
    disk: int
    output: str


def family(pid: int) -> Iterator[Path]:
    """The folders in /proc of a process and its descendants."""
    yield Path(f"/proc/{pid}")
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if int((entry / "stat").read_text().rpartition(")")[2].split()[1]) == pid:
                yield from family(int(entry.name))


def look(pid: int, folder: Path) -> tuple[int, int]:
    """The bytes of memory, and of disk under the folder. Both include files that have no name."""
    memory = 0
    paths = [Path(top, name) for top, _, names in os.walk(folder) for name in names]
    in_memory = []
    for process in family(pid):
        with contextlib.suppress(OSError):
            memory += PAGE * int((process / "statm").read_text().split()[1])
            targets = {fd: target(fd) for fd in (process / "fd").iterdir()}
            paths += [fd for fd, path in targets.items() if path.is_relative_to(folder)]
            in_memory += [fd for fd, path in targets.items() if str(path).startswith("/memfd:")]
    return memory + size(in_memory), size([path for path in paths if not is_link_out(path, folder)])


def target(link: Path) -> Path:
    with contextlib.suppress(OSError):
        return link.readlink()
    return Path()


def is_link_out(path: Path, folder: Path) -> bool:
    return path.is_relative_to(folder) and path.is_symlink()


def size(paths: list[Path]) -> int:
    """The bytes that these files take, each once."""
    blocks = {}
    for path in paths:
        with contextlib.suppress(OSError):
            status = path.stat()
            blocks[status.st_ino] = status.st_blocks
    return 512 * sum(blocks.values())


def watch(
    command: Sequence[str | Path], folder: Path, until: Callable[[], bool] = lambda: False
) -> Usage:
    """Looks up to five times a second, and passes on what the command prints as it goes.

    A command that fails ends the benchmark. One for which `until` comes true is stopped.
    """
    folder, memory, disk, output, stopped = folder.resolve(), 0, 0, "", False
    with tempfile.NamedTemporaryFile("r") as log, open(log.name, "w") as sink:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sink, stderr=sink)
        while True:
            pid, status, used = os.wait4(process.pid, os.WNOHANG)
            output += (news := log.read())
            print(news, end="", file=sys.stderr, flush=True)
            if pid:
                break
            before = time.process_time()
            now = look(process.pid, folder)
            memory, disk = max(memory, now[0]), max(disk, now[1])
            if not stopped and (stopped := until()):
                os.kill(process.pid, 9)
            # Looking takes at most a fiftieth of a core.
            time.sleep(max(0.2, 50 * (time.process_time() - before)))
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 and not stopped:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    memory, disk = max(memory, 1024 * used.ru_maxrss), max(disk, look(process.pid, folder)[1])
    return Usage(seconds, used.ru_utime + used.ru_stime, memory, disk, output)
