"""The count and the time step, where a file gives them as bare numbers above its samples.

DEEPSOIL writes `count step`, and then rows of time and acceleration. RspMatch writes a title,
`count step added`, and then five samples a line; `added` counts the points that it put before the
motion. Other programs put the count and the step on a line each, in either order.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from damquake.errors import InputError
from damquake.formats.text import note

_MOST_LINES = 4
_LEAST_STEP_S, _MOST_STEP_S = 1e-4, 0.1
# A suspicious number is compared with this many rows next to it, which is a judgement.
_NEIGHBOURS = 10
_Rows = list[list[float]]


@dataclass(frozen=True)
class CountLine:
    """What the first rows state about the samples. It is empty if those rows are samples."""

    lines: int = 0
    count: int | None = None
    step_s: float | None = None
    added_before: int | None = None


def count_line(rows: _Rows, places: list[int], has_title: bool) -> CountLine:
    """Finds the count and the step in the first rows, if they are there.

    A whole number is taken as the count if exactly that many values, or rows, follow it.
    """
    if _starts_a_time_column(rows):
        return CountLine()
    total = sum(map(len, rows))
    for lines in range(1, min(_MOST_LINES, len(rows) - 1) + 1):
        stated = [value for row in rows[:lines] for value in row]
        if len(stated) > _MOST_LINES:
            break
        for value in stated:
            if value > 2 and _counts(value, total - len(stated), len(rows) - lines, rows[-1]):
                return _understood(stated, int(value), lines, places[0], has_title)
    _refuse_wrong_count(rows, places)
    if len(rows) > 2 and len(rows[0]) == 1 < len(rows[1]) and _is_usual_step(rows[0][0]):
        return CountLine(1, step_s=rows[0][0])
    return CountLine()


def _counts(value: float, values: int, rows: int, last_row: list[float]) -> bool:
    """Whether `value` is the number of values or rows, allowing for zeros that pad the last row."""
    spare = values - value
    filled = spare.is_integer() and 0 < spare < len(last_row) and not any(last_row[-int(spare) :])
    return value in (values, rows) or filled


def _starts_a_time_column(rows: _Rows) -> bool:
    """Whether the first row has a time, in step with those of the next rows."""
    if len(rows) < 3 or len({len(row) for row in rows[:4]}) > 1 or len(rows[0]) == 1:
        return False
    steps = np.diff(rows[:4], axis=0)
    return bool(np.any((steps.min(axis=0) > 0) & (np.ptp(steps, axis=0) < 0.3 * steps[0])))


def _understood(
    stated: list[float], count: int, lines: int, line: int, has_title: bool
) -> CountLine:
    others = list(stated)
    others.remove(count)
    if not others:
        return CountLine(lines, count)
    step_s = others[0]
    # On a line of its own, the step could be a first sample beyond the count.
    is_step = _LEAST_STEP_S <= step_s <= _MOST_STEP_S if lines == 1 else _is_usual_step(step_s)
    if is_step and len(others) == 1:
        return CountLine(lines, count, step_s)
    if is_step and len(others) == 2 and lines == 1 and stated[0] == count:
        added = others[1]
        if added == 0 or (has_title and added.is_integer() and 0 < added < count):
            _note_rspmatch(step_s, int(added))
            return CountLine(lines, count, step_s, int(added))
    raise InputError(
        f"{count} is the count of the samples, but the meaning of "
        f"{others[1] if is_step else step_s:g} beside it is not known. Keep only the count and the "
        f"step in seconds, as in '{count} 0.01'.",
        line=line,
    )


def _note_rspmatch(step_s: float, added: int) -> None:
    if added:
        note(
            f"The {added} after an accelerogram's count and step is read as in RspMatch: the "
            "number of points added before the motion. They are kept."
        )
    if round(step_s, 4) == step_s and not _is_usual_step(step_s):
        note(
            f"RspMatch rounds a time step to four decimals, and {step_s:g} s looks rounded. "
            "If it is, write it in the file with more decimals."
        )


def _is_usual_step(step_s: float) -> bool:
    """Whether the step is that of a whole number of samples a second, from 20 to 2,000."""
    return 5e-4 <= step_s <= 0.05 and math.isclose(1 / step_s, round(1 / step_s), rel_tol=1e-5)


def _refuse_wrong_count(rows: _Rows, places: list[int]) -> None:
    for at, row in enumerate(rows[:2]):
        below = [abs(value) for other in rows[at + 1 :][:_NEIGHBOURS] for value in other]
        for value in row:
            if value >= 10 and value.is_integer() and len(below) > 2 and value > 2 * max(below):
                raise InputError(
                    f"{value:g} looks like a count of samples, but {len(rows) - at - 1} lines with "
                    f"{sum(map(len, rows[at + 1 :]))} values follow. The file is cut short or was "
                    "edited: fetch it again, or correct the count. If it is a sample, put a column "
                    "of times beside the samples.",
                    line=places[at],
                )


def refuse_stray_numbers(rows: _Rows, places: list[int], lines: list[str]) -> None:
    """Refuses a first or last number that may be a step, a count or a factor, not a sample.

    This applies to a series without times. The ratios that decide whether a number stands out from
    its neighbours are judgements.
    """
    if len(rows) <= 2 * _NEIGHBOURS:
        return
    values = np.concatenate(rows)
    if (steps := np.diff(values)).min() > 0 and np.ptp(steps) < 0.1 * steps.mean():
        message = "its only column rises evenly, as time does. Add the column of accelerations."
        raise InputError(message, line=places[0])
    size = np.abs(values)
    first, last = rows[0][0], rows[-1][-1]
    decimals = [
        len(re.sub(r"^[^.,]*", "", lines[line - 1].strip())) for line in places[:_NEIGHBOURS]
    ]
    written_apart = len(set(decimals[1:])) == 1 and decimals[0] != decimals[1]
    stands_out = first > max(5 * size[1:4].max(), 0.02 * size[1:].max())
    if len(rows[0]) == 1 and _is_usual_step(first) and (written_apart or stands_out):
        raise InputError(
            f"{first:g} may be the time step or the first sample. Write a step as "
            f"'dt = {first:g}'; if it is a sample, put a column of times beside the samples.",
            line=places[0],
        )
    if len(rows[0]) == 1 and written_apart and stands_out and size[1:].any():
        raise InputError(
            f"{first:g} differs from the samples below it in size and in its number of decimals. "
            "Remove it if it is a count or a factor; if it is a sample, write it as the others "
            "are.",
            line=places[0],
        )
    for value, line, others in ((first, places[0], size[1:]), (last, places[-1], size[:-1])):
        if abs(value) > 2 * others.max() > 0:
            raise InputError(
                f"{value:g} stands alone at an end of the series, and is more than twice as large "
                "as any other value. Remove it if it is a count or a factor; if it is a sample, "
                "put a column of times beside the samples.",
                line=line,
            )
