"""Risk: FERC R20.12 and R20.13."""

import math
from collections.abc import Sequence

from damquake.report import risk_figures
from damquake.report.chapter import DETAILED_SITES, Chapter
from damquake.report.risk_design import design_tables, target_table
from damquake.report.risk_inputs import inputs_table
from damquake.report.wording import NO_VALUE, number
from damquake.risk.loads import load_unit
from damquake.risk.risk_results import TOTAL, CaseRisk, DamRisk, LoadRangeRisk, RiskResults
from damquake.study.results import StudyResults
from damquake.study.risk import Dam, RiskSection

_COMBINATIONS = {
    "common_cause": "shared among the modes in proportion to their chances (common cause)",
    "competing": "given to the mode that fails at the lowest load (competing)",
    "joint": "given to the deadliest of the modes that fail (joint)",
}
_QUANTITIES = {
    "annual_failure_probability": "Annual failure probability",
    "annual_life_loss": "Annualised life loss",
    "individual_risk": "Individual risk",
    "annual_economic_loss": "Annualised economic loss",
}


def _rare(value: float) -> str:
    """Always with an exponent, so that a column can be compared at a glance."""
    if math.isnan(value) or not value:
        return number(value)
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _percent(share: float) -> str:
    """Never rounded up to certainty."""
    if math.isnan(share):
        return NO_VALUE
    return f"{min(share, 0.999) if share < 1 - 1e-9 else 1:.1%}"


def chapter(results: StudyResults) -> Chapter:
    risk, section = results.risk, results.study.risk
    assert risk is not None and section is not None
    out = Chapter("Risk")
    out.paragraph(
        "These are estimates of the risk from earthquakes alone, through the failure modes that "
        "the study describes. They inform a decision; a result within a limit does not show that "
        "a dam is safe, nor that its risk is as low as reasonably practicable."
    )
    assessed = [dam for dam in risk.dams if dam.cases]
    if len(assessed) > 1:
        _portfolio(out, risk, assessed, section)
    if assessed and not section.limits:
        out.paragraph("The study gives no limits of tolerable risk, so the charts show none.")
    target_table(out, risk.dams)
    if len(risk.dams) > DETAILED_SITES:
        out.paragraph(
            f"Details follow for the first {DETAILED_SITES} of {len(risk.dams):,} dams. The tables "
            "of the results folder hold them all."
        )
    given = {dam.name or dam.site: dam for dam in section.dams}
    for dam in risk.dams[:DETAILED_SITES]:
        if dam.cases or dam.displacements or dam.designs:
            out.heading(dam.name)
        if dam.cases:
            _dam(out, dam, given.get(dam.name, section), section)
        if dam.displacements:
            risk_figures.displacement_figure(out, dam)
        design_tables(out, dam)
        for warning in dam.warnings:
            out.paragraph(f"{dam.name}: {warning}", alert=True)
    return out


def _portfolio(
    out: Chapter, risk: RiskResults, dams: Sequence[DamRisk], section: RiskSection
) -> None:
    by_lives = risk.ranked_by == "annual_life_loss"
    out.table(
        f"Dams ranked by mean {'annualised life loss' if by_lives else 'failure rate'}.",
        [
            "Rank",
            "Dam",
            "Failure probability (1/yr)",
            "Life loss (lives/yr)",
            "N (lives)",
            "Leading mode",
            "Limits that the mean exceeds",
        ],
        (_ranking_row(rank, dam, by_lives) for rank, dam in enumerate(dams, 1)),
        file="risk_ranking.csv",
        summary=True,
    )
    if by_lives:
        risk_figures.portfolio_chart(out, dams, section)


def _ranking_row(rank: int, dam: DamRisk, by_lives: bool) -> list[str | float]:
    case = dam.cases[0]
    key = "annual_life_loss" if by_lives else "annual_failure_rate"
    return [
        rank,
        dam.name,
        _rare(case.total.annual_failure_probability[0]),
        _rare(case.total.annual_life_loss[0]),
        case.total.life_loss_per_failure,
        max(case.modes, key=lambda mode: getattr(mode, key)[0]).name,
        f"{sum(limit.ratio > 1 for limit in case.limits)} of {len(case.limits)}",
    ]


