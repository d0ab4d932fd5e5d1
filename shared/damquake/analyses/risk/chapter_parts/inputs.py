"""What a dam's risk was computed from, so that a reviewer can follow it."""

from collections.abc import Iterable

from damquake.analyses.risk.keys.fragility import EventChance, FailureEvent
from damquake.analyses.risk.keys.losses import LossEstimate
from damquake.analyses.risk.keys.modes import FailureMode
from damquake.analyses.risk.numerics.loads import load_unit
from damquake.analyses.risk.results import DamRisk
from damquake.analyses.risk.schema import Dam
from damquake.report.chapter import Chapter
from damquake.report.wording import listed
from damquake.schema.uncertain import Numbers


def _value(given: float | Numbers | None) -> str:
    if isinstance(given, Numbers):
        return " or ".join(f"{branch.value:,.10g} [{branch.weight:g}]" for branch in given.branches)
    return f"{given:,.10g}"


def _pairs(keys: Iterable[float], values: Iterable[float], unit: str) -> str:
    pairs = zip(keys, values, strict=True)
    return ", ".join(f"{value:,.10g} at {key:g} {unit}" for key, value in pairs)


def _chance(given: EventChance, unit: str) -> str:
    uncertainty = f", beta U {_value(given.beta_u)}" if given.beta_u else ""
    if given.table:
        return _pairs(given.table.load, given.table.probability, unit) + uncertainty
    if given.analyses:
        return f"fitted to {sum(given.analyses.runs_at_each):,} analyses{uncertainty}"
    if given.median is None:
        return f"probability {_value(given.probability)}"
    return f"median {_value(given.median)} {unit}, beta R {_value(given.beta_r)}{uncertainty}"


def _event(event: FailureEvent, unit: str) -> str:
    if event.by_pool:
        return "; ".join(f"pool {row.pool_m:g} m: {_chance(row, unit)}" for row in event.by_pool)
    if slope := event.displacement:
        room = f"crest {_value(slope.crest_m)}" if slope.crest_m is not None else ""
        magnitudes = ", ".join(
            f"{magnitude.mag:g} [{magnitude.share:g}]" for magnitude in slope.mags
        )
        return (
            f"{slope.model}, ky {_value(slope.yield_coefficient)}, Ts {slope.period_s:g} s, "
            f"beta U {slope.beta_u:g}, magnitudes {magnitudes or 'of the deaggregation'}; "
            f"{room or f'freeboard {_value(slope.freeboard_m)}'} m, least freeboard "
            f"{_value(slope.least_freeboard_m)} m, settlement ratio "
            f"{_value(slope.settlement_ratio)}"
        )
    return _chance(event, unit)


def _loss(given: LossEstimate, unit: str) -> str:
    if given.values:
        text = _pairs(given.pool_m or given.load, given.values, "m" if given.pool_m else unit)
    else:
        text = _value(given.value)
    text += "" if given.low is None else f" ({_value(given.low)} to {_value(given.high)})"
    text += f", beta {given.beta:g}" if given.beta else ""
    return f"{given.exposure}: {text}" if given.exposure else text


def _mode_rows(mode: FailureMode) -> Iterable[tuple[str, str]]:
    unit = load_unit(mode.load)
    yield "Load", mode.load
    for number, event in enumerate(mode.events, 1):
        yield f"Event: {event.name or number}", _event(event, unit)
    for path in mode.paths:
        yield "Path to a breach", listed([*path.events, *(f"not {name}" for name in path.unless)])
    for kind in ("life_loss", "economic_loss"):
        for key in (kind, f"{kind}_without_failure"):
            if estimates := getattr(mode, key):
                label = key.replace("_", " ").capitalize()
                yield label, "; ".join(_loss(estimate, unit) for estimate in estimates)
    yield "Individual fatality", f"{mode.individual_fatality:g}"


def fits_table(out: Chapter, dam: DamRisk) -> None:
    out.table(
        f"Fragilities of {dam.name} fitted by maximum likelihood, with standard errors.",
        ["Event", "Analyses", "Failed", "Median", "Error of ln median", "Beta", "Error of beta"],
        (
            [
                fit.name,
                fit.runs,
                fit.failures,
                fit.median,
                fit.ln_median_error,
                fit.beta,
                fit.beta_error,
            ]
            for fit in dam.fits
        ),
        file="risk_fragility_fits.csv",
    )


def inputs_table(out: Chapter, name: str, dam: Dam) -> None:
    rows = []
    if dam.hazard:
        origins = listed([file.origin or "curves written in the study" for file in dam.hazard])
        rows.append(("All modes", "Hazard", origins))
    if dam.exposure:
        cases = ", ".join(f"{case} {fraction:g}" for case, fraction in dam.exposure.items())
        rows.append(("All modes", "Exposure", cases))
    owners = [("", dam.modes, dam.reservoir)]
    owners += [
        (f" ({alternative.name})", alternative.modes, alternative.reservoir)
        for alternative in dam.alternatives
    ]
    for suffix, modes, pool in owners:
        if pool:
            curve = _pairs(pool.level_m, pool.fraction_exceeded, "m")
            rows.append((f"All modes{suffix}", "Time that the pool is higher", curve))
        for mode in modes:
            rows += [(mode.name + suffix, *row) for row in _mode_rows(mode)]
    for alternative in dam.alternatives:
        if alternative.without_modes:
            rows.append((alternative.name, "Removes", listed(alternative.without_modes)))
        if alternative.life_loss_factor != 1:
            rows.append(
                (alternative.name, "Factor on life loss", f"{alternative.life_loss_factor:g}")
            )
    caption = f"Inputs to the risk of {name}. Weights are in square brackets."
    out.table(caption, ["Mode", "Item", "Value"], rows, file="manifest.json")
