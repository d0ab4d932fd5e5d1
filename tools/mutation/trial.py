"""One mutant against some tests, in a forked copy of a process that has everything loaded."""

import os
import signal
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import pytest
from _pytest.runner import runtestprotocol

_ALL_PASSED = 255
MOST_TESTS = _ALL_PASSED - 1
_BLOCKED_S = 300


class _ExitOnFailure:
    """The exit status is the test's position. It spares pytest from writing up the failure."""

    position = 0

    def leave(self, *_: object) -> NoReturn:
        os._exit(self.position)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[Any]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self.leave()


def first_failure(
    patch: Callable[[], None], tests: Sequence[pytest.Item], limit_s: float
) -> tuple[pytest.Item | None, float]:
    """The first test that fails or reaches the limit of CPU time, and the CPU seconds used."""
    if child := os.fork():
        _, status, usage = os.wait4(child, 0)
        code, cpu_s = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
        # A negative code is a crash, such as that of a compiled loop which left its array.
        return None if code == _ALL_PASSED else tests[max(code, 0)], cpu_s
    watcher = _ExitOnFailure()
    try:
        tests[0].config.pluginmanager.register(watcher)
        signal.signal(signal.SIGPROF, watcher.leave)
        signal.setitimer(signal.ITIMER_PROF, limit_s)
        # A compiled loop that never ends runs no handler; this signal's default ends it.
        signal.setitimer(signal.ITIMER_VIRTUAL, limit_s + 1)
        signal.alarm(_BLOCKED_S)
        patch()
        for position, (test, following) in enumerate(zip(tests, [*tests[1:], None], strict=True)):
            watcher.position = position
            runtestprotocol(test, log=False, nextitem=following)
        watcher.position = _ALL_PASSED
    finally:
        watcher.leave()
