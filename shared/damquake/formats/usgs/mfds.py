"""The USGS's magnitude-frequency distributions, with their uncertainty in magnitude."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from damquake.arrays import Floats
from damquake.errors import suggest
from damquake.formats.xml import Element
from damquake.sources.recurrence import moment_dyne_cm

_ATTRIBUTES = {
    "SINGLE": ("m", "rate", "floats"),
    "GR": ("a", "b", "dMag", "mMin", "mMax"),
    "GR_TAPER": ("a", "b", "cMag", "dMag", "mMin", "mMax"),
    "INCR": ("mags", "rates", "floats"),
}
_MAX_BINS = 2000


def with_defaults(element: Element, defaults: list[Element]) -> list[Element]:
    """A copy of the distribution for each default of its type, with missing values filled in.

    If both give mMax, the lower one is used.
    """
    kind = element.attribute("type")
    if kind not in _ATTRIBUTES:
        element.fail(f"the type {kind} is not supported. {suggest(kind, _ATTRIBUTES)}")
    own = {key: text for key, text in element.attributes.items() if key != "focalMechMap"}
    filled = []
    for default in [default for default in defaults if default.attributes.get("type") == kind] or [
        element
    ]:
        attributes = default.attributes | own
        if "mMax" in own and default.number("mMax") < element.number("mMax"):
            attributes["mMax"] = default.attributes["mMax"]
        filled.append(Element(element.tag, attributes, element.path, element.line))
        filled[-1].allow((), ("type", "weight", "focalMechMap", *_ATTRIBUTES[kind]))
    return filled


def gr_mags(mfd: Element, shift: float = 0.0) -> Floats:
    """The centres of the bins from mMin to mMax + shift, in steps of dMag."""
    min_mag, step = mfd.number("mMin"), mfd.number("dMag")
    # As in the USGS's programs, a last magnitude 0.4 steps above mMax still counts.
    count = (mfd.number("mMax") + shift - min_mag) / step + 1.4 if step > 0 else math.inf
    if abs(count) > _MAX_BINS:
        mfd.fail(f"dMag must be positive, and make at most {_MAX_BINS} bins.")
    return min_mag + step * np.arange(math.floor(count), dtype=np.float64)


def taper(mags: Floats, step: float, b: float, corner_mag: float) -> Floats:
    """The factor on each bin's rate that tapers a Gutenberg-Richter distribution.

    In the tapered distribution (Kagan 2002), the fraction of earthquakes above the moment M0 is

        S(M0) = (Mt / M0)^(b / 1.5) exp((Mt - M0) / Mc)

    where Mt is the moment at magnitude 4 and Mc the moment at the corner magnitude. A bin's rate is
    the difference of S between its edges. The factor is that rate for `corner_mag`, divided by the
    rate for the USGS's reference corner of 9.05. It has the shape of `mags`, the bins' centres.
    """

    def in_bin(corner: float) -> Floats:
        lowest, edges = moment_dyne_cm(4.0), moment_dyne_cm(mags + np.array([[-step], [step]]) / 2)
        above = (lowest / edges) ** (b / 1.5) * np.exp((lowest - edges) / moment_dyne_cm(corner))
        return np.asarray(above[0] - above[1])

    return in_bin(corner_mag) / in_bin(9.05)


def listed(mfd: Element) -> tuple[Floats, Floats]:
    mags, rates = np.array(mfd.numbers("mags")), np.array(mfd.numbers("rates"))
    if len(mags) != len(rates):
        mfd.fail("needs one rate for each magnitude.")
    return mags, rates * mfd.number("weight")


@dataclass(frozen=True)
class MagnitudeUncertainty:
    """Epistemic shifts of a fault's magnitude, and aleatory scatter about it.

    `shifts` and `scatter` are in magnitude units. The scatter is a normal distribution, sampled
    evenly over two standard deviations on each side. A floating rupture is not shifted if the first
    shift would put its magnitude below `cutoff`. With `keeps_moment`, a single magnitude keeps its
    moment rate on every branch, and otherwise it keeps its rate of earthquakes.
    """

    shifts: tuple[float, ...] = (0.0,)
    weights: tuple[float, ...] = (1.0,)
    cutoff: float = 0.0
    scatter: tuple[float, ...] = (0.0,)
    keeps_moment: bool = True

    @classmethod
    def read(cls, element: Element | None) -> Self:
        if element is None:
            return cls()
        element.allow(("Epistemic", "Aleatory"))
        shifts, weights, cutoff, scatter, balanced = [0.0], [1.0], 0.0, [0.0], True
        if (given := element.optional("Epistemic")) and len(given.numbers("deltas")) > 1:
            shifts, weights, cutoff = (
                given.numbers("deltas"),
                given.numbers("weights"),
                given.number("cutoff"),
            )
            if len(shifts) != len(weights):
                given.fail("needs one weight for each of its deltas.")
        if (given := element.optional("Aleatory")) and given.number("count") > 1:
            if given.number("count") > _MAX_BINS:
                given.fail(f"count must be at most {_MAX_BINS}.")
            scatter = (
                given.number("sigma") * np.linspace(-2, 2, int(given.number("count")))
            ).tolist()
            balanced = given.flag("moBalance")
        return cls(tuple(shifts), tuple(weights), cutoff, tuple(scatter), balanced)

    def branches(self, mfd: Element) -> tuple[bool, list[tuple[Floats, Floats]]]:
        """Whether its ruptures float, and the magnitudes and rates on each epistemic branch."""
        kind, weight = mfd.attribute("type"), mfd.number("weight")
        if kind == "INCR":
            return True, [listed(mfd)] * len(self.shifts)
        if kind == "SINGLE":
            mag, floats = mfd.number("m"), mfd.flag("floats")
            rate = weight * mfd.number("rate")
            if floats and mag + self.shifts[0] < self.cutoff:
                return floats, [(np.array([mag]), np.array([rate]))] * len(self.shifts)
            return floats, [self._single(mag, shift, rate) for shift in self.shifts]
        if kind != "GR":
            mfd.fail(f"the type {kind} is not supported on a fault.")
        a, b, mags = mfd.number("a"), mfd.number("b"), gr_mags(mfd)
        if not len(mags) or abs(a) > 30 or abs(b) > 5:
            mfd.fail(
                "a, b, mMin and mMax do not make a valid Gutenberg-Richter distribution. Correct "
                "them."
            )
        moment_rate = float(weight * 10 ** (a - b * mags) @ moment_dyne_cm(mags))
        shifted = mfd.number("mMax") + self.shifts[0] >= self.cutoff
        branches = [gr_mags(mfd, shift) if shifted else mags for shift in self.shifts]
        return True, [
            (branch_mags, _with_moment(branch_mags, 10 ** (-b * branch_mags), moment_rate))
            for branch_mags in branches
        ]

    def largest_mags(self, mfd: Element) -> list[float]:
        """On each epistemic branch, the magnitude of its largest earthquake without scatter."""
        kind = mfd.attribute("type")
        if kind == "INCR":
            mags, rates = listed(mfd)
            return [float(mags[rates > 0].max(initial=0))] * len(self.shifts)
        if kind == "SINGLE":
            mag = mfd.number("m")
            shifted = not mfd.flag("floats") or mag + self.shifts[0] >= self.cutoff
        else:
            mag = float(gr_mags(mfd)[-1])
            shifted = mfd.number("mMax") + self.shifts[0] >= self.cutoff
        return [mag + shift * shifted for shift in self.shifts]

    @cached_property
    def _density(self) -> Floats:
        return np.exp(-(np.linspace(-2, 2, len(self.scatter)) ** 2) / 2)

    def _single(self, mag: float, shift: float, rate: float) -> tuple[Floats, Floats]:
        mags = mag + shift + np.array(self.scatter)
        density = self._density
        if not self.keeps_moment:
            return mags, rate * density / density.sum()
        return mags, _with_moment(mags, density, rate * float(moment_dyne_cm(mag)))


def _with_moment(mags: Floats, relative_rates: Floats, moment_rate: float) -> Floats:
    """Scales relative rates to annual rates that release `moment_rate`, in dyne-cm a year.

    rate[i] = relative[i] * moment_rate / sum(relative * M0(mags))
    """
    return relative_rates * (
        moment_rate / (relative_rates @ moment_dyne_cm(mags)) if len(mags) else 0.0
    )
