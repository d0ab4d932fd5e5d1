"""Reads what a header in free text says about the samples below it.

Anything that could change their meaning is either understood or refused. A header is passed as the
file's lines, starting from the first, so that an error can name the line.
"""

import re
from collections.abc import Iterator, Sequence

from damquake.errors import InputError
from damquake.formats.records.fields import G_PER_UNIT, NUMBER, known_units, number
from damquake.formats.text import note


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_VALUE = rf"(\d+,\d+(?![\d.])|{NUMBER})"
_BRACKET = r"[(\[]([^()\[\]]*)[)\]]"
_PER_SECOND_SQUARED = (
    r"(?:mm|cm|m|ft|in) ?[/_p.*]? ?s(?:ec)?(?:(?:\^|\*\*)?-?2|/s(?:ec)?)|gals?|milli-?g"
)
_UNIT = rf"(?<![a-z])(?:{_PER_SECOND_SQUARED}|%g|mg|g's|g)(?![a-z\d])"
_LIKE_A_UNIT = _pattern(
    rf"{_UNIT}|/ ?s|met(?:er|re)s? per|(?<![a-z])(?:[uμn]g|(?:[mμu]|milli|micro)gals?|counts?|cts"
    r"|volts?|inch(?:es)? per|feet per|m?v$|^[cm]?m$)(?![a-z])"
)
# A peak or a property of the site has a unit of its own, which need not be that of the samples.
_OTHER_QUANTITY = _pattern(
    r"(?<![a-z])(?:pg[avd]|peak|a?max|vs_?30|arias|(?:scaled|matched) to|wave velocity|richter"
    rf"|intensity)[^\d\n]{{0,25}}{NUMBER} ?(?:{_UNIT}|[cm]?m(?:/s(?:ec)?)?\b)?\)?"
    r"|(?<![a-z])(?:pg[avd]|vs_?30) *" + _BRACKET + r"|^\W*(?:FAILED MATCH|MATCHED) TO [^:]*:"
)
_TIMES = r"[x\u00d7*]"
_FACTORS = (
    _pattern(
        r"(?<![a-z])(?:scal(?:e|ing)|factor|multipl(?:ier|y|ied)|divided?|divisor|gain|calib[a-z]*"
        r"|conversion|sensitivity|sf(?= *[:=]| +\d+\.))"
        rf"(?:[ _]*(?:factor|by|values|all|of|with|is|\([^)]*\)))*[ :=\t]*{_VALUE}"
    ),
    _pattern(rf"(?:{_UNIT}[)\]]?|acc[a-z.]*) *(?:{_TIMES}|/) *{_VALUE}(?! *\(m?g\))"),
    _pattern(rf"(?<![^\s(\[,]){_TIMES} *(?=1[0e]|0\.0*1){_VALUE}"),
    _pattern(r"(?<![\w.])(10) *(?:\^|\*\*) *[-+(]?\d"),
)
# A word that may also be part of a name, such as Delta in a station's name, only counts if a colon
# or an equals sign follows it.
_STEP = _pattern(
    r"(?<![a-z])(?:dt|Δt|delta[ _]?t|t(?:ime)?[ _]?step|(?:time|sampl[a-z]+)[ _]"
    r"(?:interval|increment|period)|(?:points|samples|values|spaced) at"
    r"|(?:delta|step|interval)(?= *[:=(]))"
    rf"(?:[ _]*[(\[]?(m?s)[a-z]*[)\]]?)?[ :=\t]*(?:of )?{_VALUE}(?: */ *(\d+))? *(ms)?"
)
_STEP_FIRST = _pattern(rf"^\W*?{_VALUE} *(?:s|sec)?[ \t=!#:]+(?:dt|time ?step)\W*$")
_RATE = _pattern(
    r"(?<![a-z])(?:sampl[a-z]+[ _](?:rate|freq[a-z]*)|fs(?= *[:=(])|sampled at"
    r"|^\W*(?:rate|freq[a-z]*|(?=\d+ *hz\W*$)))"
    rf"(?:[ _]*[(\[]?(?:hz|sps)[)\]]?)?[ :=\t]*{_VALUE} *(k?)"
    rf"|{_VALUE} *(?:sps|samples(?:/| per )s)"
)
_COUNT = _pattern(
    r"(?<![a-z])(?:npts?|ndata|nsamples|^\W*n(?= *=)|(?:number|no\.?) of (?:data )?"
    r"(?:points|samples|values)|(?:points|samples|count)(?= *[:=]))"
    r"[ :=\t]*(\d+)(?![\d.]|,\d{3}\b)"
    r"|(?<![\w.,])(\d+)[ \t=!#]+(?:npts|points|samples)\b(?! *(?:/|per|a |[:=]))"
)
_TIME_UNIT = _pattern(
    r"(?<![a-z])(?:time|t)(?:[ _]*[(\[] *(?:in )?|[_/]| +in +| +units? *[:=] *| +(?=ms))"
    r"(ms|millis|[uμ]s|micros|min|h(?:rs?|ours?)?\b|\d[\d./e-]* ?s(?:ec)?(?=[)\]]))"
)
_SHORT_STEP = r"(0?\.0\d+|\d\.?\d*e-0*[23])"
# Other ways to write "name = value", and what they become.
_RESPELT = (
    (_pattern(r"^([\s#]*[a-z][^,;:=]*(?<!\d))[,;] *([-+.]?\d[^,;]*(?:,\d+)?)[,; ]*$"), r"\1 = \2"),
    (_pattern(rf"^[\s#]*(\d+)[\s,;]+{_SHORT_STEP}\b"), r"npts = \1; dt = \2; "),
    (_pattern(rf"^[\s#]*{_SHORT_STEP}[\s,;]+(\d+)(?![\d.])"), r"npts = \2; dt = \1; "),
)
_OTHER_SERIES = _pattern(
    r"(?<![a-z])(?:vel|velocity|disp?|displ|displacement|period|freq|frequency)(?![a-z])"
)


