"""Progress on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_BAR_WIDTH = 30


@contextmanager
def showing_progress(*, also_in_logs: bool) -> Iterator[Callable[[str, float], None]]:
    """Shows a bar on a terminal. Elsewhere it prints a line for every 10%, if `also_in_logs`."""
    is_terminal, shown = sys.stderr.isatty(), ""

    def show(step: str, fraction: float) -> None:
        nonlocal shown
        name = step.replace("_", " ")
        if is_terminal:
            bar = "#" * round(_BAR_WIDTH * fraction)
            shown = f"{name:<20} [{bar:<{_BAR_WIDTH}}] {fraction:4.0%}"
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)
        elif also_in_logs and shown != (line := f"{name}: {int(10 * fraction) * 10}%"):
            print(shown := line, file=sys.stderr)

    try:
        yield show
    finally:
        if is_terminal and shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
