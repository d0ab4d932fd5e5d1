"""Accelerograms as plain numbers: one column, time and acceleration, or several samples a line."""

import math
import re
import unicodedata

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records import free_header
from damquake.formats.records.count_line import CountLine, count_line, refuse_stray_numbers
from damquake.formats.records.fields import Channel, Start, number, split_fields, tidy
from damquake.formats.records.start_time import stated_start, without_start
from damquake.records.directions import direction_word, names_a_vertical

_NUMERIC_LINE = re.compile(r"""[\s,;"]*[-+]?[.,]?\d[-+\d\s.,;"EeDd]*""")
_SAMPLE = re.compile(r"[-+]?\d*[.,]\d\S*|nan|-?inf|#?n/a|#[A-Z/0]+[!?]", re.IGNORECASE)
# The relative difference allowed between two statements of the time step. Headers round the step:
# 1/256 s is written as 0.004 s, which is 2.4% too long.
_STEP_TOLERANCE = 0.03
# The count and the step are looked for in this many lines from the first line of numbers.
_LINES_OF_SIZES = 4


def read_columns(lines: list[str]) -> list[Channel]:
    """Reads every channel of a file of plain numbers.

    This includes DEEPSOIL's and RspMatch's layouts, which start with a line that gives the count
    and the time step.
    """
    lines = [unicodedata.normalize("NFKC", text) for text in lines]
    first = next((at for at, text in enumerate(lines) if _NUMERIC_LINE.fullmatch(text)), None)
    if first is None:
        _refuse_text_beside_samples(lines)
        raise InputError(
            "holds no accelerogram. The formats are PEER AT2, CSMIP and COSMOS V2, SMC, ESM, "
            "K-NET, DEEPSOIL, RspMatch and plain columns of numbers."
        )
    above = _header(lines[:first], lines[first])
    # A heading may stand between a count and the samples.
    between = [
        at
        for at, text in enumerate(lines[first : first + _LINES_OF_SIZES], first)
        if re.match(r'[\s"]*[A-Za-z(\[]', text) and not _SAMPLE.match(text.strip())
    ]
    for at in between:
        lines[at] = f"# {lines[at]}"
    # Samples become blank lines, to keep the line numbers. Comments among the samples may state a
    # unit too.
    header = [
        text if at < first or text.lstrip().startswith("#") else "" for at, text in enumerate(lines)
    ]
    while header and not header[-1].strip(" \t,;"):
        header.pop()
    free_header.refuse_scale_factor(header)
    free_header.refuse_other_series(header)
    places, rows = _rows(lines, first)
    sizes = count_line(rows, places, has_title=bool(above))
    places, rows = places[sizes.lines :], rows[sizes.lines :]
    if late := [at for at in between if at >= places[0]]:
        message = (
            f"'{lines[late[0]][2:].strip()[:60]}' is text among the samples. Correct or remove it."
        )
        raise InputError(message, line=late[0] + 1)
    series, time, width = _series(rows, places, sizes)
    count = len(next(iter(series.values())))
    free_header.check_stated_count(header, count)
    if time is None and len(series) == 1:
        refuse_stray_numbers(rows, places, lines)
    _refuse_placeholders(series, rows, places)

    steps_s = [*filter(None, [sizes.step_s]), *free_header.stated_steps_s(header)]
    start = stated_start(header)
    if time is not None:
        time_s = time * free_header.time_unit_s(header)
        steps_s.insert(0, _even_step_s(time_s, places))
        start = _start_with_times(start, float(time_s[0]))
    elif sizes.added_before is not None and start is None:
        start = Start(-sizes.added_before * steps_s[0])
    step_s = _one_step_s(steps_s)

    title = (
        tidy(above[0].lstrip("#")).strip(",;") if len(above) > 1 or (above and sizes.lines) else ""
    )
    channels = []
    for column, values in series.items():
        own_header, heading = free_header.for_column(header, column, width)
        units = free_header.header_units(own_header, heading)
        description = _description(without_start(title), own_header, heading)
        label = f"column {column + 1}" if width > 1 else ""
        channels.append(Channel(values, units, step_s, description, label, start))
    return channels


