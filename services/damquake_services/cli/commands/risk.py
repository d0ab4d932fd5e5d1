"""damquake risk and damquake risk-targeted."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from damquake.errors import InputError, Problem

if TYPE_CHECKING:
    from damquake.risk.design_results import FragilityIntegral, TargetedMotion
    from damquake.study.hazard_file import GivenCurve

HazardPath = Annotated[
    Path,
    typer.Option(
        metavar="FILE",
        help="A hazard_curves.csv, two columns (level in g, annual rate), or a USGS download.",
    ),
]
Beta = Annotated[
    float,
    typer.Option(help="The fragility's logarithmic standard deviation, uncertainty included."),
]
Imt = Annotated[str | None, typer.Option(help="The measure, where the file has several.")]
Site = Annotated[str | None, typer.Option(help="The site, where the file has several.")]
Statistic = Annotated[str, typer.Option(help="The statistic of a hazard_curves.csv.")]
LifeLoss = Annotated[float | None, typer.Option(help="The incremental life loss of a failure.")]

_OPTIONS = {"annual_failure_rate": "target-rate", "annual_life_loss": "tolerable-life-loss"}
_UNNAMED = "PGA"


def register(app: typer.Typer) -> None:
    app.command()(risk)
    app.command("risk-targeted")(risk_targeted)


@contextmanager
def _as_options(path: Path) -> Iterator[None]:
    """Names the option, or else the file, in each error."""
    from pydantic import ValidationError

    def placed(key: str, message: str) -> Problem:
        option = "--" + _OPTIONS.get(key, key).replace("_", "-")
        return Problem(message, option) if key else Problem(message, file=str(path))

    try:
        yield
    except ValidationError as error:
        texts = ((e["loc"], e["msg"].removeprefix("Value error, ")) for e in error.errors())
        raise InputError(
            placed(str(loc[0]), text) if loc else Problem(text) for loc, text in texts
        ) from None
    except InputError as error:
        raise InputError(
            each if each.file else placed(each.key, each.message) for each in error.problems
        ) from None


def _read(path: Path, imt: str | None, site: str | None, statistic: str) -> GivenCurve:
    from damquake.formats.hazard_file import read_hazard_file

    given = read_hazard_file(path, site=site, imt=imt, statistic=statistic)
    with _as_options(path):
        curve = given.curve()
    return curve.model_copy(update={"imt": curve.imt or given.imt})


def _print(
    curve: GivenCurve, result: FragilityIntegral | TargetedMotion, figures: dict[str, object]
) -> None:
    from damquake.formats.results_json import json_bytes

    named = f" of {_UNNAMED}" if curve.imt is None else ""
    warnings = [*curve.notes, *(each.replace(named, "") for each in result.warnings)]
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    shares = {
        "share_beyond_curve": result.share_below_curve + result.share_above_curve,
        "share_below_curve": result.share_below_curve,
        "share_above_curve": result.share_above_curve,
    }
    origin = {"imt": curve.imt, "site": curve.place or None, "warnings": warnings}
    print(json_bytes(figures | shares | origin, indent=2).decode(), end="")


def risk(
    hazard: HazardPath,
    median: Annotated[float, typer.Option(metavar="G", help="The median capacity (PGV: cm/s).")],
    beta: Beta,
    life_loss: LifeLoss = None,
    imt: Imt = None,
    site: Site = None,
    statistic: Statistic = "mean",
) -> None:
    """The annual failure rate of a lognormal fragility, as JSON.

    Example: damquake risk --hazard curve.csv --median 0.9 --beta 0.5
    """
    from damquake.risk.loads import LoadHazard
    from damquake_services.contracts.risk import IntegrateFragilityRequest
    from damquake_services.local import LocalServices

    if life_loss is not None and not 0 <= life_loss < float("inf"):
        raise InputError(f"{life_loss:g} is no life loss. Give 0 or more.", key="--life-loss")
    curve = _read(hazard, imt, site, statistic)
    load = LoadHazard(curve.imt or _UNNAMED, curve.levels, curve.rates)
    with _as_options(hazard):
        request = IntegrateFragilityRequest(load, median, beta)
        result = LocalServices().risk.integrate_fragility(request)
    rate = result.annual_failure_rate
    figures: dict[str, object] = {
        "annual_failure_rate": rate,
        "annual_failure_probability": result.annual_failure_probability,
        "failure_return_period_yr": 1 / rate if rate else None,
    }
    if life_loss is not None:
        figures["annual_life_loss"] = rate * life_loss
    _print(curve, result, figures)


def risk_targeted(
    hazard: HazardPath,
    beta: Beta,
    anchor: Annotated[float, typer.Option(help="The chance of failure at the answer.")] = 0.1,
    target_rate: Annotated[
        float | None,
        typer.Option(metavar="R", help="The annual failure rate; 1% in 50 years unless given."),
    ] = None,
    tolerable_life_loss: Annotated[
        float | None, typer.Option(help="Lives a year, with --life-loss, in place of the rate.")
    ] = None,
    life_loss: LifeLoss = None,
    share: Annotated[float, typer.Option(help="The part of the target open to this mode.")] = 1.0,
    imt: Imt = None,
    site: Site = None,
    statistic: Statistic = "mean",
) -> None:
    """The ground motion to design for, so that the risk equals a target, as JSON.

    Example: damquake risk-targeted --hazard curve.csv --beta 0.6 --target-rate 1e-4
    """
    from damquake.imt import PGV
    from damquake.risk.loads import LoadHazard
    from damquake.study.risk_design import RiskTarget
    from damquake_services.contracts.risk import TargetMotionRequest
    from damquake_services.local import LocalServices

    curve = _read(hazard, imt, site, statistic)
    load = LoadHazard(curve.imt or _UNNAMED, curve.levels, curve.rates)
    with _as_options(hazard):
        target = RiskTarget(
            imt=load.imt,
            beta=beta,
            anchor=anchor,
            annual_failure_rate=target_rate,
            annual_life_loss=tolerable_life_loss,
            life_loss=life_loss,
            share=share,
        )
        result = LocalServices().risk.target_motion(TargetMotionRequest(load, target))
    unit = "cm_s" if curve.imt == PGV else "g"
    figures: dict[str, object] = {
        f"ground_motion_{unit}": result.level,
        f"median_capacity_{unit}": result.median,
        "return_period_yr": result.return_period_yr,
        "risk_coefficient": result.risk_coefficient,
        "target_rate": result.target_rate,
        "beta": beta,
        "anchor": anchor,
    }
    _print(curve, result, figures)
