"""OpenQuake's magnitude-frequency distributions, binned as it bins them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from damquake.formats.xml import Element
from damquake.sources.recurrence import (
    CHARACTERISTIC_HALF_WIDTH,
    Characteristic,
    TruncatedExponential,
)

MFD_TAGS = ("truncGutenbergRichterMFD", "incrementalMFD", "arbitraryMFD", "YoungsCoppersmithMFD")
LEAST_BIN_WIDTH = 0.001
_DYNE_CM_PER_NEWTON_METRE = 1e7


@dataclass(frozen=True)
class Rates:
    """Annual rates at listed magnitudes."""

    mags: tuple[float, ...]
    rates: tuple[float, ...]

    def table(self) -> "Rates":
        return self

    def recurrence(self, least_mag: float) -> dict[str, Any] | None:
        """The study's recurrence for the magnitudes that count; None if there are none."""
        pairs = zip(self.mags, self.rates, strict=True)
        kept = [(mag, rate) for mag, rate in pairs if mag >= least_mag and rate != 0]
        if not kept:
            return None
        mags, rates = zip(*kept, strict=True)
        return {"type": "tabulated", "mags": mags, "annual_rates": rates}


def _centres(lowest: float, highest: float, step: float) -> tuple[float, ...]:
    """Both ends go to the nearest multiple of the step; from halfway, up."""
    first, end = math.floor(lowest / step + 0.5), math.floor(highest / step + 0.5)
    if first == end:
        return (first * step,)
    return tuple(round((index + 0.5) * step, 6) for index in range(first, end))


@dataclass(frozen=True)
class GutenbergRichter:
    a: float
    b: float
    min_mag: float
    max_mag: float
    step: float

    def table(self) -> Rates:
        mags = _centres(self.min_mag, self.max_mag, self.step)
        within_bin = 10 ** (self.b * self.step / 2) - 10 ** (-self.b * self.step / 2)
        return Rates(mags, tuple(10 ** (self.a - self.b * mag) * within_bin for mag in mags))

    def recurrence(self, least_mag: float) -> dict[str, Any] | None:
        mags = [mag for mag in self.table().mags if mag >= least_mag]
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
        """With another b or max_mag, and the a that releases the same moment."""
        changed = replace(self, **changes)
        return replace(changed, a=self.a + math.log10(self._moment_rate() / changed._moment_rate()))


Mfd = Rates | GutenbergRichter


def checked(mfd: GutenbergRichter, where: Element) -> GutenbergRichter:
    if not (0 < mfd.b <= 3 and abs(mfd.a) <= 20 and 0 <= mfd.min_mag < mfd.max_mag <= 10):
        where.fail(
            f"a {mfd.a:g}, b {mfd.b:g} and magnitudes {mfd.min_mag:g} to {mfd.max_mag:g} make no "
            "Gutenberg-Richter distribution. Correct them."
        )
    return mfd


def _youngs_coppersmith(
    where: Element, min_mag: float, b: float, char_mag: float, step: float, rate: float
) -> Rates:
    if not (0 < b <= 3 and step >= LEAST_BIN_WIDTH and 0 <= min_mag < char_mag <= 10):
        where.fail("needs a positive b and bin width, and a characteristic magnitude above minMag.")
    box_bottom = char_mag - CHARACTERISTIC_HALF_WIDTH
    mags = np.array(_centres(min_mag, char_mag + CHARACTERISTIC_HALF_WIDTH, step))
    density = rate / (2 * CHARACTERISTIC_HALF_WIDTH)
    slope = b * math.log(10)
    tail = (
        density * np.exp(slope * (box_bottom - 1 - mags)) * 2 * math.sinh(slope * step / 2) / slope
    )
    return Rates(
        tuple(mags.tolist()), tuple(np.where(mags < box_bottom, tail, density * step).tolist())
    )


def _incremental(min_mag: float, step: float, rates: list[float]) -> Rates:
    return Rates(
        tuple(round(min_mag + step * index, 6) for index in range(len(rates))), tuple(rates)
    )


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
    min_mag, b, char_mag, step = map(
        mfd.number, ("minMag", "bValue", "characteristicMag", "binWidth")
    )
    if "characteristicRate" in mfd.attributes:
        return _youngs_coppersmith(
            mfd, min_mag, b, char_mag, step, mfd.number("characteristicRate")
        )
    shape = _youngs_coppersmith(mfd, min_mag, b, char_mag, step, 1.0)
    whole = Characteristic(b, char_mag)
    moment_rate = mfd.number("totalMomentRate") * _DYNE_CM_PER_NEWTON_METRE
    rate = moment_rate * whole.characteristic_count / whole.moment(0.0)
    return Rates(shape.mags, tuple(rate * each for each in shape.rates))


def read_multi_mfd(multi: Element, count: int, job_step: float | None) -> list[Mfd]:
    """One distribution for each point; a list of one value holds for all."""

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
        return [checked(each, multi) for each in map(GutenbergRichter, *columns, steps)]
    return multi.fail(f"the kind {kind} is not supported. Use incrementalMFD.")
