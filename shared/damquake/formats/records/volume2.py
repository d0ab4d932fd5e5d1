"""Corrected accelerograms ("Volume 2") in the CSMIP and COSMOS layouts, of one channel or many."""

import math
import re

from damquake.errors import InputError
from damquake.formats.records.fields import (
    NUMBER,
    Channel,
    check_count,
    check_peak,
    find,
    number,
    numbers,
    stated_units,
    tidy,
)
from damquake.formats.records.start_time import stated_start
from damquake.records.directions import names_a_vertical

_CSMIP_START = re.compile(r"\s*CORRECTED ACCELEROGRAM", re.IGNORECASE)
_COSMOS_START = re.compile(r"\(Format v\d+\.\d+ with +\d+ text lines\)", re.IGNORECASE)
# The index of the time step, in ms, among the real values of the header.
_COSMOS_STEP_MS = 61
# The header's integers that give the orientation, from true north and from the structure's north.
# In either of them, the codes below mean up, down, and vertical with no sign.
_COSMOS_ORIENTATIONS = slice(53, 55)
_COSMOS_VERTICALS = ("400", "401", "402")


def _blocks(lines: list[str], starts: list[int]) -> list[tuple[int, int]]:
    return list(zip(starts, [*starts[1:], len(lines)], strict=True))


def _data_end(lines: list[str], start: int, stop: int) -> int:
    ends = (
        at for at in range(start, stop) if re.search(r"(?i)points of|end.of.data|^/&", lines[at])
    )
    return next(ends, stop)


def is_csmip(lines: list[str]) -> bool:
    return any(_CSMIP_START.match(text) for text in lines[:3])


def read_csmip(lines: list[str]) -> list[Channel]:
    starts = [at for at, text in enumerate(lines) if _CSMIP_START.match(text)]
    return [_csmip_channel(lines, *block) for block in _blocks(lines, starts)]


def _csmip_channel(lines: list[str], start: int, stop: int) -> Channel:
    sizes, line = find(
        rf"(\d+) points of accel data equally spaced at +({NUMBER}) sec\W+(?:in|units:) +([\w/]+)"
        r"(?:.*\(\d+[fe](\d+)\.)?",
        lines, "the count, step and unit of acceleration", start, stop,
    )  # fmt: skip
    values = numbers(lines, line, _data_end(lines, line, stop), int(sizes[4] or 10))
    check_count(values, int(sizes[1]), line)
    peak, peak_line = find(rf"peak acceleration *= *({NUMBER})", lines, "the peak", start, line)
    check_peak(values, peak[1], peak_line)
    label = tidy(
        find(r"chan +\d+: *(.*?)(?: {2,}|from|$)", lines, "the channel", start, line)[0][1]
    )
    title = ", ".join([tidy(lines[start + 2][:40]), tidy(lines[start + 6][:40]), label])
    step_s = _unrounded_step(sizes[2], line)
    begins = stated_start(lines[start:line], r"\b(?:start|trigger) time")
    return Channel(values, stated_units(sizes[3], line), step_s, title, label, begins)


def _unrounded_step(text: str, line: int) -> float:
    """The time step, which is refused if it looks rounded.

    CSMIP headers give three decimals, which is too few for a rate such as 400 samples a second.
    """
    step_s = number(text, line)
    if (
        step_s > 0
        and not math.isclose(1 / step_s, round(1 / step_s))
        and len(text.split(".")[-1]) < 4
    ):
        raise InputError(
            f"the step of {text} s looks rounded. Write it with more decimals.", line=line
        )
    return step_s


def is_cosmos(lines: list[str]) -> bool:
    return any(_COSMOS_START.search(text) for text in lines[:3])


def read_cosmos(lines: list[str]) -> list[Channel]:
    blocks = _blocks(lines, [at for at, text in enumerate(lines) if _COSMOS_START.search(text)])
    wanted = [block for block in blocks if re.match(r"(?i)\s*corrected acc", lines[block[0]])]
    if not wanted:
        kind = tidy(lines[blocks[0][0]].partition("(")[0]).lower()
        raise InputError(f"holds {kind}. Give the corrected acceleration (V2) instead.", line=1)
    return [_cosmos_channel(lines, *block) for block in wanted]


def _cosmos_channel(lines: list[str], start: int, stop: int) -> Channel:
    layout, line = find(
        r"Real-header values follow on +(\d+) lines.*\(\d*[FE](\d+)\.",
        lines, "its real values", start, stop,
    )  # fmt: skip
    reals = numbers(lines, line, line + int(layout[1]), int(layout[2]))
    stated = len(reals) > _COSMOS_STEP_MS and reals[_COSMOS_STEP_MS] > 0
    step_s = float(reals[_COSMOS_STEP_MS]) / 1000 if stated else None
    sizes, line = find(
        r"(\d+) +accel\w* +pts.*units *= *([^(,]+).*Format *= *\(\d*[FE](\d+)\.",
        lines, "the count and unit of acceleration", line, stop,
    )  # fmt: skip
    values = numbers(lines, line, _data_end(lines, line, stop), int(sizes[3]))
    check_count(values, int(sizes[1]), line)
    peak, peak_line = find(rf"^Processed.*Max *= *({NUMBER})", lines, "the peak", start, line)
    check_peak(values, peak[1], peak_line)
    label = tidy(find(r"^Sta Chan[^:]*:([^(]*)", lines, "the channel", start, line)[0][1])
    title = ", ".join([tidy(lines[start + 1]), tidy(lines[start + 4][40:]), label])
    if _is_coded_as_vertical(lines[start:line], label) and not names_a_vertical(title):
        title += ", vertical"
    begins = stated_start(lines[start:line], r"\bstart time")
    return Channel(values, stated_units(sizes[2], line), step_s, title, label, begins)


def _is_coded_as_vertical(header: list[str], label: str) -> bool:
    """Whether the header's orientation, or a channel code in a comment, says vertical."""
    codes = [label]
    for line, text in enumerate(header, 1):
        if layout := re.search(r"(?i)Integer-header values follow on +(\d+).*\(\d*I(\d+)", text):
            width, block = int(layout[2]), header[line : line + int(layout[1])]
            cells = [cell for row in block for cell in re.findall(f".{{{width}}}", row)]
            codes += [cell.strip() for cell in cells[_COSMOS_ORIENTATIONS]]
        if re.match(r"\| *(?:<SCNL>|RcrdId:) *\S*\.[A-Z][HLNG]Z\.", text):
            return True
    return any(code in _COSMOS_VERTICALS for code in codes)
