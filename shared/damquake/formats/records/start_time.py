"""The time of an accelerogram's first sample, as headers state it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from damquake.formats.records.fields import NUMBER, Start
from damquake.formats.text import note

_USUAL_NAMES = (
    r"(?<![a-z])(?:(?:start(?:ing)?|begin|trigger|initial)[ _]?time|time of (?:the )?first sample"
    r"|first sample(?: at)?|starts at|t_?start|t_?0(?= *[:=(])|start(?= *[:=(])|time offset)"
)
_CLOCK = r"(?P<hour>\d\d?): ?(?P<minute>\d\d?): ?(?P<second>\d\d?(?:[.,]\d+)?)"
_TIMES = (
    rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[T_, ]+{_CLOCK}",
    # CSMIP writes the month first, and two digits of the year.
    rf"(?P<month>\d\d?)/ ?(?P<day>\d\d?)/(?P<year>\d\d|\d{{4}})[, ]+{_CLOCK}",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[T_ ]"
    r"(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d(?:\.\d+)?)",
    _CLOCK,
)
_SECONDS = re.compile(
    rf"(\d+,\d+(?![\d.])|{NUMBER}) *(ms|s|$|(?=[,;)](?!\d)|\w+ *[:=]))", re.IGNORECASE
)
_OWN_PREFIX = re.compile(r"^START TIME = [^;]*; ")


def stated_start(header: Sequence[str], name: str = _USUAL_NAMES) -> Start | None:
    """What follows `name`, a regular expression: a date and time, or a number of seconds."""
    for text in header:
        if found := re.search(
            rf"{name} *(?:[(\[_](\w+)[)\]]?)?[ :=,;\t]*(.*)", text, re.IGNORECASE
        ):
            if start := _parsed(found[2].strip(), in_ms=(found[1] or "").lower().startswith("ms")):
                return start
            if re.search(r"[1-9]", found[2]):
                note(
                    f"The start time in '{' '.join(found[0].split())[:70]}' was not understood, "
                    "and is not used to line up components. Write it as 2019-07-28 16:09:19.87."
                )
    return None


def _parsed(text: str, in_ms: bool) -> Start | None:
    for pattern in _TIMES:
        if found := re.match(pattern, text):
            seconds = 3600 * int(found["hour"]) + 60 * int(found["minute"])
            start = Start(seconds + float(found["second"].replace(",", ".")))
            if "year" not in found.groupdict():
                return start
            if (year := int(found["year"])) < 100:
                year += 1900 if year >= 50 else 2000
            with suppress(ValueError):
                day = date(year, int(found["month"]), int(found["day"]))
                return Start(start.seconds, day.isoformat())
            return None
    if found := _SECONDS.match(text):
        seconds_or_ms = float(found[1].upper().replace("D", "E").replace(",", "."))
        return Start(seconds_or_ms / (1000 if in_ms or found[2].lower() == "ms" else 1))
    return None


def with_start(title: str, start: Start) -> str:
    """A title from which `stated_start` reads the start again."""
    text = f"{start.seconds:.6f}".rstrip("0").rstrip(".") + " s"
    if start.date:
        moment = datetime.fromisoformat(start.date) + timedelta(seconds=start.seconds)
        text = moment.isoformat(" ")
    return f"START TIME = {text}; {title}"


def without_start(title: str) -> str:
    return _OWN_PREFIX.sub("", title)
