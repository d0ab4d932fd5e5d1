"""Which lines each test runs and what it costs, and from that the tests to try on a mutant."""

import gc
import math
import signal
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from functools import _lru_cache_wrapper
from pathlib import Path
from types import FrameType
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

from tools.mutation.patching import Line

SLOWEST_TEST_S = 2.5


@dataclass
class Reach:
    lines: set[Line] = field(default_factory=set)
    cpu_s: float = 0.0
    usable: bool = True
    """It passed within the time limit, and started no other process."""
    warms: bool = False
    """It was the first to import a module or to load a compiled loop."""


def project_caches() -> list[Any]:
    caches = (found for found in gc.get_objects() if type(found) is _lru_cache_wrapper)
    return [found for found in caches if found.__module__.startswith(("damquake", "tests"))]


class Tracer:
    """A pytest plug-in. A module fixture's lines and cost count for every test that uses it."""

    def __init__(self, root: Path) -> None:
        self._folders = tuple(str(root / folder) for folder in ("shared", "tests"))
        self._running: Reach | None = None
        self._fixtures: dict[str, Reach] = {}
        self._caches = project_caches()
        sys.addaudithook(self._refuse_processes)
        signal.signal(signal.SIGPROF, self._give_up)

    def measure(self, test: pytest.Item, following: pytest.Item | None) -> Reach:
        for found in self._caches:
            found.cache_clear()
        reach = self._running = Reach()
        modules, started = len(sys.modules), time.process_time()
        signal.setitimer(signal.ITIMER_PROF, SLOWEST_TEST_S, 0.5)
        threading.settrace(self._on_call)
        sys.settrace(self._on_call)
        reports = runtestprotocol(test, log=False, nextitem=following)
        sys.settrace(None)
        signal.setitimer(signal.ITIMER_PROF, 0)
        self._running = None
        reach.cpu_s += time.process_time() - started
        reach.usable = all(report.passed for report in reports)
        reach.warms |= len(sys.modules) > modules
        for name in self._fixtures.keys() & getattr(test, "fixturenames", ()):
            reach.lines |= self._fixtures[name].lines
            reach.cpu_s += self._fixtures[name].cpu_s
        return reach

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: pytest.FixtureDef[Any]) -> Generator[None, Any, Any]:
        test = self._running
        if test is None or fixturedef.scope != "module":
            return (yield)
        fixture = self._running = self._fixtures[fixturedef.argname] = Reach()
        started = time.process_time()
        try:
            return (yield)
        finally:
            fixture.cpu_s = time.process_time() - started
            test.cpu_s -= fixture.cpu_s
            test.warms |= fixture.warms
            self._running = test

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        if frame.f_code.co_name == "_compile_for_args" and self._running:
            self._running.warms = True
        return self._on_line if frame.f_code.co_filename.startswith(self._folders) else None

    def _on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        if self._running and frame.f_code.co_name != "<module>":
            self._running.lines.add((frame.f_code.co_filename, frame.f_lineno))
        return self._on_line

    def _refuse_processes(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self._running and event == "subprocess.Popen" and "python" in str(arguments[0]):
            pytest.skip("a mutant does not reach another process")

    def _give_up(self, number: int, frame: FrameType | None) -> None:
        while frame:
            if frame.f_code.co_name in ("_find_and_load", "_compile_for_args"):
                signal.setitimer(signal.ITIMER_PROF, SLOWEST_TEST_S, 0.5)
                return
            frame = frame.f_back
        pytest.skip("too slow to run on many mutants")


class Chooser:
    """Puts first the tests that are quick, run much of the mutant's file, and killed near it."""

    def __init__(self, reaches: dict[str, Reach]) -> None:
        self.reaches = reaches
        self._tests_of_line: dict[Line, set[str]] = defaultdict(set)
        self._lines_in_file: dict[str, Counter[str]] = {}
        self._kills: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for test, reach in reaches.items():
            self._lines_in_file[test] = Counter(path for path, _ in reach.lines)
            for line in reach.lines:
                self._tests_of_line[line].add(test)

    def reaching(self, lines: Iterable[Line]) -> set[str]:
        return set().union(*(self._tests_of_line.get(line, ()) for line in lines))

    def note_kill(self, place: Line, test: str) -> None:
        self._kills[place[0]].append((place[1], test))

    def choose(self, place: Line, tests: set[str], budget_s: float) -> list[str]:
        """As many as the budget of CPU time allows, and at least one."""
        path, line = place

        def price(test: str) -> float:
            lines = self._lines_in_file[test]
            share = (lines[path] + 1) / (lines.total() + 1)
            return (self.reaches[test].cpu_s + 0.01) / ((lines[path] + 1) * math.sqrt(share))

        # Each further case of one test function is less likely to show something new.
        cases: Counter[str] = Counter()
        prices = {}
        for test in sorted(sorted(tests), key=price):
            cases[test.partition("[")[0]] += 1
            prices[test] = price(test) * cases[test.partition("[")[0]]
        nearest = sorted(self._kills[path], key=lambda kill: abs(kill[0] - line))
        killers = list(dict.fromkeys(test for _, test in nearest if test in tests))[:4]
        chosen: list[str] = []
        for test in dict.fromkeys([*killers, *sorted(prices, key=prices.__getitem__)]):
            if self.reaches[test].cpu_s <= budget_s or not chosen:
                chosen.append(test)
                budget_s -= self.reaches[test].cpu_s
        return chosen
