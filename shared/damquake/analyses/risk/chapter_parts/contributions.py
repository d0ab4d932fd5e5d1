"""The risk chapter's tables of what each range of load and of pool contributes."""

import math

from damquake.analyses.risk.chapter_parts.wording import percent, rare
from damquake.analyses.risk.numerics.loads import load_unit
from damquake.analyses.risk.results import TOTAL, DamRisk, LoadRangeRisk
from damquake.report.chapter import Chapter
from damquake.report.wording import NO_VALUE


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
        rare(row.annual_rate_of_load),
        rare(row.conditional_probability),
        rare(row.annual_failure_rate),
        row.life_loss_per_failure,
        rare(row.annual_life_loss),
        percent(row.share_of_failure_rate),
        percent(row.share_of_life_loss),
    ]


def load_range_tables(out: Chapter, dam: DamRisk) -> None:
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


def pool_range_table(out: Chapter, dam: DamRisk) -> None:
    out.table(
        f"Mean risk of {dam.name} by reservoir level.",
        ["Pool (m)", "Fraction of time", "Failure rate (1/yr)", "Life loss (lives/yr)"],
        (
            [
                f"{row.level_from_m:g} to {row.level_to_m:g}",
                row.fraction_of_time,
                rare(row.annual_failure_rate),
                rare(row.annual_life_loss),
            ]
            for row in dam.cases[0].pool_ranges
        ),
        file="risk_pool_ranges.csv",
    )
