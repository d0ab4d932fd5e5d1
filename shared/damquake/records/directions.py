"""Which way a component points, as far as its header or the name of its file says.

The readers of record files put the direction at the end of a record's description.
"""

import re
from collections.abc import Iterator, Sequence

from damquake.notices import Notice, caution, critical
from damquake.records.accelerogram import Accelerogram

# As PEER, CSMIP, COSMOS, K-NET and ESM write it, and the channel codes of seismic networks.
_PLAINLY_VERTICAL = r"up|down|dwn|ver|vrt|vert|vertical|u-?d[12]?|[bcdehs][ghlnp]z"
_VERTICAL = rf"{_PLAINLY_VERTICAL}|dn|dow|v|z|u|[a-z]{{2}}z|acc[a-z]*[zv]|a[zv]"
_NORTH = r"n|s|n-?s[12]?|north|south|[bcdehs][ghlnp]n"
_EAST = r"e|w|e-?w[12]?|east|west|[bcdehs][ghlnp]e"
# KiK-net numbers its channels: 1 to 3 are in the borehole, and 4 to 6 at the surface.
_KIK_NET = re.compile(r"\d{4}/\d\d/\d\d[^,]*, *\w+, *([1-6])$")
_KIK_NET_DIRECTIONS = ("N-S", "E-W", "U-D")
# Two horizontals may be this far from a right angle without a notice. The value is a judgement.
_SQUARE_TOLERANCE_DEGREES = 5


def _is(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, text, re.IGNORECASE) is not None


def _direction(description: str) -> str:
    if channel := _KIK_NET.search(description):
        return _KIK_NET_DIRECTIONS[(int(channel[1]) - 1) % 3]
    # PEER's older files follow the direction with the station's owner, in brackets.
    plain = re.sub(r"(?<=[^\s,]) *\([^()]*\)[\s,]*$", "", description)
    return re.split(r"[,=:]| - ", plain.rstrip(" ,"))[-1].strip()


def direction_word(heading: str) -> str:
    """The word of a column's heading, such as 'acc_UD (g)', that names a direction."""
    words = re.findall(r"(?i)[a-z]-[a-z]\b|[a-z]+\d?", re.sub(r"(?i)[/_]s(ec)?.*", "", heading))
    is_direction = f"{_VERTICAL}|{_NORTH}|{_EAST}"
    return next((word for word in words if _is(is_direction, word) and word != "s"), "")


def _azimuth_degrees(description: str) -> float | None:
    direction = _direction(description)
    if found := re.fullmatch(r"(?i)(\d{2,3}|0)(?: *deg\w*)?", direction):
        return float(found[1]) if int(found[1]) <= 360 else None
    if found := re.fullmatch(r"(?i)([NS])(\d\d?)([EW])", direction):
        return float(found[2]) * (1 if (found[1] + found[3]).upper() in ("NE", "SW") else -1)
    return 0.0 if _is(_NORTH, direction) else 90.0 if _is(_EAST, direction) else None


def names_a_vertical(description: str) -> bool:
    direction = _direction(description)
    if _is(rf"[-+]?(?:{_VERTICAL})(?: comp\w*)?|.*[ ._-](?:{_PLAINLY_VERTICAL})", direction):
        return True
    in_words = re.search(r"(?i)\bvertical\b(?! array)", description.rpartition(": ")[2])
    return in_words is not None and _azimuth_degrees(description) is None


def vertical_evidence(record: Accelerogram) -> str | None:
    """Why the record seems to be a vertical, in words for a message, or None if it does not.

    The name of its file counts only if the header gives no horizontal direction.
    """
    if names_a_vertical(record.description):
        return f"its header reads like a vertical's ('{record.description}')"
    in_name = rf"(?i)(?:^|[._-])(?:{_PLAINLY_VERTICAL})(?:[._]|$)|(?:[._-][vz]|dwn)\.\w+$"
    if re.search(in_name, record.name) and _azimuth_degrees(record.description) is None:
        return "its name reads like a vertical's"
    return None


def direction_notices(
    horizontals: Sequence[Accelerogram], vertical: Accelerogram | None = None
) -> Iterator[Notice]:
    """Notices about components whose stated direction does not suit their use."""
    for record in horizontals:
        if evidence := vertical_evidence(record):
            yield critical(
                "record-vertical-as-horizontal",
                f"{record.name} is used as a horizontal, but {evidence}. Check the file and the "
                "channel.",
            )
        elif _is(r"[bcdehs][ghlnp]3", _direction(record.description)):
            yield caution(
                "record-direction-unknown",
                f"{record.name} is used as a horizontal, but channel "
                f"{_direction(record.description)} is the vertical at some stations. Check which "
                "way it points.",
            )
    if vertical is not None and _azimuth_degrees(vertical.description) is not None:
        yield critical(
            "record-horizontal-as-vertical",
            f"{vertical.name} is used as the vertical, but its header gives a horizontal direction "
            f"('{vertical.description}'). Check the file and the channel.",
        )
    if len(horizontals) == 2:
        yield from _pair_notices(*horizontals)


def _pair_notices(first: Accelerogram, second: Accelerogram) -> Iterator[Notice]:
    first_degrees, second_degrees = (
        _azimuth_degrees(record.description) for record in (first, second)
    )
    between = (
        90
        if first_degrees is None or second_degrees is None
        else (first_degrees - second_degrees) % 180
    )
    if abs(between - 90) > _SQUARE_TOLERANCE_DEGREES:
        yield caution(
            "record-pair-not-at-right-angles",
            f"The headers of {first.name} and {second.name} give the directions "
            f"{_direction(first.description)} and {_direction(second.description)}, but a "
            "pair must be at right angles. Check the files and the channels.",
        )
    channels = [_KIK_NET.search(record.description) for record in (first, second)]
    if len({int(channel[1]) > 3 for channel in channels if channel}) == 2:
        yield critical(
            "record-pair-of-two-sensors",
            f"One of {first.name} and {second.name} is from KiK-net's borehole sensor, and the "
            "other from the surface. Give two components of one sensor.",
        )
