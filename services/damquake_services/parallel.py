"""Independent tasks on several cores: in threads, or in forked processes where that is safe.

Threads take turns at the interpreter between numpy's operations, which wastes much of a core.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_forking_allowed = False
_inherited_work: Callable[[Any], Any]


def allow_forking() -> None:
    """For the command, which owns its process. A program that imports damquake is never forked."""
    global _forking_allowed
    _forking_allowed = True


def can_fork() -> bool:
    """A lock that another thread held at the fork would stay locked in the copy."""
    threads = Path("/proc/self/task")
    is_known = _forking_allowed and sys.platform == "linux" and threads.is_dir()
    return is_known and len(list(threads.iterdir())) == 1


def in_threads(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task], count: int
) -> Iterator[_Result]:
    """The results, in the order of the tasks."""
    if count == 1:
        yield from map(work, tasks)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(count)
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def in_processes(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task], count: int
) -> Iterator[_Result]:
    """The same, from copies of this process, or from threads if it cannot be forked."""
    count = min(count, len(tasks))
    if count < 2 or not can_fork():
        yield from in_threads(work, tasks, max(count, 1))
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    try:
        pool = ProcessPoolExecutor(
            count, multiprocessing.get_context("fork"), _start_copy, (work, os.getpid())
        )
    except (OSError, NotImplementedError):  # Some containers have no semaphores.
        yield from in_threads(work, tasks, count)
        return
    try:
        yield from pool.map(_do_inherited_work, tasks)
    except BrokenProcessPool:
        raise OSError(
            "a process of this run was killed, most likely for want of memory. Run fewer sites at "
            "once, or set DAMQUAKE_THREADS lower."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_copy(work: Callable[[Any], Any], parent: int) -> None:
    global _inherited_work
    _inherited_work = work
    # Ctrl-C reaches every process of the command. The first one tells of it.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _do_inherited_work(task: Any) -> Any:
    return _inherited_work(task)