def _series(
    rows: list[list[float]], places: list[int], sizes: CountLine
) -> tuple[dict[int, Floats], Floats | None, int]:
    """The samples by their column, the time column if there is one, and the count of columns."""
    width = len(rows[0])
    counted_along_rows = sizes.count is not None and sizes.count != len(rows)
    for line, row in zip(places, rows, strict=True):
        if len(row) != width and not (line == places[-1] and len(row) < width):
            if counted_along_rows:
                return {0: np.concatenate(rows)[: sizes.count]}, None, 1
            raise InputError(
                f"has {len(row)} values, but line {places[0]} has {width}. Correct it.", line=line
            )
    short_end = len(rows[-1]) < width
    table = np.array(rows[:-1] if short_end else rows)
    candidates = {1: (), 2: (0, 1)}.get(width, (0,))
    timed = next((column for column in candidates if _rises(table[:, column])), None)
    if counted_along_rows and timed is not None:
        if len(table) > 2 and np.ptp(steps := np.diff(table[:, timed])) < 0.5 * steps.mean():
            message = (
                f"the count is {sizes.count}, but {len(rows)} rows with times follow. Correct it."
            )
            raise InputError(message, line=places[0] - 1)
        timed = None
    wrapped = counted_along_rows if sizes.count else _runs_along_rows(table) if width > 1 else True
    if width == 1 or (timed is None and wrapped):
        return {0: np.concatenate(rows)[: sizes.count]}, None, 1
    if short_end:
        raise InputError(f"has fewer than {width} values. The file is cut short.", line=places[-1])
    series = {column: table[:, column].copy() for column in range(width) if column != timed}
    return series, None if timed is None else table[:, timed], width


def _refuse_placeholders(
    series: dict[int, Floats], rows: list[list[float]], places: list[int]
) -> None:
    """Refuses a peak such as -999 that marks a lost sample.

    In cm/s2 it would pass for 1 g. It counts as a placeholder if it is over 1.2 times every other
    value, which is a judgement.
    """
    for values in series.values():
        peak = float(values[np.abs(values).argmax()])
        others = np.abs(values[values != peak]).max(initial=0)
        if (
            re.fullmatch(r"-?(9{3,}(\.9+)?|3276[78])|-99", f"{peak:.10g}")
            and abs(peak) > 1.2 * others
        ):
            line = next(line for line, row in zip(places, rows, strict=True) if peak in row)
            message = (
                f"{peak:g} looks like a placeholder for a missing sample. Correct or remove it."
            )
            raise InputError(message, line=line)


def _one_step_s(steps_s: list[float]) -> float | None:
    for other_s in steps_s[1:]:
        if abs(other_s - steps_s[0]) > _STEP_TOLERANCE * steps_s[0]:
            raise InputError(
                f"gives two time steps, {steps_s[0]:g} and {other_s:g} s. Correct the wrong one."
            )
    return steps_s[0] if steps_s else None


def _start_with_times(stated: Start | None, first_time_s: float) -> Start:
    """The time of the first sample, in a file with a time column.

    The column counts from the start in the header, unless its first time repeats that start.
    """
    if stated is None:
        return Start(first_time_s)
    if math.isclose(stated.seconds, first_time_s, abs_tol=1e-6):
        return stated
    return Start(stated.seconds + first_time_s, stated.date)


def _description(title: str, header: list[str], heading: str) -> str:
    """The title, and after it the direction if the header gives one elsewhere."""
    stated = re.findall(
        r"(?i)\b(?:comp(?:onent)?|dir(?:ection)?|chan(?:nel)?|orientation)\.? *[:=] *([^,;\n]+)",
        "\n".join(header),
    )
    direction = next(filter(None, map(direction_word, [heading, *stated])), "")
    if not direction and not names_a_vertical(title) and any(map(names_a_vertical, header)):
        direction = "vertical"
    return title if title.endswith(direction) else ", ".join(filter(None, (title, direction)))


