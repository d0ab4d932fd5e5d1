"""What a reviewer should know about one accelerogram, or a pair, outside a suite."""

from collections.abc import Iterator, Sequence

from damquake.arrays import Floats
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import alignment_notices
from damquake.records.coarse_step import NOTABLE_LOSS_IN_A_FIT, coarse_step_notices
from damquake.records.directions import direction_notices
from damquake.records.match_results import MatchedMotion, MatchGoal


def pair_notices(components: Sequence[Accelerogram]) -> Iterator[Notice]:
    """Notices about a pair's directions and start times.

    A single component gets none, since it may be a vertical and may start at any time.
    """
    if len(components) == 2:
        yield from direction_notices(components)
        yield from alignment_notices(components)


def spectrum_notices(
    components: Sequence[Accelerogram],
    period_s: Floats,
    spectra_g: Sequence[Floats],
    damping_percent: float,
) -> Iterator[Notice]:
    """Notices to go with response spectra. `spectra_g` is [component][period]."""
    yield from pair_notices(components)
    for record, sa_g in zip(components, spectra_g, strict=True):
        yield from coarse_step_notices([record], "single", period_s, sa_g, damping_percent)


def match_notices(
    seeds: Sequence[Accelerogram], goal: MatchGoal, matched: MatchedMotion
) -> Iterator[Notice]:
    yield from pair_notices(seeds)
    yield from coarse_step_notices(
        matched.components,
        goal.measure,
        matched.period_s,
        matched.sa_g,
        goal.damping_percent,
        NOTABLE_LOSS_IN_A_FIT,
    )