def _number(text: str, line: int) -> float:
    return number(text.replace(",", "."), line)


def _statements(header: Sequence[str]) -> Iterator[tuple[int, str]]:
    for line, text in enumerate(header, 1):
        if text.strip(" \t,;#"):
            text = text.replace('"', "")
            for pattern, plain in _RESPELT:
                text = pattern.sub(plain, text)
            yield line, text


def _about_samples(header: Sequence[str]) -> Iterator[tuple[int, str]]:
    return ((line, _OTHER_QUANTITY.sub(" ", text)) for line, text in _statements(header))


def refuse_scale_factor(header: Sequence[str]) -> None:
    """Refuses a header that states a scale factor other than 1.

    A header never makes clear whether the factor has been applied, or whether to multiply or divide
    by it.
    """
    for line, text in _about_samples(header):
        for found in (found for pattern in _FACTORS for found in pattern.finditer(text)):
            if _number(found[1], line) != 1:
                raise InputError(
                    f"'{header[line - 1].strip()[:70]}' states a scale factor, which may or may "
                    "not have been applied. Make the samples true accelerations, and take the "
                    "factor out of the header or write it as 'scaled by 2'.",
                    line=line,
                )


def stated_steps_s(header: Sequence[str]) -> list[float]:
    """Every time step that the header gives, directly or as a sampling rate."""
    steps_s = []
    for line, text in _statements(header):
        for unit, value, divisor, unit_after in _STEP.findall(text):
            in_ms = "ms" in (unit.lower(), unit_after.lower())
            steps_s.append(
                _number(value, line) / max(int(divisor or 1), 1) / (1000 if in_ms else 1)
            )
        steps_s += [_number(value, line) for value in _STEP_FIRST.findall(text)]
        for value, kilo, value_first in _RATE.findall(text):
            if rate_hz := _number(value or value_first, line) * (1000 if kilo else 1):
                steps_s.append(1 / rate_hz)
    return steps_s


def check_stated_count(header: Sequence[str], count: int) -> None:
    """Requires one of the counts in the header to equal the number of samples.

    The other counts may describe the padding or the raw record.
    """
    stated = [
        (int("".join(found)), line)
        for line, text in _statements(header)
        for found in _COUNT.findall(text)
    ]
    if stated and all(value != count for value, _ in stated):
        raise InputError(
            f"the header states {stated[0][0]} samples, but {count} follow. The file is cut short "
            "or was edited: fetch it again, or correct the count.",
            line=stated[0][1],
        )


def time_unit_s(header: Sequence[str]) -> float:
    for line, text in enumerate(header, 1):
        if found := _TIME_UNIT.search(text):
            if found[1].lower() in ("ms", "millis"):
                return 0.001
            raise InputError(f"its time is in '{found[1]}'. Give it in s or ms.", line=line)
        if re.match(r"(?i)[\s#\"(\[]*ms(?:ec)?\b", text):
            return 0.001
    return 1.0


def _cells(text: str, width: int) -> list[str] | None:
    """Splits the line into one heading for each column, or returns None if that is not possible."""
    text = text.strip().lstrip("#%! ").replace('"', "")
    splits = [text.rstrip(mark).split(mark) for mark in ";\t,"]
    splits += [re.split(r" {2,}", text), re.findall(r"[^\s(\[]*(?: *[(\[].*?[)\]])+|\S+", text)]
    cells = next((cells for cells in splits if len(cells) == width), None)
    return None if cells is None or re.search("[:=]", text) else [cell.strip() for cell in cells]


def for_column(header: Sequence[str], column: int, width: int) -> tuple[list[str], str]:
    """The header without the other columns' headings, and this column's heading.

    A heading may take two lines, with the units in the second.
    """
    own, heading = list(header), ""
    filled = [at for at, text in enumerate(header) if text.strip(" \t,;#")]
    for at in filled[:-3:-1]:
        cells = _cells(header[at], width) if width > 1 else [header[at].strip('#" ,;')]
        if cells is None or (width == 1 and len(cells[0].split()) > 2):
            break
        own[at], heading = cells[column], f"{cells[column]} {heading}".strip()
        if not all(re.fullmatch(rf"(?i)\W*(?:{_UNIT}|m?s(?:ec)?)\W*", cell) for cell in cells):
            break
    return own, heading