def _refuse_text_beside_samples(lines: list[str]) -> None:
    rows = [(line, text) for line, text in enumerate(lines, 1) if _NUMERIC_LINE.match(text)]
    if len(rows) > len(lines) / 2:
        line, text = rows[0]
        raise InputError(
            f"'{text.strip()[:60]}' has text beside its numbers. Keep only time and acceleration "
            "in the rows, and put the unit in the heading.",
            line=line,
        )


def _header(lines: list[str], first_row: str) -> list[str]:
    """The lines above the samples that are not blank.

    A last line that looks like a damaged sample is refused, because reading it as a heading would
    drop the sample.
    """
    filled = [(line, text) for line, text in enumerate(lines, 1) if text.strip(" \t,;")]
    for line, text in filled[-1:]:
        separator = next((mark for mark in ";\t," if mark in first_row.strip()), None)
        cells = [cell.strip(' "') for cell in text.split(separator)]
        like_a_row = len(cells) == len(first_row.split(separator)) and not re.search("[:=]", text)
        is_heading = text.startswith("# ") or free_header.stated_steps_s([text])
        if like_a_row and any(map(_SAMPLE.fullmatch, cells)) and not is_heading:
            message = (
                f"'{text.strip()[:60]}' is neither a heading nor a row of numbers. Correct it."
            )
            raise InputError(message, line=line)
    return [text for _, text in filled]


def _rows(lines: list[str], first: int) -> tuple[list[int], list[list[float]]]:
    filled = [
        (line, text.replace('"', " ").strip())
        for line, text in enumerate(lines[first:], first + 1)
        if text.strip(' \t,;"') and not text.lstrip().startswith("#")
    ]
    body = "\n".join(text for _, text in filled)
    decimal_comma = ";" in body or ("." not in body and re.search(r"\d,\d", body) is not None)
    places, rows = [], []
    for line, text in filled:
        text = text.replace(",", ".").replace(";", ",") if decimal_comma else text
        cells = text.rstrip(", \t").split(",") if "," in text else split_fields(text)
        places.append(line)
        rows.append([number(cell, line) for cell in cells])
    return places, rows


def _rises(values: Floats) -> bool:
    """Whether a column looks like time, because over 90% of its steps are increases.

    A few faults are tolerated here, so that `_even_step_s` can report them by line.
    """
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) > 0.9)


def _runs_along_rows(table: Floats) -> bool:
    """Whether the table is one series wrapped over lines, and not a channel in each column.

    Consecutive samples of a motion differ least. So the mean difference along a row, and from the
    end of a row to the start of the next, must be below 0.8 (a judgement) of that down a column.
    """
    if len(table) < 2:
        return True
    along = np.abs(np.diff(table, axis=1)).mean()
    turning = np.abs(table[1:, 0] - table[:-1, -1]).mean()
    down = np.abs(np.diff(table, axis=0)).mean()
    return bool(max(along, turning) < 0.8 * down)


def _even_step_s(time_s: Floats, places: list[int]) -> float:
    """The step of a time column. Every time must be within a fifth of a step of an even grid."""
    step_s = float(time_s[-1] - time_s[0]) / (len(time_s) - 1)
    even = time_s[0] + step_s * np.arange(len(time_s))
    if np.abs(time_s - even).max() > 0.2 * step_s:
        steps = np.diff(time_s)
        at = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"the time step is {steps[at]:g} s here, but {np.median(steps):g} s elsewhere. "
            "Give evenly spaced samples.",
            line=places[at + 1],
        )
    # Times are rounded; prefer a round step that ends within that rounding.
    rounded = float(f"{step_s:.4g}")
    return rounded if abs(rounded - step_s) * len(time_s) < 0.01 * step_s else step_s
