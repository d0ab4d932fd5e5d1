"""The names by which a study refers to sources."""

import re
from collections.abc import Iterable

BACKGROUND = "Gridded seismicity"
"""The name of the grid that covers all of a model's ground."""
SLAB = "Deep seismicity"
"""The name of its grids within a subducting slab."""


def model_of(region: str) -> str:
    """The published model that a region belongs to."""
    return region.rpartition(": ")[0]


def background_name(model: str) -> str:
    """The name of one model's background grid, in a folder that holds several models."""
    side = "west" if "Western U.S." in model else "east" if "Eastern U.S." in model else model
    return f"{BACKGROUND} ({side})"


def common_name(name: str) -> str:
    """'Gridded seismicity' for any model's background grid; otherwise the name itself."""
    return BACKGROUND if name.startswith(f"{BACKGROUND} (") else name


def with_common_name(text: str) -> str:
    """Replaces the name of one model's grid with the common name, as in a target's name."""
    return re.sub(rf"{BACKGROUND} \((?!\d+\)|rock\))[^)]*\)", BACKGROUND, text)


def matching(pattern: str, names: Iterable[str]) -> list[str]:
    """The names that a pattern stands for, in which * is any text."""
    parts = pattern.split("*")
    # Atomic groups keep many stars from backtracking.
    middle = "".join(f"(?>.*?{re.escape(part)})" for part in parts[1:-1])
    last = f".*{re.escape(parts[-1])}" if parts[1:] else ""
    matches = re.compile(re.escape(parts[0]) + middle + last).fullmatch
    return [name for name in names if matches(name) or matches(common_name(name))]
