"""How a computed hazard curve is read between its levels, and how far off that reading may be.

Between two levels, the curve is taken to be a monotone cubic in ln rate against ln level. Where the
next rate is zero, the rate falls to it in a straight line against ln level.

The error of a cubic is proportional to the fourth difference of its points. The factor is 3/128 on
a smooth curve, 3/8 at a corner and 1/6 at a step. Callers say what kind of curve they have by
passing a `roughness`, which is that factor with a margin.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from damquake.arrays import Floats, Ints

SMOOTH, CORNERED, STEPPED = 0.1, 0.4, math.inf
"""Values of `roughness`. On a stepped curve, all that is known within an interval is that the rate
lies between the rates at its ends."""

_TINY = 1e-300
# Differences say little about a curve whose levels are more than a factor of 1.65 apart (0.5 in ln
# units), so its error is then taken to be the whole fall. The limit is a judgement.
_WIDEST_TRUSTED_LN = 0.5
# A fourth difference needs five points.
_FEWEST_TRUSTED_LEVELS = 5
# Keeps a steep curve finite where it is continued below its first level.
_MOST_LN_RISE = 200
# Bisections of an interval in the search for a level. A linear step follows them.
_HALVINGS = 14


class CurveShape:
    """Curves of annual rates [..., level] on two or more rising levels.

    An interval is the stretch between two neighbouring levels. Its fall is the drop in ln rate
    along it.
    """

    def __init__(self, levels: Floats, annual_rates: Floats) -> None:
        self.ln_levels, self.rates = np.log(levels), annual_rates
        self.widths = np.diff(self.ln_levels)
        self.ln_rates = np.minimum.accumulate(np.log(np.maximum(annual_rates, _TINY)), axis=-1)
        self._falls = -np.diff(self.ln_rates)
        self._ends = annual_rates[..., 1:] <= _TINY

    @cached_property
    def _bends(self) -> tuple[Floats, Floats]:
        """[..., interval]: how much more than the chord the tangent falls, at its start and end.

        A tangent is that of the parabola through three points, limited as by Hyman (1983) so that
        the cubic never rises. At the last level before a zero it is the chord.
        """
        chords, widths = self._falls / self.widths, self.widths
        before, after = chords[..., :-1], chords[..., 1:]
        inner = (before * widths[1:] + after * widths[:-1]) / (widths[:-1] + widths[1:])
        inner = np.minimum(inner, 3 * np.minimum(before, after))
        inner = np.where(self._ends[..., 1:], before, inner)
        outer = chords[..., [0, -1]]
        if len(widths) > 1:
            outer = np.clip(2 * outer - inner[..., [0, -1]], 0, None)
        slopes = np.concatenate([outer[..., :1], inner, outer[..., 1:]], axis=-1)
        return slopes[..., :-1] * widths - self._falls, slopes[..., 1:] * widths - self._falls

    @property
    def sags(self) -> Floats:
        """[..., interval]: the most that a straight line in log-log can be off, in ln rate."""
        at_start, at_end = self._bends
        return np.where(self._ends, 0.0, (np.abs(at_start) + np.abs(at_end)) / 8)

    def rates_at(self, ln_levels: Floats) -> Floats:
        """The annual rates [..., level]. Past its ends, a curve continues straight in log-log."""
        interval = np.searchsorted(self.ln_levels[1:-1], ln_levels, side="right")
        return self._rates_in(interval, ln_levels, lambda values: values[..., interval])

    def own_rates_at(self, ln_levels: Floats, roughness: float) -> tuple[Floats, Floats]:
        """The rates and their ln errors, at ln_levels[..., level] that differ between curves."""
        interval = np.searchsorted(self.ln_levels[1:-1], ln_levels, side="right")
        in_interval = partial(np.take_along_axis, indices=interval, axis=-1)
        return self._rates_in(interval, ln_levels, in_interval), in_interval(
            self.ln_rate_errors(roughness)
        )

    def _rates_in(
        self, interval: Ints, ln_levels: Floats, in_interval: Callable[[Any], Any]
    ) -> Floats:
        place = (ln_levels - self.ln_levels[interval]) / self.widths[interval]
        fallen = _fallen(place, *map(in_interval, (self._falls, *self._bends)))
        kept = np.exp(np.minimum(-fallen, _MOST_LN_RISE))
        kept = np.where(in_interval(self._ends), 1 - np.clip(place, 0, 1), kept)
        return np.asarray(in_interval(self.rates) * kept)

    def ln_rate_errors(self, roughness: float) -> Floats:
        """[..., interval]: the estimated error in ln rate, which is at most the whole fall."""
        widths = self.widths
        if len(self.ln_levels) < _FEWEST_TRUSTED_LEVELS or roughness == STEPPED:
            return np.asarray(self._falls)
        curvature = 2 * np.diff(self._falls / widths) / (widths[:-1] + widths[1:])
        along = widths[1:-2] / (widths[1:-2] + widths[2:-1])
        expected = (1 - along) * curvature[..., :-2] + along * curvature[..., 2:]
        unexpected = 2 * np.abs(curvature[..., 1:-1] - expected)
        at_levels = np.pad(unexpected, [(0, 0)] * (unexpected.ndim - 1) + [(3, 3)], "edge")
        at_ends = at_levels[..., 1:-2], at_levels[..., 2:-1]
        if roughness == SMOOTH:
            # On a smooth curve, the difference at either end of the interval will do. The larger
            # one may only reflect a steep drop further along the curve.
            fourth = np.minimum(*at_ends)
        else:
            # Two corners can cancel in the differences beside them, but not in the next ones too.
            beside = np.maximum(at_levels[..., :-3], at_levels[..., 3:]) / 2
            fourth = np.maximum(np.maximum(*at_ends), beside)
        errors = roughness * widths**2 * fourth
        # The first and last intervals are only parabolas, whose error goes with third differences.
        third = np.abs(curvature[..., [0, -1]] - curvature[..., [1, -2]])
        errors[..., [0, -1]] += widths[[0, -1]] ** 2 * third / 16
        is_unknown = self._ends | (widths > _WIDEST_TRUSTED_LN)
        return np.where(is_unknown, self._falls, np.minimum(errors, self._falls))

    def levels_at(self, annual_rates: Floats, roughness: float) -> tuple[Floats, Floats, Ints]:
        """The level at each annual rate, its error in ln units, and the interval that it lies in.

        All three are [..., rate]. Where a curve does not reach the rate, the level is NaN and the
        error is zero.
        """
        count = np.count_nonzero(self.rates[..., None, :] >= annual_rates[:, None], axis=-1)
        interval = np.clip(count - 1, 0, len(self.widths) - 1)
        in_interval = partial(np.take_along_axis, indices=interval, axis=-1)
        wanted = in_interval(self.ln_rates) - np.log(annual_rates)
        cubic = [in_interval(part) for part in (self._falls, *self._bends)]
        place, step = np.zeros(wanted.shape), 1.0
        for _ in range(_HALVINGS):
            step /= 2
            place += step * (_fallen(place + step, *cubic) <= wanted)
        so_far = _fallen(place, *cubic)
        slope = np.maximum((_fallen(place + step, *cubic) - so_far) / step, _TINY)
        place += np.clip(wanted - so_far, 0, step * slope) / slope
        rate_error = in_interval(self.ln_rate_errors(roughness))
        is_known = rate_error < np.minimum(slope, cubic[0])
        error = np.where(is_known, rate_error / np.where(is_known, slope, 1.0), 1.0)
        place = np.where(in_interval(self._ends), -np.expm1(-np.maximum(wanted, 0)), place)
        is_inside = (count > 0) & (count < len(self.ln_levels))
        is_reached = is_inside | (self.rates[..., -1:] == annual_rates)
        widths = self.widths[interval]
        levels = np.where(is_reached, np.exp(self.ln_levels[interval] + place * widths), np.nan)
        return levels, np.where(is_inside, error * widths, 0.0), interval


def _fallen(place: Floats, fall: Floats, bend_at_start: Floats, bend_at_end: Floats) -> Floats:
    """The fall in ln rate at a fraction t (`place`) of the way along an interval: Hermite's cubic.

    fallen = t * fall + t * (1 - t) * ((1 - t) * bend_at_start - t * bend_at_end)
    """
    inside = np.clip(place, 0, 1)
    bend = inside * (1 - inside) * ((1 - inside) * bend_at_start - inside * bend_at_end)
    return np.asarray(place * fall + bend)


def divided(ln_levels: Floats, parts: Ints) -> Floats:
    """The ln levels, with each interval cut into its number of equal parts."""
    interval = np.repeat(np.arange(len(parts)), parts)
    number = np.arange(len(interval)) - np.repeat(np.cumsum(parts) - parts, parts)
    steps = np.diff(ln_levels) / parts
    return np.append(ln_levels[interval] + number * steps[interval], ln_levels[-1])


def straightened(levels: Floats, annual_rates: Floats) -> tuple[Floats, Floats]:
    """One curve on enough points that straight lines in log-log are within 0.03% of the cubic.

    Where the curve falls to zero, the last points halve the rate repeatedly, and a sheer drop
    follows them.
    """
    shape = CurveShape(levels, annual_rates)
    sags = np.where(annual_rates[:-1] > 1e-14, shape.sags, 0.0)
    parts = np.clip(np.ceil(np.sqrt(sags / 3e-4)), 1, 32).astype(np.int64)
    ln_levels = divided(shape.ln_levels, parts)
    last = int(np.count_nonzero(annual_rates > _TINY)) - 1
    if not 0 <= last < len(levels) - 1:
        return np.exp(ln_levels), np.minimum.accumulate(shape.rates_at(ln_levels))
    end = shape.ln_levels[last + 1]
    left = np.r_[np.linspace(0.95, 0.1, 18), 0.1 * 0.5 ** np.arange(1, 11)]
    ln_levels = np.r_[ln_levels[ln_levels < end], end - left * shape.widths[last]]
    rates = np.minimum.accumulate(shape.rates_at(ln_levels))
    return np.exp(np.append(ln_levels, end)), np.append(rates, max(rates[-1] * 1e-100, _TINY))


def with_points(
    levels: Floats, annual_rates: Floats, motions: Floats, motion_rates: Floats
) -> tuple[Floats, Floats]:
    """One curve with the points (motions, motion_rates) added, which come in order of falling rate.

    A new point whose motion is NaN is left out. A point of the curve is dropped if it would make
    the curve rise next to a new one.
    """
    known = np.isfinite(motions)
    # Several rates can lie in one step of the curve, and levels must rise.
    nudges = 1 + 1e-12 * np.arange(np.count_nonzero(known))
    motions, rates = np.maximum.accumulate(motions[known]) * nudges, motion_rates[known]
    fits = ((levels[:, None] - motions) * (annual_rates[:, None] - rates) < 0).all(axis=1)
    order = np.argsort(merged := np.append(levels[fits], motions))
    return merged[order], np.append(annual_rates[fits], rates)[order]
