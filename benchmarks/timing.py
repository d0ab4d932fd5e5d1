"""Whole processes, timed from start to exit."""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

# An installed package has its bytecode, as the peers do. A checkout gets it at its first run.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_gb: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.peak_gb:.2f} GB"


def _resident_gb(pid):
    """Of a process and its descendants, on Linux. Pages that they share count for each."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0.0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e9 + sum(map(_resident_gb, children))


def timed(command, **options):
    """One run. The memory is the peak of all its processes together."""
    samples_gb, ended = [], threading.Event()

    def sample():
        while not ended.wait(0.1):
            samples_gb.append(_resident_gb(process.pid))

    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)
        threading.Thread(target=sample, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()[-3000:]}")
    largest_gb = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return Timing(seconds, max([largest_gb, *samples_gb]))


def _median(runs):
    return Timing(statistics.median(run.seconds for run in runs), max(run.peak_gb for run in runs))


def damquake(*arguments, repeats=3, **options):
    """The median of some runs."""
    command = [sys.executable, "-m", "damquake_services", *arguments]
    return _median([timed(command, **options) for _ in range(repeats)])


def study(path, *arguments, report=False, **options):
    with tempfile.TemporaryDirectory() as out:
        return damquake(
            "run", path, "--out", out, *arguments, *([] if report else ["--no-report"]), **options
        )


def in_turns(*studies, repeats=5, **options):
    """The median for each study's arguments. They take turns, so that drift hits all alike."""
    rounds = [[study(*given, repeats=1, **options) for given in studies] for _ in range(repeats)]
    return [_median(runs) for runs in zip(*rounds, strict=True)]
