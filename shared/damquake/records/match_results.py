"""What spectral matching is asked for, and what it gives."""

from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram

MatchedMeasure = Literal["single", "rotd50", "rotd100"]

DURATION_TOLERANCE = 0.25


@dataclass(frozen=True)
class MatchGoal:
    """A spectrum to match, and how closely."""

    period_s: Floats
    """The target's periods, rising."""
    sa_g: Floats
    """The target at each."""
    min_period_s: float | None = None
    """The shortest period to match; the target's unless given."""
    max_period_s: float | None = None
    """The longest period to match; the target's unless given."""
    measure: MatchedMeasure = "single"
    """The spectrum of one component, or that of a pair."""
    damping_percent: float = 5.0
    """The target's damping."""
    tolerance_percent: float = 5.0
    """The misfit allowed at every period."""


@dataclass(frozen=True)
class MatchedMotion:
    """The outcome of matching. Check `failures` before using it."""

    components: tuple[Accelerogram, ...]
    """The matched motion."""
    scale_factor: float
    """What the seed was multiplied by before wavelets were added."""
    period_s: Floats
    """The periods that were matched."""
    target_g: Floats
    """The target at each."""
    sa_g: Floats
    """The matched motion's spectrum."""
    worst_misfit_percent: float
    """The greatest difference from the target, of either sign."""
    iterations: int
    """How many times wavelets were added."""
    failures: tuple[str, ...]
    """Each way in which the result falls short; empty for a good match."""
    notes: tuple[str, ...]
    """What else was done to the seed, such as shortening its step."""
    notices: tuple[Notice, ...] = ()
    """About the seeds' directions and start times, and a step too coarse for the periods."""
