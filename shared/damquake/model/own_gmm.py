"""A project's own GMM: a formula with coefficients, or a table of medians."""

import itertools
import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from damquake.errors import suggest
from damquake.gmm.declaration import Declaration, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.plausibility import check_plausible
from damquake.gmm.scenarios import COLUMNS
from damquake.imt import PGV
from damquake.schema.base import FromFile, Imt, NonNegative, Positive, Section, one_or_many

_STANDARD_GRAVITY_M_S2 = 9.80665
_IN_G = {"g": 1.0, "m/s2": 1 / _STANDARD_GRAVITY_M_S2, "cm/s2": 0.01 / _STANDARD_GRAVITY_M_S2}
_IN_CM_S = {"cm/s": 1.0, "m/s": 100.0}
# A larger median means that the table's unit is wrong.
_MOST_G_IN_A_TABLE = 100.0


class GmmInputRange(Section):
    """The span of one input within which a project's own GMM is valid."""

    input: str
    """A scenario column, such as mag or rrup_km."""
    lowest: float
    """The lowest valid value."""
    highest: float
    """The highest valid value."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.input not in COLUMNS:
            raise ValueError(
                f"'{self.input}' is not an input of a GMM. {suggest(self.input, COLUMNS)}"
            )
        if self.lowest > self.highest:
            raise ValueError(f"the range of {self.input} runs backwards. Put the lowest first.")
        return self


def _ranges(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    if not all(isinstance(span, list | tuple) and len(span) == 2 for span in given.values()):
        raise ValueError("write each range as its two ends, such as mag: [4, 8.5].")
    return [
        {"input": name, "lowest": lowest, "highest": highest}
        for name, (lowest, highest) in given.items()
    ]


class OwnGmm(FromFile):
    """What a project's own GMM states about itself."""

    unit: Literal["g", "cm/s2", "m/s2"]
    """The unit of its accelerations."""
    pgv_unit: Literal["cm/s", "m/s"] | None = None
    """The unit of its PGV, if it gives that."""
    citation: str = "The project's own model"
    """Where it is documented."""
    setting: Setting = "any"
    """The tectonic setting it was made for."""
    component: Literal["horizontal", "RotD50", "geometric mean", "vertical"] = "horizontal"
    """The component of motion."""
    valid_ranges: Annotated[
        tuple[GmmInputRange, ...],
        BeforeValidator(
            _ranges, json_schema_input_type=dict[str, list[float]] | list[GmmInputRange]
        ),
    ] = ()
    """Where it may be used without a warning; in short, {mag: [4, 8.5], rrup_km: [0, 300]}."""

    def _declaration(self, name: str, imts: tuple[str, ...]) -> Declaration:
        ranges = tuple(
            ValidRange(span.input, span.lowest, span.highest) for span in self.valid_ranges
        )
        return Declaration(
            name, 0, self.citation, self.setting, self.component, (), imts, valid_ranges=ranges
        )

    def _ln_unit(self, imt: str) -> float:
        if imt != PGV:
            return math.log(_IN_G[self.unit])
        if self.pgv_unit is None:
            raise ValueError("the model gives PGV. Add its pgv_unit: cm/s or m/s.")
        return math.log(_IN_CM_S[self.pgv_unit])


class GmmCoefficientRow(Section):
    """The coefficients of a formula at one measure."""

    imt: Imt
    """The measure."""
    values: dict[str, float]
    """The coefficients, by name."""


def _coefficient_rows(given: Any) -> Any:
    if isinstance(given, dict):
        return [{"imt": imt, "values": values} for imt, values in given.items()]
    return given


