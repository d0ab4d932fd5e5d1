"""OpenQuake's magnitude-frequency distributions, binned as it bins them."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from damquake.formats.text import note
from damquake.formats.xml import Element
from damquake.sources.recurrence import (
    CHARACTERISTIC_HALF_WIDTH,
    TruncatedExponential,
    moment_dyne_cm,
)

MFD_TAGS = ("truncGutenbergRichterMFD", "incrementalMFD", "arbitraryMFD", "YoungsCoppersmithMFD")
LEAST_BIN_WIDTH = 0.001
_DYNE_CM_PER_NEWTON_METRE = 1e7
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Rates:
    """Annual rates at listed magnitudes."""

    mags: tuple[float, ...]
    rates: tuple[float, ...]

    def table(self) -> "Rates":
        return self

    def from_mag(self, least_mag: float) -> "Rates":
        """The magnitudes from `least_mag` up that have a rate, rounded to six decimals."""
        pairs = [pair for pair in zip(self.mags, self.rates, strict=True) if pair[1] != 0]
        if any(least_mag - _ROUNDING < mag < least_mag for mag, _ in pairs):
            note(
                f"As in OpenQuake, a bin at M {least_mag:g} is left out, because rounding puts it "
                "just below minimum_magnitude. Lower minimum_magnitude a little to keep the bin."
            )
        kept = [(round(mag, 6), rate) for mag, rate in pairs if mag >= least_mag]
        return Rates(tuple(mag for mag, _ in kept), tuple(rate for _, rate in kept))

    def recurrence(self, least_mag: float) -> dict[str, Any] | None:
        """The study's recurrence from `least_mag` up, or None if no magnitude is left."""
        kept = self.from_mag(least_mag)
        if not kept.mags:
            return None
        return {"type": "tabulated", "mags": kept.mags, "annual_rates": kept.rates}


def _centres(lowest: float, highest: float, step: float) -> tuple[float, ...]:
    """The centres of the magnitude bins from `lowest` to `highest`.

    Both ends are rounded to the nearest multiple of the step, with halves rounded up. The centres
    are a running sum, as in OpenQuake. When a centre should lie exactly on a limit, the rounding
    errors of that sum decide which side it falls on.
    """
    first, end = math.floor(lowest / step + 0.5), math.floor(highest / step + 0.5)
    if first == end:
        return (first * step,)
    return tuple(accumulate([step] * (end - first - 1), initial=first * step + step / 2))


@dataclass(frozen=True)
class GutenbergRichter:
    """A truncated Gutenberg-Richter distribution, log10 N(>= M) = a - b M, with N a year."""

    a: float
    b: float
    min_mag: float
    max_mag: float
    step: float

    def table(self) -> Rates:
        """The annual rate in each bin of width `step`, centred on the magnitude M.

        rate = 10^(a - b (M - step / 2)) - 10^(a - b (M + step / 2))
        """
        mags = _centres(self.min_mag, self.max_mag, self.step)
        within_bin = 10 ** (self.b * self.step / 2) - 10 ** (-self.b * self.step / 2)
        return Rates(mags, tuple(10 ** (self.a - self.b * mag) * within_bin for mag in mags))

    def recurrence(self, least_mag: float) -> dict[str, Any] | None:
        mags = self.table().from_mag(least_mag).mags
        if not mags:
            return None
        return {
            "type": "exponential",
            "a_value": self.a,
            "b": self.b,
            "min_mag": round(mags[0] - self.step / 2, 6),
            "max_mag": round(mags[-1] + self.step / 2, 6),
            "mag_step": self.step,
        }

    def _moment_rate(self) -> float:
        return 10**self.a * self.b * TruncatedExponential(self.b, self.max_mag).moment(self.min_mag)

    def keeping_moment(self, **changes: float) -> "GutenbergRichter":
        """A copy with another b or max_mag, and with `a` adjusted to keep the moment rate.

        new a = a + log10(old moment rate / moment rate after the change)
        """
        changed = replace(self, **changes)
        return replace(changed, a=self.a + math.log10(self._moment_rate() / changed._moment_rate()))


Mfd = Rates | GutenbergRichter


def checked(mfd: GutenbergRichter, where: Element) -> GutenbergRichter:
    if not (0 < mfd.b <= 3 and abs(mfd.a) <= 20 and 0 <= mfd.min_mag < mfd.max_mag <= 10):
        where.fail(
            f"a {mfd.a:g}, b {mfd.b:g} and magnitudes {mfd.min_mag:g} to {mfd.max_mag:g} do not "
            "make a valid Gutenberg-Richter distribution. Correct them."
        )
    return mfd


def _youngs_coppersmith(mfd: Element) -> Rates:
    """Annual rates by bin for the characteristic model of Youngs and Coppersmith (1985).

    The rate density n is constant in a box around the characteristic magnitude, and equals the
    exponential density one magnitude unit below the box's lower edge Mb. Below the box it is

        n * 10^(b (Mb - 1 - M))

    which is integrated over each bin. As in OpenQuake, a bin belongs wholly to the box if its
    centre lies in it.
    """
    names = ("minMag", "bValue", "characteristicMag", "binWidth")
    mfd.allow((), (*names, "characteristicRate", "totalMomentRate"))
    min_mag, b, char_mag, step = map(mfd.number, names)
    if not (0 < b <= 3 and step >= LEAST_BIN_WIDTH and 0 <= min_mag < char_mag <= 10):
        mfd.fail("needs a positive b and bin width, and a characteristic magnitude above minMag.")
    box_width, box_bottom = 2 * CHARACTERISTIC_HALF_WIDTH, char_mag - CHARACTERISTIC_HALF_WIDTH
    mags = np.array(_centres(min_mag, char_mag + CHARACTERISTIC_HALF_WIDTH, step))
    density = _characteristic_rate(mfd, b, char_mag) / box_width
    slope = b * math.log(10)
    tail = (
        density * np.exp(slope * (box_bottom - 1 - mags)) * 2 * math.sinh(slope * step / 2) / slope
    )
    in_box = mags >= box_bottom
    if abs((share := in_box.sum() * step / box_width) - 1) > 0.01:
        note(
            f"As in OpenQuake, bins of {step:g} around a characteristic magnitude of {char_mag:g} "
            f"hold {share:.0%} of the characteristic rate. Narrower bins come closer to it."
        )
    return Rates(tuple(mags.tolist()), tuple(np.where(in_box, density * step, tail).tolist()))


