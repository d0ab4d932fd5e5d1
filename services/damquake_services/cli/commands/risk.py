"""damquake risk."""

from typing import Annotated

import typer

from damquake.errors import InputError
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
    app.command("risk")(risk)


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
    from damquake_services.contracts.risk import IntegrateFragilityRequest
    from damquake_services.local import LocalServices

    if life_loss is not None and not 0 <= life_loss < float("inf"):
        raise InputError(
            f"{life_loss:g} is not a valid life loss. Give 0 or more.", key="--life-loss"
        )
    chosen = ChosenCurve.read(hazard, imt, site, statistic)
    with as_options(hazard):
        request = IntegrateFragilityRequest(chosen.hazard, median, beta)
        result = LocalServices().risk.integrate_fragility(request)
    rate = result.annual_failure_rate
    figures: dict[str, object] = {
        "annual_failure_rate": rate,
        "annual_failure_probability": result.annual_failure_probability,
        "failure_return_period_yr": 1 / rate if rate else None,
    }
    if life_loss is not None:
        figures["annual_life_loss"] = rate * life_loss
    chosen.print_answer(result, figures)
