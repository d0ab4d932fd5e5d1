"""Mistakes in a dam that show only when its parts are put together."""

from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.risk.building import mean_incremental_loss
from damquake.analyses.risk.keys.fragility import EventChance
from damquake.analyses.risk.keys.losses import LossEstimate
from damquake.analyses.risk.keys.modes import LOSS_KINDS, FailureMode
from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, load_unit
from damquake.analyses.risk.schema import Dam, DamCase
from damquake.errors import Problem, suggest
from damquake.imt import PGA, PGV, period_s
from damquake.schema.uncertain import numbers_of

_ROUNDING_M = 1e-6
"""Levels that differ by less than this count as equal, as after a conversion from feet."""
_MOST_FREEBOARD_M = 200
"""A crest this far above the highest pool is taken for a mistake of datum or unit."""
_PERIOD_ALLOWANCE = 0.1
"""A sliding model may be driven by a period that differs from its own by this fraction."""
_LEAST_PERIOD_ALLOWANCE_S = 0.01
_MOST_LOAD = {PGA: 10.0, PGV: 1000.0, FAULT_DISPLACEMENT: 50.0}
"""Capacities above these (in g, cm/s and m) are far beyond any recorded load."""
_MOST_SA_G = 20.0


def dam_problems(dam: Dam) -> list[Problem]:
    """Every mistake in a dam. Their keys are relative to the dam."""
    problems = list(_driving_problems(dam))
    for case in dam.cases():
        for key, mode in case.modes.items():
            problems += _unit_problems(key, mode)
            own = [*_pool_problems(case, key, mode), *_exposure_problems(dam, key, mode)]
            problems += own or _increment_problems(dam, case, key, mode)
            problems += [
                Problem(
                    f"some modes have {kind} and some have none. Give it to all, even if 0.", key
                )
                for kind in LOSS_KINDS
                if bool(getattr(mode, kind)) != bool(getattr(dam.modes[0], kind))
            ]
    loads = [mode.load for mode in dam.modes]
    if dam.load_ranges and dam.load_ranges.imt not in (None, *loads):
        message = f"no mode has the load {dam.load_ranges.imt}. Name the load of one of the modes."
        problems.append(Problem(message, "load_ranges.imt"))
    return list(dict.fromkeys(problems))


def _driving_problems(dam: Dam) -> Iterator[Problem]:
    for key, _, slope, load in dam.sliding_masses():
        wanted = period_s(slope.driving_imt) or 0.0
        given = None if load == FAULT_DISPLACEMENT else period_s(load)
        allowance = max(_PERIOD_ALLOWANCE * wanted, _LEAST_PERIOD_ALLOWANCE_S) + 1e-9
        if given is None or abs(given - wanted) > allowance:
            yield Problem(
                f"{slope.model} with period_s {slope.period_s:g} is driven by "
                f"{slope.driving_imt}, not {load}. Give that imt, or one within a tenth of its "
                "period.",
                key,
            )


def _capacities(given: EventChance) -> list[float]:
    """The loads at which the event can occur. A fixed probability has none."""
    if table := given.table:
        return [load for load, chance in zip(table.load, table.probability, strict=True) if chance]
    if runs := given.analyses:
        return [load for load, failed in zip(runs.load, runs.failures, strict=True) if failed]
    return [] if given.median is None else numbers_of(given.median)


def _unit_problems(key: str, mode: FailureMode) -> Iterator[Problem]:
    """Capacities in cm/s2 or %g, read as g, would give a dam that never fails."""
    unit = load_unit(mode.load)
    for index, event in enumerate(mode.events):
        for runs in filter(None, (row.analyses for row in event.by_pool or (event,))):
            if runs.load_unit not in (None, unit) or not mode.load.startswith(runs.measure or ""):
                stated = " in ".join(filter(None, (runs.measure or "loads", runs.load_unit)))
                yield Problem(
                    f"its analyses are for {stated}, and the mode's load is {mode.load} in {unit}. "
                    "Make them agree.",
                    f"{key}.events[{index}]",
                )
        capacities = [load for row in event.by_pool or (event,) for load in _capacities(row)]
        if (least := min(capacities, default=0.0)) > _MOST_LOAD.get(mode.load, _MOST_SA_G):
            wrong_units = {"g": "cm/s2 or %g", "cm/s": "mm/s", "m": "cm or mm"}[unit]
            yield Problem(
                f"it needs {least:g} {unit} of {mode.load}, which is beyond any earthquake. Are "
                f"its loads in {wrong_units}? Give them in {unit}.",
                f"{key}.events[{index}]",
            )


