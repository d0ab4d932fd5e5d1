"""The names of the displacement models, and the motion that each is driven by."""

from typing import Literal

SlidingModel = Literal["bray_travasarou_2007", "bray_macedo_2019"]


def driving_period_s(model: SlidingModel, period_s: float) -> float:
    """The period of the spectral acceleration: the mass's own, lengthened by yielding."""
    if model == "bray_travasarou_2007":
        return 0.0 if period_s < 0.05 else round(1.5 * period_s, 4)
    return round(1.3 * period_s, 4)
