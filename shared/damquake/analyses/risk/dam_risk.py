"""Computes everything that a study asks about one dam."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.risk.building import dam_models, sliding_masses
from damquake.analyses.risk.dam_checks import dam_problems
from damquake.analyses.risk.design_levels import design_by_hadjian, target_motion
from damquake.analyses.risk.keys.fragility import DynamicAnalyses
from damquake.analyses.risk.keys.limits import RiskLimit
from damquake.analyses.risk.numerics.assessment import Questions, assess
from damquake.analyses.risk.numerics.displacement_hazard import displacement_hazard
from damquake.analyses.risk.numerics.fitting import fit_lognormal
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, LoadHazard
from damquake.analyses.risk.numerics.tolerability import Limit, annuity, benefit
from damquake.analyses.risk.results import (
    EXISTING,
    AlternativeBenefit,
    CaseRisk,
    DamRisk,
    FragilityFit,
)
from damquake.analyses.risk.schema import DEFAULT_RANGES_YR, Dam, RiskSettings
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.notices import Notice, caution, messages, note


def _curves(dam: Dam, hazards: Mapping[str, LoadHazard]) -> dict[str, LoadCurve]:
    """The checked hazard curve of each load that the dam names."""
    curves = {}
    for load, key in dam.loads().items():
        with errors_at(key):
            if load not in hazards:
                raise InputError(f"there is no hazard curve of {load}. Give one.")
            curves[load] = LoadCurve.of(hazards[load])
            hazards[load].check()
    shaking = {hazards[load].branch_weights for load in curves if load != FAULT_DISPLACEMENT}
    if len(shaking - {()}) > 1:
        raise InputError(
            "the measures of shaking have different end branches. Give them the same ones."
        )
    return curves


def _limit(given: RiskLimit) -> Limit:
    if line := given.fn_line:
        return Limit(given.name, "fn_line", line.annual_rate, line.life_loss)
    return Limit(given.name, given.quantity, (getattr(given, given.quantity),))


def _range_rates(dam: Dam, curves: Mapping[str, LoadCurve]) -> tuple[float, ...]:
    """The falling annual rates at which the table of contributions divides the load."""
    ranges = dam.load_ranges
    if ranges and ranges.imt:
        curve = curves[ranges.imt]
        rates = [curve.rate(level) for level in ranges.levels if not curve.has_ended_at(level)]
        if not all(1e-100 < rate < 1e20 for rate in rates) or (ranges.levels and not rates):
            raise InputError(
                f"a level is far outside the hazard curve of {ranges.imt}. Check its unit.",
                key="load_ranges.levels",
            )
        return tuple(dict.fromkeys(rates))
    return tuple(1 / years for years in (ranges.return_periods_yr if ranges else DEFAULT_RANGES_YR))


def _fits(dam: Dam) -> Iterator[FragilityFit]:
    """The fitted fragilities. A mode that an alternative leaves unchanged is reported once."""
    seen = set()
    for case in dam.cases():
        for key, mode in case.modes.items():
            for number, event in enumerate(mode.events if key not in seen else (), 1):
                name = f"{mode.name}, {event.name or f'event {number}'}"
                name += "" if case.name == EXISTING else f" ({case.name})"
                rows: list[tuple[str, DynamicAnalyses | None]] = [(name, event.analyses)]
                rows += [(f"{name}, pool {row.pool_m:g} m", row.analyses) for row in event.by_pool]
                for label, given in rows:
                    if given:
                        fit = fit_lognormal(given.load, given.runs_at_each, given.failures)
                        yield replace(fit, name=label)
            seen.add(key)


def _benefits(
    dam: Dam, cases: Sequence[CaseRisk], settings: RiskSettings
) -> Iterator[AlternativeBenefit]:
    for alternative, case in zip(dam.alternatives, cases[1:], strict=True):
        cost = alternative.annual_cost
        if alternative.capital_cost:
            assert alternative.discount_rate is not None and alternative.service_life_yr is not None
            cost += annuity(
                alternative.capital_cost, alternative.discount_rate, alternative.service_life_yr
            )
        yield benefit(
            alternative.name, cases[0].total, case.total, cost, settings.value_of_statistical_life
        )


def _omissions(dam: Dam, hazards: Mapping[str, LoadHazard], asked: Questions) -> Iterator[Notice]:
    """Notices about what was asked for but cannot be computed from the inputs."""
    loads = dict.fromkeys(mode.load for case in dam.cases() for mode in case.modes.values())
    if asked.samples and (certain := [load for load in loads if not hazards[load].branch_weights]):
        yield caution(
            "hazard-uncertainty-left-out",
            f"only the mean hazard of {', '.join(certain)} is known, so the fractiles and the "
            "confidence leave out its uncertainty.",
        )
    if dam.modes and not dam.modes[0].life_loss:
        for limit in asked.limits:
            if limit.quantity in ("annual_life_loss", "fn_line"):
                yield caution(
                    "limit-not-checked",
                    f"'{limit.name}' is not checked, as the modes have no life_loss.",
                )


def assess_dam(
    dam: Dam, given: Sequence[LoadHazard], settings: RiskSettings, site: str = ""
) -> DamRisk:
    """The risk of a dam and its alternatives, its displacement curves and its design levels.

    `given` has the hazard of every load that the dam names. The keys of errors are relative to the
    dam.
    """
    if problems := dam_problems(dam):
        raise InputError(problems)
    hazards = {hazard.imt: hazard for hazard in given}
    curves = _curves(dam, hazards)
    asked = Questions(
        settings.fractiles if settings.samples else (),
        settings.samples,
        settings.seed,
        tuple(map(_limit, settings.limits)),
        _range_rates(dam, curves),
    )
    displacements, cases, targets, designs = [], [], [], []
    for key, name, slope, load in dam.sliding_masses():
        with errors_at(key):
            masses = sliding_masses(slope, hazards[load])
            curve = displacement_hazard(
                name, curves[load], masses, np.array(settings.displacements_cm, float)
            )
        displacements.append(replace(curve, site=site, model=slope.model))
    for index, case in enumerate(dam.cases()):
        with errors_at(f"alternatives[{index - 1}]" if index else "modes"):
            cases.append(assess(case.name, dam_models(dam, case, hazards), hazards, asked))
    for index, target in enumerate(dam.targets):
        with errors_at(f"targets[{index}]"):
            targets.append(target_motion(target, hazards[target.imt], site))
    for index, design in enumerate(dam.hadjian):
        with errors_at(f"hadjian[{index}]"):
            designs.append(design_by_hadjian(design, hazards.get(design.imt), site))

    notices = [*_omissions(dam, hazards, asked), *(cases[0].notices if cases else ())]
    notices += [
        notice.prefixed(f"with {case.name}, ")
        for case in cases[1:]
        for notice in case.notices
        if notice not in notices
    ]
    notices += [notice for slope in displacements for notice in slope.notices]
    notices += [
        notice.prefixed(f"for {target.name}, ") for target in targets for notice in target.notices
    ]
    notices += [
        notice.prefixed(f"for {design.name}, ") for design in designs for notice in design.notices
    ]
    if (ranges := dam.load_ranges) and ranges.imt:
        for level in filter(curves[ranges.imt].has_ended_at, ranges.levels):
            message = (
                f"no load of {ranges.imt} reaches {level:g}, so no range of loads starts there."
            )
            notices.append(note("load-range-above-every-load", message))
    return DamRisk(
        name=dam.name or site or "Dam",
        site=site,
        statistics=("mean", *(f"fractile-{fractile:g}" for fractile in asked.fractiles)),
        cases=tuple(cases),
        benefits=tuple(_benefits(dam, cases, settings)),
        fits=tuple(_fits(dam)),
        displacements=tuple(displacements),
        targets=tuple(targets),
        designs=tuple(designs),
        warnings=messages(notices),
        notices=tuple(replace(notice, site=site) for notice in dict.fromkeys(notices)),
    )