def _span_problems(case: DamCase, pool_m: Sequence[float], key: str) -> Iterator[Problem]:
    if not pool_m:
        return
    if case.reservoir is None:
        yield Problem("it depends on the pool, and the dam has no reservoir. Add one.", key)
        return
    levels = case.reservoir.level_m
    if max(pool_m[0] - levels[0], levels[-1] - pool_m[-1]) > _ROUNDING_M:
        yield Problem(
            f"it is given from {pool_m[0]:.10g} to {pool_m[-1]:.10g} m, and the reservoir runs "
            f"from {levels[0]:.10g} to {levels[-1]:.10g} m. Add its values at those levels.",
            key,
        )


def _losses(mode: FailureMode) -> Iterator[tuple[str, tuple[LossEstimate, ...]]]:
    for kind in LOSS_KINDS:
        for name in (kind, f"{kind}_without_failure"):
            yield name, getattr(mode, name)


def _crest_problems(case: DamCase, crest_m: float, key: str) -> Iterator[Problem]:
    if case.reservoir is None:
        yield Problem("the dam has no reservoir. Add one, or give freeboard_m.", key)
    elif (highest_m := case.reservoir.level_m[-1]) > crest_m + _ROUNDING_M:
        yield Problem(
            f"the reservoir reaches {highest_m:.10g} m, above the crest. Check that both have one "
            "datum and unit, and end the duration curve at the crest.",
            key,
        )
    elif crest_m - highest_m > _MOST_FREEBOARD_M:
        yield Problem(
            f"the crest is {crest_m - highest_m:g} m above the highest pool. Check that both have "
            "one datum, in metres.",
            key,
        )


def _pool_problems(case: DamCase, key: str, mode: FailureMode) -> Iterator[Problem]:
    for index, event in enumerate(mode.events):
        place = f"{key}.events[{index}]"
        yield from _span_problems(case, [row.pool_m for row in event.by_pool], f"{place}.by_pool")
        if event.displacement and (crest_m := event.displacement.crest_m) is not None:
            yield from _crest_problems(case, crest_m, f"{place}.displacement.crest_m")
    for name, estimates in _losses(mode):
        for estimate in estimates:
            yield from _span_problems(case, estimate.pool_m, f"{key}.{name}")


def _exposure_problems(dam: Dam, key: str, mode: FailureMode) -> Iterator[Problem]:
    for name, estimates in _losses(mode):
        cases, place = [estimate.exposure for estimate in estimates], f"{key}.{name}"
        if cases in ([], [None]):
            continue
        if unknown := [case for case in cases if case and case not in dam.exposure]:
            fix = suggest(unknown[0], dam.exposure) if dam.exposure else "List it under exposure."
            yield Problem(f"'{unknown[0]}' is not an exposure case of the dam. {fix}", place)
        elif sorted(map(str, cases)) != sorted(dam.exposure):
            or_by_case = f", or one for each of {', '.join(dam.exposure)}" if dam.exposure else ""
            yield Problem(f"give a single estimate{or_by_case}.", place)


def _increment_problems(dam: Dam, case: DamCase, key: str, mode: FailureMode) -> list[Problem]:
    """Finds a loss that is larger without a failure than with one.

    Losses are linear between their tabulated points, so only those points need to be checked.
    """
    estimates = [estimate for _, of_kind in _losses(mode) for estimate in of_kind]
    loads = np.array([1.0, *(load for estimate in estimates for load in estimate.load)]) + 1e-300
    levels = case.reservoir.level_m if case.reservoir else (0.0,)
    pools = [levels[0], levels[-1], *(pool for estimate in estimates for pool in estimate.pool_m)]
    at = Conditions(np.log(loads), loads * 0, np.clip(pools, levels[0], levels[-1])[:, None])
    return [
        Problem(
            f"it is more than {kind} in some case, so a failure would reduce the loss. Correct one "
            "of them.",
            f"{key}.{kind}_without_failure",
        )
        for kind in LOSS_KINDS
        if any(increment.min() < -1e-9 for increment in mean_incremental_loss(dam, mode, kind, at))
    ]
