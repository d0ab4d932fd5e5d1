"""What spectral matching is asked for, and what it gives."""

from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram

MatchedMeasure = Literal["single", "rotd50", "rotd100"]

# A match fails if it changes the significant duration by more than this fraction. The value is a
# judgement.
DURATION_TOLERANCE = 0.25


@dataclass(frozen=True)
class MatchGoal:
    """A spectrum to match, and how closely."""

    period_s: Floats
    """The target's periods, rising."""
    sa_g: Floats
    """The target's spectral acceleration at each period."""
    min_period_s: float | None = None
    """The shortest period to match. The default is the target's shortest."""
    max_period_s: float | None = None
    """The longest period to match. The default is the target's longest."""
    measure: MatchedMeasure = "single"
    """Whether to match the spectrum of one component, or a RotD spectrum of a pair."""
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
    """The target's spectral acceleration at each period."""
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
    """Notices about the seeds' directions and start times, and too coarse a time step."""
