"""Numbers that programs write where they have no value, such as -999 or 9.99."""

import numpy as np

from damquake.arrays import Bools, Floats

_NINES = [
    float(f"{'9' * whole}.{'9' * decimals}")
    for whole in range(1, 10)
    for decimals in range(5)
    if whole + decimals >= 3
]
LONG_MARKS = (*_NINES, *(-nines for nines in _NINES), -99.0, -999.25, -32768.0)
"""Placeholders that are seldom true values."""
SHORT_MARKS = (-9.0, -9.9, 9.9, 99.0)
"""Placeholders that are often true values."""
ALL_MARKS = (0.0, -1.0, *SHORT_MARKS, *LONG_MARKS)

# These three thresholds decide when a possible placeholder stands apart from the other values, as
# `lone_marks` and `stray_degrees` describe. They are judgements, not fitted to data.
_NEIGHBOURHOOD = 0.05
_FAR_BEYOND = 3.0
_FAR_DEGREES = 10.0


def lone_marks(values: Floats) -> Bools:
    """True for each value that is a placeholder ("mark") and stands apart from the others.

    A long mark is taken as a true value if another value is within 5% of it, as 9.99 km is among
    many depths. A short mark is taken as a true value unless it is over three times the size of all
    the others.
    """
    is_mark = np.isin(values, (*LONG_MARKS, *SHORT_MARKS))
    lone = np.zeros(len(values), np.bool_)
    for mark in np.unique(values[is_mark]):
        others = values[~is_mark & ~np.isnan(values)]
        if mark in SHORT_MARKS:
            is_lone = others.any() and abs(mark) > _FAR_BEYOND * np.abs(others).max()
        else:
            is_lone = not (np.abs(others - mark) <= _NEIGHBOURHOOD * abs(mark)).any()
        lone[values == mark] = is_lone
    return lone


def stray_degrees(degrees: Floats) -> Bools:
    """True for each coordinate that is a placeholder and over 10 degrees from all the others."""
    is_mark = np.isin(degrees, ALL_MARKS)
    others, stray = degrees[~is_mark], np.zeros(len(degrees), np.bool_)
    for mark in np.unique(degrees[is_mark]) if len(others) else ():
        stray[degrees == mark] = np.abs(others - mark).min() > _FAR_DEGREES
    return stray


def unknown_places(lon: Floats, lat: Floats) -> Bools:
    """True for each place with the same placeholder, such as 0, 0, far from the other places."""
    return np.asarray((lon == lat) & (stray_degrees(lon) | stray_degrees(lat)))


def refusal(mark: float) -> str:
    return (
        f"{mark:g} looks like a mark for 'no value'. Give the true value, or remove the mark. If "
        "this is the true value, change its last digit or add another digit."
    )
