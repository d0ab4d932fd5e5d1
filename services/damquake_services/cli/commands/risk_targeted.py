"""damquake risk-targeted."""

from typing import Annotated

import typer

from damquake_services.cli.single_fragility import (
    Beta,
    ChosenCurve,
    HazardPath,
    Imt,
    LifeLoss,
    Site,
    Statistic,
    as_options,
)


def register(app: typer.Typer) -> None:
    app.command("risk-targeted")(risk_targeted)


def risk_targeted(
    hazard: HazardPath,
    beta: Beta,
    anchor: Annotated[
        float, typer.Option(help="The probability of failure at the risk-targeted motion.")
    ] = 0.1,
    target_rate: Annotated[
        float | None,
        typer.Option(metavar="R", help="The annual failure rate; 1% in 50 years unless given."),
    ] = None,
    tolerable_life_loss: Annotated[
        float | None,
        typer.Option(help="Lives a year. With --life-loss, it replaces --target-rate."),
    ] = None,
    life_loss: LifeLoss = None,
    share: Annotated[
        float, typer.Option(help="The fraction of the target allotted to this mode.")
    ] = 1.0,
    imt: Imt = None,
    site: Site = None,
    statistic: Statistic = "mean",
) -> None:
    """The ground motion to design for, so that the risk equals a target, as JSON.

    Example: damquake risk-targeted --hazard curve.csv --beta 0.6 --target-rate 1e-4
    """
    from damquake.analyses.risk.keys.design import RiskTarget
    from damquake.imt import PGV
    from damquake_services.contracts.risk import TargetMotionRequest
    from damquake_services.local import LocalServices

    chosen = ChosenCurve.read(hazard, imt, site, statistic)
    with as_options(hazard):
        target = RiskTarget(
            imt=chosen.hazard.imt,
            beta=beta,
            anchor=anchor,
            annual_failure_rate=target_rate,
            annual_life_loss=tolerable_life_loss,
            life_loss=life_loss,
            share=share,
        )
        result = LocalServices().risk.target_motion(TargetMotionRequest(chosen.hazard, target))
    unit = "cm_s" if result.imt == PGV else "g"
    figures: dict[str, object] = {
        f"ground_motion_{unit}": result.level,
        f"median_capacity_{unit}": result.median,
        "return_period_yr": result.return_period_yr,
        "risk_coefficient": result.risk_coefficient,
        "target_rate": result.target_rate,
        "beta": beta,
        "anchor": anchor,
    }
    chosen.print_answer(result, figures)