class GmmFormula(OwnGmm):
    """A GMM as formulas of the scenario columns. Its file is a table of coefficients."""

    file_reader: ClassVar[str] = "damquake.formats.own_gmm:attach_coefficients"

    logarithm: Literal["ln", "log10"]
    """The logarithm in which the median and the standard deviations are written."""
    log_median: str
    """The formula for the logarithm of the median."""
    sigma: str | None = None
    """The formula for the total standard deviation; it may be a number or a coefficient."""
    tau: str | None = None
    """The between-event standard deviation; with phi, in place of sigma."""
    phi: str | None = None
    """The within-event standard deviation."""
    terms: Annotated[dict[str, str], Field(max_length=100)] = {}  # noqa: RUF012
    """Named formulas that the others may use."""
    coefficients: Annotated[
        tuple[GmmCoefficientRow, ...],
        Field(min_length=1, max_length=1000),
        BeforeValidator(
            _coefficient_rows,
            json_schema_input_type=dict[str, dict[str, float]] | list[GmmCoefficientRow],
        ),
    ]
    """The coefficients of each measure; in short, {PGA: {c1: -4.2, c2: 1.3}}."""
    hanging_wall: bool = False
    """Whether the formula has a hanging-wall term."""
    distance_breaks_km: tuple[Positive, ...] = ()
    """Values of Rrup or Rjb at which the formula jumps, so that no scenario straddles one."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        stated = [part is not None for part in (self.sigma, self.tau, self.phi)]
        if stated not in ([True, False, False], [False, True, True]):
            raise ValueError("give either sigma, or both tau and phi.")
        imts = [row.imt for row in self.coefficients]
        if twice := [imt for imt in imts if imts.count(imt) > 1]:
            raise ValueError(f"{twice[0]} has two rows of coefficients. Remove one.")
        check_plausible(self.built("the formula"))
        return self

    def built(self, name: str) -> GroundMotionModel:
        from damquake.gmm.formula import FormulaModel

        rows = {row.imt: row.values for row in self.coefficients}
        outputs = {key: getattr(self, key) for key in ("log_median", "sigma", "tau", "phi")}
        return FormulaModel(
            replace(
                self._declaration(name, tuple(rows)),
                hanging_wall=self.hanging_wall,
                distance_breaks_km=self.distance_breaks_km,
            ),
            {key: text for key, text in outputs.items() if text is not None},
            self.terms,
            rows,
            1.0 if self.logarithm == "ln" else math.log(10),
            {imt: self._ln_unit(imt) for imt in rows},
        )


class GmmTableRow(Section):
    """The motion at one measure and magnitude."""

    imt: Imt
    """The measure."""
    mag: Annotated[float, Field(ge=0, le=10)]
    """Moment magnitude."""
    medians: tuple[Positive, ...]
    """The median at each of the table's distances, in its unit, and not as a logarithm."""
    sigmas_ln: Annotated[tuple[Positive, ...], one_or_many(Positive)] = ()
    """Total standard deviations, in ln units: one, or one for each distance."""


class GmmTable(OwnGmm):
    """A GMM as medians by magnitude and distance. Its file has one row for each median."""

    file_reader: ClassVar[str] = "damquake.formats.own_gmm:attach_table"

    distance: Literal["rrup_km", "rjb_km", "rhyp_km", "repi_km"]
    """Which distance it is tabulated by."""
    distances_km: Annotated[tuple[NonNegative, ...], Field(min_length=2)]
    """In rising order."""
    rows: tuple[GmmTableRow, ...]
    """One for each measure and magnitude."""
    sigma_ln: Positive | None = None
    """The total standard deviation, in ln units, of rows that give none."""
    beyond: Literal["refuse", "hold", "extrapolate"] = "refuse"
    """Outside the table: stop the run, or warn and then hold or extrapolate the edge values."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = len(self.distances_km)
        if any(near >= far for near, far in itertools.pairwise(self.distances_km)):
            raise ValueError("distances_km must rise from each to the next.")
        seen = set()
        for row in self.rows:
            place = f"{row.imt} at magnitude {row.mag:g}"
            if (row.imt, row.mag) in seen:
                raise ValueError(f"{place} has two rows. Remove one.")
            seen.add((row.imt, row.mag))
            if len(row.medians) != count or len(row.sigmas_ln) not in (0, 1, count):
                raise ValueError(f"{place} needs {count} medians, and one sigma or {count}.")
            if not row.sigmas_ln and self.sigma_ln is None:
                raise ValueError(f"{place} has no sigma. Give it one, or the table a sigma_ln.")
            largest = max(row.medians) * math.exp(self._ln_unit(row.imt))
            if row.imt != PGV and largest > _MOST_G_IN_A_TABLE:
                raise ValueError(f"{place} reaches {largest:.3g} g. Check the table's unit.")
        imts, magnitudes = self._axes()
        if len(magnitudes) < 2:
            raise ValueError("the table needs rows for two magnitudes or more.")
        for imt, mag in itertools.product(imts, magnitudes):
            if (imt, mag) not in seen:
                raise ValueError(f"{imt} has no row at magnitude {mag:g}. Add it.")
        check_plausible(self.built("the table"))
        return self

    def _axes(self) -> tuple[tuple[str, ...], list[float]]:
        imts = tuple(dict.fromkeys(row.imt for row in self.rows))
        return imts, sorted({row.mag for row in self.rows})

    def built(self, name: str) -> GroundMotionModel:
        from damquake.gmm.median_table import MedianTableModel

        imts, magnitudes = self._axes()
        ln_median, sigma = np.empty((2, len(imts), len(magnitudes), len(self.distances_km)))
        for row in self.rows:
            place = imts.index(row.imt), magnitudes.index(row.mag)
            ln_median[place] = np.log(row.medians) + self._ln_unit(row.imt)
            sigma[place] = row.sigmas_ln or self.sigma_ln
        return MedianTableModel(
            self._declaration(name, imts),
            self.distance,
            np.array(magnitudes),
            np.array(self.distances_km),
            ln_median,
            sigma,
            self.beyond,
        )