def _dam(out: Chapter, dam: DamRisk, given: Dam, section: RiskSection) -> None:
    case = dam.cases[0]
    _key_numbers(out, dam)
    _modes_table(out, dam)
    out.paragraph(_combination(case, given))
    if len(dam.statistics) > 1:
        _fractiles_table(out, dam, section)
    _limits_table(out, dam, section)
    if case.total.life_loss_per_failure > 0:
        risk_figures.fn_point_chart(out, dam, section)
        risk_figures.fn_curve_chart(out, dam, section)
    _alternatives_table(out, dam, section)
    _load_ranges_table(out, dam)
    out.table(
        f"Mean risk of {dam.name} by reservoir level.",
        ["Pool (m)", "Fraction of time", "Failure rate (1/yr)", "Life loss (lives/yr)"],
        (
            [
                f"{row.level_from_m:g} to {row.level_to_m:g}",
                row.fraction_of_time,
                _rare(row.annual_failure_rate),
                _rare(row.annual_life_loss),
            ]
            for row in case.pool_ranges
        ),
        file="risk_pool_ranges.csv",
    )
    risk_figures.fragility_figure(out, dam)
    out.table(
        f"Fragilities of {dam.name} fitted by maximum likelihood, with standard errors.",
        ["Event", "Analyses", "Failed", "Median", "Error of ln median", "Beta", "Error of beta"],
        (
            [f.name, f.runs, f.failures, f.median, f.ln_median_error, f.beta, f.beta_error]
            for f in dam.fits
        ),
        file="risk_fragility_fits.csv",
    )
    inputs_table(out, dam.name, given)


def _key_numbers(out: Chapter, dam: DamRisk) -> None:
    case = dam.cases[0]
    for key, unit in (("annual_failure_probability", ""), ("annual_life_loss", "lives/yr")):
        if not math.isnan(mean := getattr(case.total, key)[0]):
            limits = [limit for limit in case.limits if limit.quantity == key]
            out.key_number(
                f"Mean {_QUANTITIES[key].lower()}",
                _rare(mean),
                unit,
                note="; ".join(
                    f"{'Above' if each.ratio > 1 else 'Not above'} the limit of {each.limit:g}"
                    for each in limits
                ),
                site=dam.name,
                alert=any(limit.ratio > 1 for limit in limits),
            )
    for limit in case.limits:
        if limit.ratio > 1 and limit.quantity in ("individual_risk", "fn_line"):
            out.key_number(limit.name, limit.ratio, "times the limit", site=dam.name, alert=True)


def _modes_table(out: Chapter, dam: DamRisk) -> None:
    case = dam.cases[0]
    out.table(
        f"Mean annual risk of {dam.name} by failure mode. Alone is a mode's failure rate if there "
        "were no other; beyond is the share of its failures from outside the hazard curve.",
        [
            "Mode",
            "Load",
            "Failure probability",
            "N (lives)",
            "Life loss",
            "Individual risk",
            "Economic loss",
            "Alone",
            "Beyond",
        ],
        (
            [
                part.name,
                part.imt,
                _rare(part.annual_failure_probability[0]),
                part.life_loss_per_failure,
                _rare(part.annual_life_loss[0]),
                _rare(part.individual_risk[0]),
                part.annual_economic_loss[0],
                _rare(part.unadjusted_failure_rate),
                _percent(part.share_below_curve + part.share_above_curve),
            ]
            for part in (*case.modes, case.total)
        ),
        file="risk.csv",
    )


def _combination(case: CaseRisk, given: Dam) -> str:
    text = (
        "Modes are taken to be independent, given the load and the pool, and a failure is "
        f"{_COMBINATIONS[given.combination]}. Whatever their dependence, the mean failure rate "
        f"lies between {_rare(case.lower_bound_rate)} and {_rare(case.upper_bound_rate)} a year "
        "(the unimodal bounds)."
    )
    if case.total.imt:
        return text
    if given.between_measures == "same_return_period":
        return text + (
            " All loads are taken to reach the same return period in the same earthquake. Of all "
            "the ways in which they could be related, this gives the lowest total."
        )
    return text + (
        " Modes on different loads are added, as if no earthquake strained both, which errs on "
        "the high side. If all loads reached the same return period together, the rate would be "
        f"{_rare(case.same_return_period_rate)}."
    )


