"""Turns a dam as the study describes it into the models that are integrated."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from damquake.analyses.risk.keys.fragility import EventChance, FailureEvent, SlidingSlope
from damquake.analyses.risk.keys.losses import LossEstimate
from damquake.analyses.risk.keys.modes import FailureMode
from damquake.analyses.risk.numerics import consequences, fragility
from damquake.analyses.risk.numerics.consequences import Consequence, ExposureLoss, Loss
from damquake.analyses.risk.numerics.dam_model import DamModel, Event, Mode, Path
from damquake.analyses.risk.numerics.displacement import LossOfFreeboard, SlidingMass, regression
from damquake.analyses.risk.numerics.fitting import fit_lognormal
from damquake.analyses.risk.numerics.loads import LoadHazard, MagnitudesByRate
from damquake.analyses.risk.numerics.reservoir import DurationCurve
from damquake.analyses.risk.schema import Dam, DamCase, shared_names
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.schema.base import Section
from damquake.schema.branching import BranchSets, Choices, together
from damquake.schema.uncertain import Numbers, number
from damquake.weights import normalised

MAX_SHARED_BRANCHES = 64
"""Each shared branch is integrated separately, so their number is limited to bound the run time."""
MAX_EVENT_BRANCHES = 1000

_Part = TypeVar("_Part", bound=Section)


class _Choices:
    """Sorts the weighted alternatives of a dam into shared ones and local ones.

    An alternative that belongs to one event or loss is averaged within it. One that several of them
    share makes them dependent, so the whole dam is integrated once for each of its branches.
    """

    def __init__(self, parts: Sequence[Section]) -> None:
        self._sets = BranchSets()
        uses = Counter(name for part in parts for name in shared_names(part))
        self._shared: dict[int, int] = {}
        for part in parts:
            for _, parameter in part.walk():
                if (
                    isinstance(parameter, Numbers)
                    and parameter.shared
                    and uses[parameter.shared] > 1
                ):
                    weights = [branch.weight for branch in parameter.branches]
                    (index,) = self._sets.options(
                        "", [""] * len(weights), weights, parameter.shared
                    )[0]
                    self._shared[index] = len(weights)
        if math.prod(self._shared.values()) > MAX_SHARED_BRANCHES:
            raise InputError(
                f"the shared alternatives make more than {MAX_SHARED_BRANCHES} branches of the "
                "dam. Remove some that matter little.",
                key="modes",
            )

    def shared_branches(self) -> Iterator[tuple[float, Choices]]:
        """The weight and the choices of every combination of the shared alternatives."""
        for taken in itertools.product(*map(range, self._shared.values())):
            choices = dict(zip(self._shared, taken, strict=True))
            yield self._sets.weight(choices), choices

    def variants(self, part: _Part, shared: Choices) -> list[tuple[float, _Part]]:
        """The weighted versions of an event or loss that agree with the shared choices."""
        variants = [
            (self._sets.weight({k: v for k, v in choices.items() if k not in shared}), variant)
            for choices, variant in self._sets.variants(part, "")
            if together(choices, shared) is not None
        ]
        if len(variants) > MAX_EVENT_BRANCHES:
            raise InputError(
                f"an event has more than {MAX_EVENT_BRANCHES:,} branches. Tie some of its "
                "alternatives together with shared, or use beta_u.",
                key="modes",
            )
        return variants


def _sliding_mass(slope: SlidingSlope, hazard: LoadHazard) -> SlidingMass:
    magnitudes = hazard.deaggregation
    if slope.mags:
        shares = np.array([normalised([magnitude.share for magnitude in slope.mags])])
        given = np.array([magnitude.mag for magnitude in slope.mags])
        magnitudes = MagnitudesByRate(np.ones(1), given, shares)
    if magnitudes is None:
        raise InputError(f"the hazard of {hazard.imt} has no deaggregation. Give mags.")
    model = regression(slope.model, number(slope.yield_coefficient), slope.period_s)
    return SlidingMass(model, magnitudes, slope.beta_u)


def sliding_masses(slope: SlidingSlope, hazard: LoadHazard) -> list[tuple[float, SlidingMass]]:
    """One sliding mass for each alternative yield coefficient, with its weight."""
    own = SlidingSlope(**{key: getattr(slope, key) for key in SlidingSlope.model_fields})
    return [
        (weight, _sliding_mass(variant, hazard))
        for weight, variant in _Choices(()).variants(own, {})
    ]


def _chance(given: EventChance) -> fragility.Fragility:
    beta_u = number(given.beta_u)
    if given.probability is not None:
        return fragility.Constant(number(given.probability))
    if table := given.table:
        return fragility.Tabulated(table.load, table.probability, beta_u, table.interpolation)
    if analyses := given.analyses:
        fit = fit_lognormal(analyses.load, analyses.runs_at_each, analyses.failures)
        beta_u = math.hypot(beta_u, fit.ln_median_error * analyses.count_fit_error)
        return fragility.Lognormal((fit.median,), (fit.beta,), (beta_u,))
    return fragility.Lognormal((number(given.median),), (number(given.beta_r),), (beta_u,))


def _fragility(event: FailureEvent, hazard: LoadHazard) -> fragility.Fragility:
    if event.by_pool:
        pool_m = tuple(row.pool_m for row in event.by_pool)
        return fragility.by_pool(pool_m, tuple(map(_chance, event.by_pool)))
    if slope := event.displacement:
        mass, ratio = _sliding_mass(slope, hazard), number(slope.settlement_ratio)
        least_m = number(slope.least_freeboard_m)
        if slope.crest_m is None:
            return LossOfFreeboard(mass, ratio, number(slope.freeboard_m) - least_m, 0.0)
        return LossOfFreeboard(mass, ratio, slope.crest_m - least_m)
    return _chance(event)


def _loss(variants: Sequence[tuple[float, LossEstimate]], factor: float) -> Loss:
    first = variants[0][1]
    values = sorted(
        (factor * (1.0 if estimate.values else number(estimate.value)), weight)
        for weight, estimate in variants
    )
    amount: consequences.Amount = consequences.Alternatives(*map(tuple, zip(*values, strict=True)))
    if first.beta:
        amount = consequences.LognormalAmount(values[0][0], first.beta)
    elif first.low is not None and first.high is not None:
        amount = consequences.Triangular(factor * first.low, values[0][0], factor * first.high)
    return Loss(amount, first.values, first.pool_m, first.load)


def _consequence(
    dam: Dam, mode: FailureMode, kind: str, choices: _Choices, shared: Choices, factor: float = 1.0
) -> Consequence:
    def loss(key: str, case: str) -> Loss:
        for estimate in getattr(mode, key):
            if estimate.exposure in (None, case):
                return _loss(choices.variants(estimate, shared), factor)
        return consequences.NO_LOSS

    if not getattr(mode, kind):
        return Consequence()
    exposure = dam.exposure or {"": 1.0}
    return Consequence(
        tuple(
            ExposureLoss(fraction, loss(kind, case), loss(f"{kind}_without_failure", case))
            for case, fraction in zip(exposure, normalised(list(exposure.values())), strict=True)
        )
    )


def mean_incremental_loss(
    dam: Dam, mode: FailureMode, kind: str, at: fragility.Conditions
) -> list[Floats]:
    """The mean loss with failure minus the loss without it: one [pool, load] per exposure case."""
    return [case.mean(at) for case in _consequence(dam, mode, kind, _Choices(()), {}).cases]


def dam_models(dam: Dam, case: DamCase, hazards: Mapping[str, LoadHazard]) -> list[DamModel]:
    """One model for each branch of the alternatives that several events or losses share."""
    parts = [
        part
        for mode in case.modes.values()
        for _, part in mode.walk()
        if isinstance(part, FailureEvent | LossEstimate)
    ]
    choices = _Choices(parts)

    def event(given: FailureEvent, load: str, shared: Choices) -> Event:
        weights, variants = zip(*choices.variants(given, shared), strict=True)
        return Event(tuple(_fragility(variant, hazards[load]) for variant in variants), weights)

    def mode(given: FailureMode, shared: Choices) -> Mode:
        place = [tree_event.name for tree_event in given.events].index
        paths = [
            Path(tuple(map(place, path.events)), tuple(map(place, path.unless)))
            for path in given.paths
        ]
        return Mode(
            given.name,
            given.load,
            tuple(event(tree_event, given.load, shared) for tree_event in given.events),
            tuple(paths) or (Path(tuple(range(len(given.events)))),),
            _consequence(dam, given, "life_loss", choices, shared, case.life_loss_factor),
            _consequence(dam, given, "economic_loss", choices, shared),
            given.individual_fatality,
        )

    pool = case.reservoir
    reservoir = (
        DurationCurve(pool.level_m, pool.fraction_exceeded, pool.interpolation) if pool else None
    )
    return [
        DamModel(
            tuple(mode(given_mode, shared) for given_mode in case.modes.values()),
            reservoir,
            dam.combination,
            dam.between_measures,
            weight,
        )
        for weight, shared in choices.shared_branches()
    ]
