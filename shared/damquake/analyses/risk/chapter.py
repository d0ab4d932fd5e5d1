"""Risk: FERC R20.12 and R20.13."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from damquake.analyses.risk import figures as risk_figures
from damquake.analyses.risk.chapter_parts import contributions as risk_contributions
from damquake.analyses.risk.chapter_parts import totals as risk_totals
from damquake.analyses.risk.chapter_parts.design import design_tables, target_table
from damquake.analyses.risk.chapter_parts.inputs import fits_table, inputs_table
from damquake.analyses.risk.chapter_parts.wording import rare
from damquake.analyses.risk.results import DamRisk, RiskResults
from damquake.analyses.risk.schema import Dam, RiskSection
from damquake.report.chapter import DETAILED_SITES, Chapter

if TYPE_CHECKING:
    from damquake.study import StudyResults


def chapter(results: StudyResults) -> Chapter:
    risk, section = results.risk, results.study.risk
    assert risk is not None and section is not None
    out = Chapter("Risk")
    out.paragraph(
        "These are estimates of the risk from earthquakes alone, through the failure modes that "
        "the study describes. They inform a decision; a result within a limit does not show that "
        "a dam is safe, nor that its risk is as low as reasonably practicable."
    )
    if results.site_response is not None:
        out.paragraph("The study's own hazard of shaking is that at the surface of the soil.")
    assessed = [dam for dam in risk.dams if dam.cases]
    if len(assessed) > 1:
        _portfolio(out, risk, assessed, section)
    if assessed and not section.limits:
        out.paragraph("The study gives no limits of tolerable risk, so the charts show none.")
    target_table(out, risk.dams)
    if len(risk.dams) > DETAILED_SITES:
        out.paragraph(
            f"Details follow for the first {DETAILED_SITES} of {len(risk.dams):,} dams. The tables "
            "in the results folder cover all of them."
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
    exceeded = sum(limit.ratio > 1 for limit in case.limits)
    return [
        rank,
        dam.name,
        rare(case.total.annual_failure_probability[0]),
        rare(case.total.annual_life_loss[0]),
        case.total.life_loss_per_failure,
        max(case.modes, key=lambda mode: getattr(mode, key)[0]).name,
        f"{exceeded} of {len(case.limits)}" if case.limits else "none checked",
    ]


def _dam(out: Chapter, dam: DamRisk, given: Dam, section: RiskSection) -> None:
    case = dam.cases[0]
    risk_totals.key_numbers(out, dam)
    risk_totals.modes_table(out, dam)
    out.paragraph(risk_totals.combination_text(case, given))
    if len(dam.statistics) > 1:
        risk_totals.fractiles_table(out, dam, section)
    risk_totals.limits_table(out, dam, section)
    if case.total.life_loss_per_failure > 0:
        risk_figures.fn_point_chart(out, dam, section)
        risk_figures.fn_curve_chart(out, dam, section)
    risk_totals.alternatives_table(out, dam, section)
    risk_contributions.load_range_tables(out, dam)
    risk_contributions.pool_range_table(out, dam)
    risk_figures.fragility_figure(out, dam)
    fits_table(out, dam)
    inputs_table(out, dam.name, given)