def _fractiles_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    total = dam.cases[0].total
    out.table(
        f"Uncertainty of the total risk of {dam.name}, from {section.samples:,} samples of the "
        "hazard's logic tree, the fragilities and the losses.",
        ["Quantity", "Mean", *(f"{100 * fractile:g}%" for fractile in section.fractiles)],
        (
            [label, *map(_rare, getattr(total, key))]
            for key, label in _QUANTITIES.items()
            if not math.isnan(getattr(total, key)[0])
        ),
        file="risk.csv",
    )


def _limits_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    sources = {limit.name: limit.source for limit in section.limits}
    out.table(
        f"{dam.name} beside the study's limits. Confidence is the share of the samples that do "
        "not exceed the limit. An FN line is shown where the mean curve is highest against it.",
        ["Case", "Limit", "Source", "Value", "Mean", "Mean is", "Confidence"],
        (
            [
                case.name,
                each.name + f", at N = {number(each.at_life_loss)}" * (each.at_life_loss > 0),
                sources[each.name],
                _rare(each.limit),
                _rare(each.mean),
                "above" if each.ratio > 1 else "not above",
                _percent(each.confidence),
            ]
            for case in dam.cases
            for each in case.limits
        ),
        file="risk_limits.csv",
    )


def _alternatives_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    money = f" Money is in {section.currency}." if section.currency else ""
    out.table(
        f"Alternatives for {dam.name}, for the ALARP argument; all values are annual means. The "
        "adjusted cost is net of the economic loss avoided, and disproportion is that over the "
        f"value of a statistical life.{money}",
        [
            "Alternative",
            "Failure probability",
            "Life loss",
            "Lives saved",
            "Cost",
            "Loss avoided",
            "Cost per life saved",
            "Adjusted",
            "Disproportion",
        ],
        (
            [
                each.name,
                _rare(case.total.annual_failure_probability[0]),
                _rare(case.total.annual_life_loss[0]),
                _rare(each.life_loss_reduction),
                each.annual_cost,
                each.economic_loss_reduction,
                each.cost_per_life_saved,
                each.adjusted_cost_per_life_saved,
                each.disproportion,
            ]
            for each, case in zip(dam.benefits, dam.cases[1:], strict=True)
        ),
        file="risk_alternatives.csv",
    )


def _span(low: float, high: float, form: str) -> str:
    if math.isnan(low):
        return NO_VALUE
    if high == math.inf:
        return f"above {low:{form}}"
    return f"{low:{form}} to {high:{form}}" if low else f"below {high:{form}}"


def _load_range_row(row: LoadRangeRisk) -> list[str | float]:
    levels = _span(row.level_from, row.level_to, ".3g")
    return [
        _span(row.return_period_from_yr, row.return_period_to_yr, ",.0f"),
        f"{levels} {load_unit(row.imt)}" if row.imt else levels,
        _rare(row.annual_rate_of_load),
        _rare(row.conditional_probability),
        _rare(row.annual_failure_rate),
        row.life_loss_per_failure,
        _rare(row.annual_life_loss),
        _percent(row.share_of_failure_rate),
        _percent(row.share_of_life_loss),
    ]


def _load_ranges_table(out: Chapter, dam: DamRisk) -> None:
    case = dam.cases[0]
    for part in (case.total, *case.modes) if len(case.modes) > 1 else case.modes:
        what = "all modes" if part.name == TOTAL else part.name
        out.table(
            f"Mean risk of {dam.name} by load range: {what}. Shares are of the dam's total.",
            [
                "Return period (yr)",
                part.imt or "Load",
                "Rate of load",
                "Chance of failure",
                "Failure rate",
                "N (lives)",
                "Life loss",
                "Share of failures",
                "Share of life loss",
            ],
            (_load_range_row(row) for row in case.load_ranges if row.mode == part.name),
            file="risk_load_ranges.csv",
        )
