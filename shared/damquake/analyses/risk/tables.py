"""The CSV files of the risk and of the design levels."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from damquake.analyses.risk.results import CaseRisk, DamRisk, RiskResults
from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults

_Row = dict[str, object]
_QUANTITIES = (
    "annual_failure_rate",
    "annual_failure_probability",
    "annual_life_loss",
    "individual_risk",
    "annual_economic_loss",
)


def _plain(item: object) -> _Row:
    """The fields of a result that hold a single value. Infinity becomes an empty cell."""
    values = {k: v for k, v in vars(item).items() if isinstance(v, str | float | int)}
    return {k: None if v == math.inf else v for k, v in values.items()}


def _case_tables(dam: DamRisk, case: CaseRisk) -> Iterator[tuple[str, Iterable[_Row]]]:
    for part in (*case.modes, case.total):
        mode: _Row = {"mode": part.name}
        yield (
            "risk",
            [
                mode | {"statistic": name} | {key: getattr(part, key)[index] for key in _QUANTITIES}
                for index, name in enumerate(dam.statistics)
            ],
        )
        point = {"annual_failure_rate": part.annual_failure_rate[0]} | _plain(part)
        del point["name"]
        yield "risk_fn_points", [mode | point]
        curves = [part.fn_annual_rate, *(case.fn_fractiles if part is case.total else ())]
        yield (
            "risk_fn_curves",
            [
                mode | {"statistic": name, "life_loss": lives, "annual_rate": rate}
                for name, rates in zip(dam.statistics, curves, strict=False)
                for lives, rate in zip(case.fn_life_loss, rates, strict=True)
            ],
        )
    bounds = ("lower_bound_rate", "same_return_period_rate", "upper_bound_rate")
    total: _Row = {"annual_failure_rate": case.total.annual_failure_rate[0]}
    yield "risk_bounds", [total | {key: getattr(case, key) for key in bounds}]
    yield "risk_load_ranges", map(_plain, case.load_ranges)
    yield "risk_pool_ranges", map(_plain, case.pool_ranges)
    yield "risk_limits", [_plain(limit) | {"mean_over_limit": limit.ratio} for limit in case.limits]
    yield (
        "risk_fragility",
        [
            _plain(fragility)
            | {"level": level, "probability": chance, "share_from_lower_levels": share}
            for fragility in case.fragilities
            for level, chance, share in zip(
                fragility.levels,
                fragility.probability,
                fragility.share_from_lower_levels,
                strict=True,
            )
        ],
    )


def _dam_tables(dam: DamRisk) -> Iterator[tuple[str, Iterable[_Row]]]:
    for case in dam.cases:
        for name, rows in _case_tables(dam, case):
            yield name, [{"case": case.name} | row for row in rows]
    yield "risk_alternatives", map(_plain, dam.benefits)
    yield "risk_fragility_fits", map(_plain, dam.fits)
    yield "risk_targeted", map(_plain, dam.targets)
    yield (
        "slope_displacement",
        [
            _plain(slope)
            | {"displacement_cm": cm, "annual_rate": rate, "share_beyond_curve": share}
            for slope in dam.displacements
            for cm, rate, share in zip(
                slope.displacement_cm, slope.annual_rate, slope.share_beyond_curve, strict=True
            )
        ],
    )
    yield "hadjian", map(_plain, dam.designs)
    for key in ("capacities", "requirements"):
        yield (
            f"hadjian_{key}",
            [
                {"name": design.name} | _plain(row)
                for design in dam.designs
                for row in getattr(design, key)
            ],
        )


def _ranking(risk: RiskResults) -> Iterator[_Row]:
    for rank, dam in enumerate((dam for dam in risk.dams if dam.cases), 1):
        total, limits = dam.cases[0].total, dam.cases[0].limits
        yield {
            "rank": rank,
            "dam": dam.name,
            "site": dam.site,
            **{key: getattr(total, key)[0] for key in _QUANTITIES},
            "life_loss_per_failure": total.life_loss_per_failure,
            "limits_checked": len(limits),
            "limits_exceeded_by_mean": sum(limit.ratio > 1 for limit in limits),
        }


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.risk is not None
    tables = {"risk_ranking": list(_ranking(results.risk))}
    for dam in results.risk.dams:
        for name, rows in _dam_tables(dam):
            tables.setdefault(name, []).extend({"dam": dam.name} | row for row in rows)
    for name, rows in tables.items():
        if rows:
            yield f"{name}.csv", csv_text(",".join(rows[0]), ([*row.values()] for row in rows))
