"""What the risk and risk-targeted commands share: a hazard file in, and JSON out."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from damquake.errors import InputError, Problem

if TYPE_CHECKING:
    from damquake.analyses.risk.design_results import FragilityIntegral, TargetedMotion
    from damquake.analyses.risk.numerics.loads import LoadHazard
    from damquake.model.hazard_file import GivenCurve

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
Statistic = Annotated[str, typer.Option(help="The statistic, such as fractile-0.85.")]
LifeLoss = Annotated[float | None, typer.Option(help="The incremental life loss of a failure.")]

_OPTIONS = {"annual_failure_rate": "target-rate", "annual_life_loss": "tolerable-life-loss"}
_UNNAMED = "PGA"
"""Stands in for the measure of a curve that names none. Any measure in g gives the same numbers."""


@contextmanager
def as_options(path: Path) -> Iterator[None]:
    """Rewrites errors so that they name the command's option, or else the hazard file."""
    from pydantic import ValidationError

    def placed(key: str, message: str) -> Problem:
        option = "--" + _OPTIONS.get(key, key).replace("_", "-")
        return Problem(message, option) if key else Problem(message, file=str(path))

    try:
        yield
    except ValidationError as error:
        texts = (
            (item["loc"], item["msg"].removeprefix("Value error, ")) for item in error.errors()
        )
        raise InputError(
            placed(str(loc[0]), text) if loc else Problem(text) for loc, text in texts
        ) from None
    except InputError as error:
        raise InputError(
            problem if problem.file else placed(problem.key, problem.message)
            for problem in error.problems
        ) from None


@dataclass(frozen=True)
class ChosenCurve:
    curve: GivenCurve
    statistic: str

    @classmethod
    def read(cls, path: Path, imt: str | None, site: str | None, statistic: str) -> ChosenCurve:
        from damquake.formats.hazard_file import read_hazard_file

        given = read_hazard_file(path, site=site, imt=imt, statistic=statistic)
        with as_options(path):
            curve = given.curve()
        return cls(curve.model_copy(update={"imt": curve.imt or given.imt}), statistic)

    @property
    def hazard(self) -> LoadHazard:
        from damquake.analyses.risk.numerics.loads import LoadHazard

        return LoadHazard(self.curve.imt or _UNNAMED, self.curve.levels, self.curve.rates)

    def print_answer(
        self, result: FragilityIntegral | TargetedMotion, figures: dict[str, object]
    ) -> None:
        from damquake.formats.json_output import json_bytes

        curve = self.curve
        placeholder = f" of {_UNNAMED}" if curve.imt is None else ""
        warnings = [*curve.notes, *(text.replace(placeholder, "") for text in result.warnings)]
        for warning in warnings:
            print(f"warning: {warning}", file=sys.stderr)
        about = {
            "share_beyond_curve": result.share_below_curve + result.share_above_curve,
            "share_below_curve": result.share_below_curve,
            "share_above_curve": result.share_above_curve,
            "imt": curve.imt,
            "site": curve.place or None,
            "statistic": self.statistic,
            "warnings": warnings,
        }
        print(json_bytes(figures | about, indent=2).decode(), end="")