def _unit_among(words: str) -> str:
    """The first word if that is a unit, and otherwise all of them."""
    first_word = words.strip().partition(" ")[0]
    return first_word if known_units(first_word) else words


def _unit_places(text: str, is_last: bool) -> Iterator[tuple[str, bool]]:
    """Yields each phrase that may name the samples' unit, and whether it certainly does."""
    for found in re.finditer(rf"(?i)(acc[\w.]* *)?{_BRACKET}", text):
        inside = re.sub(r"(?i)^\s*(?:in|units?[:= ]+(?:of)?) +", "", found[2])
        yield inside, bool(found[1] or is_last) and bool(_LIKE_A_UNIT.search(inside))
    text = re.sub(_BRACKET, " ", text)
    for stated in re.findall(r"(?i)(?<!time )\bunits?(?: +of +| *[:=,;\t] *)(.+)", text):
        parts = re.split(r"(?i)[,;\t]| and |\. | +(?=\w+ *[:=])", stated)
        named = [part for part in parts if _LIKE_A_UNIT.search(part)] or parts[:1]
        is_plain = re.fullmatch(r"(?i)\W*(?:m?s(?:ec\w*)?|si|)\W*", named[0])
        yield _unit_among(named[0]), not is_plain
    for stated in re.findall(r"(?i)\bacc[a-z]*_([^\s,;]+)", text):
        if not re.search(rf"(?i)_(?:{_UNIT})$", stated):
            yield stated, bool(_LIKE_A_UNIT.search(stated))
    for stated in re.findall(
        r"(?i)\b(?:acc[a-z]*|values|data|samples) +in +(?!unit)([^,;]+)", text
    ):
        yield _unit_among(stated), bool(_LIKE_A_UNIT.search(stated))
    anywhere = rf"(?<![a-z])(?:{_PER_SECOND_SQUARED})(?![a-z\d])|(?<=\bin )m?g\b"
    for amount, stated in re.findall(rf"(?i)(\d ?)?({anywhere})", text):
        if not amount:
            yield stated, False


def header_units(header: Sequence[str], heading: str = "") -> str | None:
    """The unit of the samples, as a key of G_PER_UNIT; None if the header gives none."""
    lines = list(_about_samples(header))
    places = [
        (line, *place) for line, text in lines for place in _unit_places(text, line == lines[-1][0])
    ]
    if last_word := re.search(
        rf"(?i)(?:^|(?<![\d.])[ /]|_)({_UNIT})$", _OTHER_QUANTITY.sub("", heading)
    ):
        places.append((len(header), last_word[1], False))
    elif last_word := re.search(r"(?i)(?:^| )([a-z]+/s\S*|counts|[uμ]g)$", heading):
        places.append((len(header), last_word[1], not _OTHER_QUANTITY.search(heading)))
    units: dict[str, int] = {}
    for line, text, is_certain in places:
        if known := known_units(text):
            units.setdefault(known, line)
        elif is_certain:
            raise InputError(
                f"'{text.strip()[:40]}' is not a known unit of acceleration. Give accelerations in "
                f"one of {', '.join(G_PER_UNIT)}, with no factor, and correct the header.",
                line=line,
            )
    if len(units) > 1:
        raise InputError(
            f"the header names the units {' and '.join(units)}. Keep only the unit of the samples.",
            line=max(units.values()),
        )
    return next(iter(units), None) or _unit_of_stated_peak(header)


def _unit_of_stated_peak(header: Sequence[str]) -> str | None:
    for text in header:
        for inside in re.findall(_BRACKET, text):
            if units := known_units(inside):
                note(
                    f"An accelerogram is read in {units}, the only unit that its header names "
                    f"('{text.strip()[:60]}'). If the samples are in another unit, state it in the "
                    "header, as in 'units: g'."
                )
                return units
    return None


def refuse_other_series(header: Sequence[str]) -> None:
    """Refuses a file that holds velocity, displacement or a spectrum.

    A column heading that names one of these is enough. A title counts only if the header does not
    mention acceleration.
    """
    lines = [
        (line, re.sub(r"(?i)sampl\w+[ _]\w+|(?:freq|period)\w*[^,;\t]{0,20}[:=]", "", text))
        for line, text in _about_samples(header)
    ]
    of_acceleration = any(re.search(rf"(?i)acc|{_UNIT}", text) for _, text in lines)
    for line, text in lines:
        other = _OTHER_SERIES.search(text)
        if other and line == lines[-1][0]:
            message = (
                f"has a column headed '{other[0]}'. Keep only time and acceleration in the file."
            )
            raise InputError(message, line=line)
        if other and not of_acceleration and other[0].lower() in ("velocity", "displacement"):
            raise InputError(
                f"the header mentions {other[0].lower()} but not acceleration. Give an "
                "accelerogram, and head it with its unit, as in 'acceleration (g)'.",
                line=line,
            )
