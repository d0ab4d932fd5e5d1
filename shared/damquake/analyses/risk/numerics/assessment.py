"""The risk of a dam: exact means, and fractiles and confidence from epistemic samples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.risk.numerics import cautions, contributions
from damquake.analyses.risk.numerics.contributions import quotient
from damquake.analyses.risk.numerics.dam_model import DamModel
from damquake.analyses.risk.numerics.fn_curve import Outcomes, life_loss_axis, mean_outcomes
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.numerics.mean_risk import MeanRisk
from damquake.analyses.risk.numerics.sampling import Draws, Sampler
from damquake.analyses.risk.numerics.tolerability import Limit
from damquake.analyses.risk.results import TOTAL, CaseRisk, LimitCheck, RiskEstimate
from damquake.arrays import Floats
from damquake.notices import messages

_CLOUD_POINTS = 1000
"""How many samples are kept for the cloud of points on the fN chart."""


@dataclass(frozen=True)
class Questions:
    """What the study asks for besides the mean risk."""

    fractiles: tuple[float, ...] = ()
    samples: int = 0
    seed: int = 1
    limits: tuple[Limit, ...] = ()
    range_rates: tuple[float, ...] = ()
    """Falling annual rates that divide the load into ranges."""


@dataclass(frozen=True)
class Sampled:
    """The risk of every epistemic sample."""

    losses: Floats
    """[failure rate, life loss or economic loss; sample; mode]."""
    fn_rates: Floats
    """[sample, life loss]."""
    fn_ratios: Floats
    """[limit, sample]: the highest ratio to each FN line."""


def sample_risk(
    means: Sequence[MeanRisk], hazards: Mapping[str, LoadHazard], asked: Questions, fn_axis: Floats
) -> Sampled:
    """Draws the epistemic samples. Each takes one of the dam's shared branches, from `means`."""
    count = asked.samples
    sampled = Sampled(
        np.zeros((3, count, len(means[0].model.modes))),
        np.zeros((count, len(fn_axis))),
        np.zeros((len(asked.limits), count)),
    )
    weights = [mean.model.weight for mean in means]
    branch = Draws(count, asked.seed, np.arange(count)).choice("shared", weights)
    for index in np.unique(branch):
        sampler, own = Sampler.converged(means[index], hazards), np.flatnonzero(branch == index)
        for chosen in np.array_split(own, math.ceil(len(own) / sampler.batch_size)):
            batch = sampler.sample(Draws(count, asked.seed, chosen))
            sampled.losses[:, chosen] = batch.failure_rate, batch.life_loss, batch.economic_loss
            sampled.fn_rates[chosen] = batch.outcomes.at_least(fn_axis)
            for ratios, limit in zip(sampled.fn_ratios, asked.limits, strict=True):
                if limit.quantity == "fn_line":
                    ratios[chosen] = limit.worst(batch.outcomes)[0]
    return sampled


def _mean_sums(means: Sequence[MeanRisk]) -> dict[str, Floats]:
    """The mean annual failures, lives and money, and parts of them. Each has the shape [mode]."""
    sums: dict[str, Floats] = {}
    for mean in means:
        rates, lives = mean.failure_rate.sum(axis=1), mean.life_loss.sum(axis=1)
        below, above = np.swapaxes([mean.cells.beyond(mode.imt) for mode in mean.model.modes], 0, 1)
        by_load = {
            "failures": rates,
            "lives": lives,
            "money": mean.weighted(mean.shares.economic_loss).sum(axis=1),
            "alone": np.array([(mean.occurrence * p).sum(axis=0) for p in mean.shares.alone]),
            "below": rates * below,
            "above": rates * above,
            "lives beyond": lives * (below | above),
        }
        for name, values in by_load.items():
            sums[name] = sums.get(name, 0.0) + mean.model.weight * values.sum(axis=1)
    return sums


def _mode_outcomes(means: Sequence[MeanRisk], index: int) -> Outcomes:
    return Outcomes.joined(
        [
            outcomes
            for mean in means
            for outcomes in mean_outcomes(
                mean.model.modes[index].life_loss.cases,
                mean.shares.conditions[index],
                mean.pools,
                mean.model.weight * mean.failure_rate[index],
            )
        ]
    )


def _fractiles(samples: Floats, fractiles: Sequence[float]) -> Floats:
    if not len(samples) or not fractiles:
        return np.zeros((0, *samples.shape[1:]))
    return np.quantile(samples, fractiles, axis=0, method="inverted_cdf")


def _check(limit: Limit, total: RiskEstimate, outcomes: Outcomes, samples: Floats) -> LimitCheck:
    """`samples` are of the limited quantity, or of the ratio to an FN line."""
    if limit.quantity == "fn_line":
        ratio, lives = limit.worst(outcomes)
        value, at_life_loss, most = float(limit.rate_at(lives)[0]), float(lives[0]), 1.0
        mean = float(ratio[0]) * value
    else:
        value, at_life_loss, most = limit.values[0], math.nan, limit.values[0]
        mean = float(getattr(total, limit.quantity)[0])
    confidence = float(np.mean(samples <= most)) if len(samples) else math.nan
    return LimitCheck(limit.name, limit.quantity, value, mean, at_life_loss, confidence)


