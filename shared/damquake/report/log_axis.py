"""Logarithmic axes with plain labels, drawn without matplotlib's many slow minor ticks."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator, NullLocator

from damquake.arrays import Floats

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_TICKS = 9
_MOST_DECADES_WITH_FINE_GRID = 12


def _multiples(low: float, high: float, factors: tuple[int, ...]) -> Floats:
    decades = np.arange(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    values = np.outer(10.0**decades, factors).ravel()
    return values[(values >= low * (1 - 1e-9)) & (values <= high * (1 + 1e-9))]


def _power(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}\N{MULTIPLICATION SIGN}"
    return f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def log_ticks(low: float, high: float, most: int = _MOST_TICKS) -> dict[float, str]:
    """Round values between two limits, with their labels."""
    ticks = _multiples(low, high, (1, 2, 5))
    if len(ticks) < 3:
        even = np.asarray(MaxNLocator(4).tick_values(low, high))
        ticks = even[(even >= low) & (even <= high)]
    elif len(ticks) > most:
        decades = _multiples(low, high, (1,))
        ticks = decades if len(decades) > 2 else _multiples(low, high, (1, 3))
        ticks = ticks[:: math.ceil(len(ticks) / most)]
    plain = low >= 0.99e-4 and high <= 1.01e5
    return {at: f"{at:,.8g}" if plain else _power(at) for at in ticks.tolist()}


def finish_log_axes(axes: Axes, columns: int) -> None:
    """Labels and a fine grid, once the limits are known. Ticks set by hand are kept."""
    for axis, scale, limits, transform, order in (
        (axes.xaxis, axes.get_xscale(), axes.get_xlim(), axes.get_xaxis_transform(), 1),
        (axes.yaxis, axes.get_yscale(), axes.get_ylim(), axes.get_yaxis_transform(), -1),
    ):
        if scale != "log":
            continue
        low, high = sorted(limits)
        if not isinstance(axis.get_major_locator(), FixedLocator):
            narrow = axis is axes.xaxis and columns > 1
            ticks = log_ticks(low, high, max(3, 13 // columns) if narrow else _MOST_TICKS)
            axis.set_major_locator(FixedLocator(list(ticks)))
            axis.set_major_formatter(FixedFormatter(list(ticks.values())))
        axis.set_minor_locator(NullLocator())
        if high / low <= 10**_MOST_DECADES_WITH_FINE_GRID:
            places = _multiples(low, high, tuple(range(1, 10)))
            lines = [[(at, 0)[::order], (at, 1)[::order]] for at in places]
            grid = LineCollection(lines, colors="#ececec", linewidths=0.4, zorder=0.1)
            grid.set_transform(transform)
            axes.add_collection(grid, autolim=False)
