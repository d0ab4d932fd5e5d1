"""Notices about a risk that depends on values beyond those that the study gave."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from damquake.analyses.risk.numerics.combination import combine
from damquake.analyses.risk.numerics.fn_curve import Outcomes
from damquake.analyses.risk.numerics.load_curve import SHARE_BEYOND_TO_WARN, LoadCurve
from damquake.analyses.risk.numerics.loads import LoadHazard, load_unit
from damquake.analyses.risk.numerics.mean_risk import MeanRisk
from damquake.analyses.risk.numerics.tolerability import Limit
from damquake.analyses.risk.results import ModeFragility, RiskEstimate
from damquake.notices import Notice, caution

_BRANCHES_APART_TO_WARN = 1.5
"""The factor by which the branches' average may differ from the mean curve. It is a judgement."""


def beyond_curves(
    modes: Sequence[RiskEstimate], curves: Mapping[str, LoadCurve]
) -> Iterator[Notice]:
    for mode in modes:
        below, above = mode.share_below_curve, mode.share_above_curve
        what = f"the failure rate of '{mode.name}'"
        notices = curves[mode.imt].beyond_notices(what, below, above)
        yield from notices
        if not notices and mode.life_loss_share_beyond_curve > SHARE_BEYOND_TO_WARN:
            yield caution(
                "life-loss-beyond-curve",
                f"{mode.life_loss_share_beyond_curve:.1%} of the life loss of '{mode.name}' lies "
                f"beyond the ends of the hazard curve of {mode.imt}, where it was continued as a "
                "power law. Give a curve with more levels.",
            )


def coarse_curves(
    fragilities: Sequence[ModeFragility], curves: Mapping[str, LoadCurve]
) -> Iterator[Notice]:
    for fragility in fragilities:
        what = f"the failure rate of '{fragility.mode}'"
        yield from curves[fragility.imt].spacing_notices(
            what, np.log(fragility.levels), fragility.probability
        )


def unlike_branches(
    fragilities: Sequence[ModeFragility],
    curves: Mapping[str, LoadCurve],
    hazards: Mapping[str, LoadHazard],
) -> Iterator[Notice]:
    """Warns if the hazard's branches do not average to its mean at the loads that fail the dam.

    The mean risk comes from the mean curve and the samples from the branches, so they must agree.
    """
    for fragility in fragilities:
        hazard, curve, ln_levels = (
            hazards[fragility.imt],
            curves[fragility.imt],
            np.log(fragility.levels),
        )
        if not hazard.branch_weights:
            continue
        known = hazard.annual_rate > 0
        averaged = np.dot(hazard.branch_weights, hazard.branches)[known]
        at_levels = averaged / hazard.annual_rate[known]
        ratios = np.interp(ln_levels, np.log(hazard.levels[known]), at_levels)
        ratio = curve.mean_over_failures(ratios, ln_levels, fragility.probability)
        if not 1 / _BRANCHES_APART_TO_WARN < ratio < _BRANCHES_APART_TO_WARN:
            yield caution(
                "branches-unlike-mean",
                f"where '{fragility.mode}' fails, the branches of the hazard of {fragility.imt} "
                f"average {ratio:.2g} times its mean curve, so the fractiles and the confidence "
                "are not consistent with the mean. Give branches whose weighted average is that "
                "curve.",
            )


def beyond_fn_lines(limits: Sequence[Limit], outcomes: Outcomes) -> Iterator[Notice]:
    """Warns if the mean FN curve passes a limit only because the limit's line ends too early."""
    for limit in limits:
        if limit.quantity != "fn_line" or limit.worst(outcomes)[0][0] > 1:
            continue
        (ratio,), (lives,) = limit.continued().worst(outcomes)
        if ratio > 1:
            yield caution(
                "fn-line-ends-early",
                f"the mean FN curve is not above '{limit.name}', but that line ends at "
                f"{limit.life_loss[-1]:,g} lives. At {lives:,.0f} lives the curve is {ratio:.3g} "
                "times as high as the line would be if it went on. Extend the line if it applies.",
            )


def beyond_tables(means: Sequence[MeanRisk]) -> Iterator[Notice]:
    """Warns if many failures come from loads outside a table of fragility or of loss."""

    def share(index: int, low: float, high: float) -> float:
        outside = total = 0.0
        for mean in means:
            rates = mean.model.weight * mean.failure_rate[index].sum(axis=0)
            load = np.exp(mean.shares.conditions[index].ln_load)
            outside, total = (
                outside + rates[(load < low) | (load > high)].sum(),
                total + rates.sum(),
            )
        return outside / (total or 1.0)

    for index, mode in enumerate(means[0].model.modes):
        tables = {("fragility", 0.0, fragility.held_above) for fragility in mode.fragilities()}
        tables |= {("loss", loss.load[0], loss.load[-1]) for loss in mode.losses() if loss.load}
        for kind, low, high in sorted(tables):
            if high < math.inf and (outside := share(index, low, high)) > SHARE_BEYOND_TO_WARN:
                yield caution(
                    "loads-beyond-table",
                    f"{outside:.1%} of the failures of '{mode.name}' come from loads outside a "
                    f"{kind} table ({low:g} to {high:g} {load_unit(mode.imt)}), where its end "
                    "value was kept. Extend the table.",
                )


def other_rankings(means: Sequence[MeanRisk]) -> Iterator[Notice]:
    """Warns if the `joint` rule understates a loss by more than 1%.

    A joint failure takes all the losses of its deadliest mode. Another mode may have a larger
    economic loss or individual risk, or a larger life loss in one exposure case.
    """
    if means[0].model.combination != "joint":
        return
    counted, largest = np.zeros((2, 3))
    for mean in means:
        model, shares = mean.model, mean.shares
        pairs = list(zip(model.modes, shares.conditions, strict=True))
        kinds = [
            (0, case.fraction, [mode.life_loss.cases[index].mean(at) for mode, at in pairs])
            for index, case in enumerate(model.modes[0].life_loss.cases)
        ]
        kinds.append((1, 1.0, shares.economic_loss))
        kinds.append((2, 1.0, [np.full((1, 1), mode.individual_fatality) for mode in model.modes]))
        for kind, fraction, losses in kinds:
            own = combine("joint", model.groups(), shares.alone, losses)
            expected = sum(share * loss for share, loss in zip(own, losses, strict=True))
            largest[kind] += model.weight * fraction * (mean.occurrence * expected).sum()
            counted[kind] += model.weight * fraction * mean.weighted(losses).sum()
    names = ("life loss of each exposure case", "economic loss", "individual risk")
    for name, low, high in zip(names, counted, largest, strict=True):
        if high > 1.01 * low:
            yield caution(
                "joint-failure-losses",
                "modes that fail together take all the losses of the one with the largest mean "
                f"life loss. Taking the largest {name} would give {high:.3g} a year instead of "
                f"{low:.3g}.",
            )