def assess(
    name: str, branches: Sequence[DamModel], hazards: Mapping[str, LoadHazard], asked: Questions
) -> CaseRisk:
    """The risk of a dam, or of one alternative: means, fractiles, contributions and limits.

    With t(p) the fraction of time at the pool p, H(a) the annual rate of exceeding the load a, and
    N the incremental life loss:

        failure rate = sum over p of t(p) * integral of P(failure | a, p) |dH(a)|
        annualised life loss = the same, with N(a, p) inside the integral

    `branches` holds the dam's model on each branch of its shared alternatives.
    """
    model, modes = branches[0], branches[0].modes
    curves = {mode.imt: LoadCurve.of(hazards[mode.imt]) for mode in modes}
    means = [MeanRisk.of(branch, curves, asked.range_rates) for branch in branches]
    sums = _mean_sums(means)
    by_mode = [_mode_outcomes(means, index) for index in range(len(modes))]
    outcomes = Outcomes.joined(by_mode)
    fn_axis = life_loss_axis(by_mode)
    fn_rates = np.array([mode_outcomes.at_least(fn_axis) for mode_outcomes in by_mode])
    sampled = sample_risk(means, hazards, asked, fn_axis)
    failures, lives, money = sampled.losses
    fatality = np.array([mode.individual_fatality for mode in modes])
    lives_known = 1.0 if model.has_life_loss else math.nan
    money_known = 1.0 if modes[0].economic_loss.cases else math.nan

    def estimate(label: str, imt: str, part: Floats) -> RiskEstimate:
        def statistics(mean: Floats, samples: Floats) -> Floats:
            return np.append(mean @ part, _fractiles(samples @ part, asked.fractiles))

        own = {key: float(values @ part) for key, values in sums.items()}
        rate = statistics(sums["failures"], failures)
        life_loss = statistics(sums["lives"], lives) * lives_known
        return RiskEstimate(
            name=label,
            imt=imt,
            annual_failure_rate=rate,
            annual_failure_probability=-np.expm1(-rate),
            annual_life_loss=life_loss,
            individual_risk=statistics(sums["failures"] * fatality, failures * fatality),
            annual_economic_loss=statistics(sums["money"], money) * money_known,
            life_loss_per_failure=quotient(life_loss[0], rate[0]),
            unadjusted_failure_rate=own["alone"],
            share_below_curve=quotient(own["below"], rate[0]),
            share_above_curve=quotient(own["above"], rate[0]),
            life_loss_share_beyond_curve=quotient(own["lives beyond"], life_loss[0]),
            fn_annual_rate=part @ fn_rates,
        )

    single_modes = zip(modes, np.eye(len(modes)), strict=True)
    estimates = tuple(estimate(mode.name, mode.imt, part) for mode, part in single_modes)
    total = estimate(TOTAL, model.only_imt, np.ones(len(modes)))
    limited = {
        "annual_failure_probability": -np.expm1(-failures.sum(axis=1)),
        "annual_life_loss": lives.sum(axis=1),
        "individual_risk": failures @ fatality,
    }
    totals = [(*mean.bounds(), mean.same_return_period_rate()) for mean in means]
    lower, upper, together = np.dot([branch.weight for branch in branches], totals)
    fragilities = tuple(contributions.mode_fragilities(means))
    notices = (
        *cautions.beyond_curves(estimates, curves),
        *cautions.coarse_curves(fragilities, curves),
        *(cautions.unlike_branches(fragilities, curves, hazards) if asked.samples else ()),
        *cautions.beyond_tables(means),
        *cautions.beyond_fn_lines(asked.limits, outcomes),
        *cautions.other_rankings(means),
    )
    return CaseRisk(
        name=name,
        modes=estimates,
        total=total,
        lower_bound_rate=float(lower),
        upper_bound_rate=float(upper),
        same_return_period_rate=float(together),
        fn_life_loss=fn_axis,
        fn_fractiles=_fractiles(sampled.fn_rates, asked.fractiles),
        sample_failure_rate=failures[:_CLOUD_POINTS].sum(axis=1),
        sample_life_loss=lives[:_CLOUD_POINTS].sum(axis=1) * lives_known,
        fragilities=fragilities,
        load_ranges=tuple(contributions.load_ranges(means, curves, asked.range_rates)),
        pool_ranges=tuple(contributions.pool_ranges(means)),
        limits=tuple(
            _check(limit, total, outcomes, limited.get(limit.quantity, ratios))
            for limit, ratios in zip(asked.limits, sampled.fn_ratios, strict=True)
            if model.has_life_loss or limit.quantity not in ("annual_life_loss", "fn_line")
        ),
        warnings=messages(notices),
        notices=notices,
    )