def _characteristic_rate(mfd: Element, b: float, char_mag: float) -> float:
    """The annual rate of earthquakes in the characteristic box.

    It is either given, or follows from totalMomentRate (in N m a year), which includes all
    magnitudes however small. With M0 the moment at the box's top and bottom, the density in the box
    is n in

        moment rate = n ((M0_top - M0_bottom) / 1.5 + M0_bottom 10^-b / (1.5 - b)) / ln 10
    """
    if "totalMomentRate" not in mfd.attributes:
        return mfd.number("characteristicRate")
    if "characteristicRate" in mfd.attributes:
        note(
            "As in OpenQuake, totalMomentRate is used and characteristicRate is ignored where both "
            "are given."
        )
    if b >= 1.5:
        mfd.fail("with a totalMomentRate, bValue must be below 1.5, or the moment is infinite.")
    box_bottom = char_mag - CHARACTERISTIC_HALF_WIDTH
    at_bottom, at_top = moment_dyne_cm(np.array([box_bottom, char_mag + CHARACTERISTIC_HALF_WIDTH]))
    # The moment rate for a density of 1 in the box.
    moment = ((at_top - at_bottom) / 1.5 + at_bottom * 10**-b / (1.5 - b)) / math.log(10)
    moment_rate = mfd.number("totalMomentRate") * _DYNE_CM_PER_NEWTON_METRE
    return float(moment_rate / moment * 2 * CHARACTERISTIC_HALF_WIDTH)


def _incremental(min_mag: float, step: float, rates: list[float]) -> Rates:
    return Rates(tuple(min_mag + step * index for index in range(len(rates))), tuple(rates))


def _arbitrary(where: Element, mags: list[float], rates: list[float]) -> Rates:
    if len(mags) != len(rates):
        where.fail("needs one rate for each magnitude.")
    return Rates(tuple(mags), tuple(rates))


def _bin_width(where: Element, job_step: float | None) -> float:
    return job_step or where.fail("needs width_of_mfd_bin. Set it in the job.")


def read_mfd(parent: Element, job_step: float | None) -> Mfd:
    found = [child for child in parent.children if child.tag in MFD_TAGS]
    if len(found) != 1:
        parent.fail(f"needs one of <{'>, <'.join(MFD_TAGS)}>.")
    mfd = found[0]
    if mfd.tag == "truncGutenbergRichterMFD":
        names = ("aValue", "bValue", "minMag", "maxMag")
        mfd.allow((), names)
        a, b, min_mag, max_mag = map(mfd.number, names)
        return checked(GutenbergRichter(a, b, min_mag, max_mag, _bin_width(mfd, job_step)), mfd)
    if mfd.tag == "incrementalMFD":
        if mfd.number("binWidth") < LEAST_BIN_WIDTH:
            mfd.fail(f"needs a binWidth of {LEAST_BIN_WIDTH:g} or more.")
        rates = mfd.child("occurRates").numbers()
        return _incremental(mfd.number("minMag"), mfd.number("binWidth"), rates)
    if mfd.tag == "arbitraryMFD":
        return _arbitrary(mfd, mfd.child("magnitudes").numbers(), mfd.child("occurRates").numbers())
    return _youngs_coppersmith(mfd)


def read_multi_mfd(multi: Element, count: int, job_step: float | None) -> list[Mfd]:
    """One distribution for each point. A list with a single value applies to all points."""

    def column(tag: str) -> list[float]:
        values = multi.child(tag).numbers()
        if len(values) not in (1, count):
            multi.child(tag).fail(f"has {len(values)} values for {count} points.")
        return values * (count // len(values))

    def lists(tag: str) -> list[list[float]]:
        values, ends = multi.child(tag).numbers(), np.cumsum(column("lengths")).astype(int)
        if ends[-1] != len(values):
            multi.child(tag).fail("does not have as many values as <lengths> adds up to.")
        return [part.tolist() for part in np.split(np.array(values), ends[:-1])]

    kind = multi.attribute("kind")
    if kind == "arbitraryMFD":
        return [
            _arbitrary(multi, *pair)
            for pair in zip(lists("magnitudes"), lists("occurRates"), strict=True)
        ]
    steps = (
        column("bin_width")
        if multi.optional("bin_width")
        else [_bin_width(multi, job_step)] * count
    )
    if min(steps) < LEAST_BIN_WIDTH:
        multi.fail(f"needs a bin_width of {LEAST_BIN_WIDTH:g} or more.")
    if kind == "incrementalMFD":
        return list(map(_incremental, column("min_mag"), steps, lists("occurRates")))
    if kind == "truncGutenbergRichterMFD":
        columns = [column(tag) for tag in ("a_val", "b_val", "min_mag", "max_mag")]
        return [checked(mfd, multi) for mfd in map(GutenbergRichter, *columns, steps)]
    return multi.fail(f"the kind {kind} is not supported. Use incrementalMFD.")
