"""Which side of a trace a fault dips to."""

import math
from collections.abc import Sequence

from damquake.errors import InputError

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
# A dip direction closer than this to the strike, in degrees, is refused as ambiguous. The value is
# a judgement: it is just under the 22.5 degrees between two compass points.
_LEAST_ANGLE_TO_STRIKE = 20.0


def azimuth(start: Sequence[float], end: Sequence[float]) -> float:
    """The initial bearing from one (lon, lat) point to another, in degrees clockwise from north."""
    turn, lat, to_lat = map(math.radians, (end[0] - start[0], start[1], end[1]))
    east = math.cos(to_lat) * math.sin(turn)
    north = math.cos(lat) * math.sin(to_lat) - math.sin(lat) * math.cos(to_lat) * math.cos(turn)
    if math.hypot(east, north) < 1e-6:
        raise InputError("the line ends where it starts. Give it two different ends.")
    return math.degrees(math.atan2(east, north)) % 360


def dips_right(
    trace: Sequence[Sequence[float]],
    dip_direction: str,
    least_angle: float = _LEAST_ANGLE_TO_STRIKE,
) -> bool:
    """Whether a compass point, an azimuth, 'right' or 'left' is to the right of a trace."""
    strike = azimuth(trace[0], trace[-1])
    text = dip_direction.strip().upper().replace("-", "")
    if text in ("RIGHT", "LEFT"):
        return text == "RIGHT"
    for word in ("NORTH", "EAST", "SOUTH", "WEST"):
        text = text.replace(word, word[0])
    try:
        direction = 22.5 * _POINTS.index(text) if text in _POINTS else float(dip_direction)
    except ValueError:
        direction = math.nan
    if not 0 <= direction <= 360:
        raise InputError(
            f"'{dip_direction}' is not a dip_direction. Write a compass point such as NE, an "
            "azimuth from 0 to 360, or right or left as seen along the trace."
        )
    across = math.sin(math.radians(direction - strike))
    if abs(across) < math.sin(math.radians(least_angle)):
        raise InputError(
            f"the dip_direction {dip_direction} runs along the trace, which strikes {strike:.0f}. "
            f"The fault can dip towards {(strike + 90) % 360:.0f} or {(strike - 90) % 360:.0f}."
        )
    return across > 0
