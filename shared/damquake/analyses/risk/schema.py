"""Failure modes, consequences and tolerability."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from damquake.analyses.hazard.schema import ReturnPeriod
from damquake.analyses.risk.keys.design import Fraction, HadjianDesign, RiskTarget
from damquake.analyses.risk.keys.fragility import Load, Name, SlidingSlope, SlopeCurve, check_rising
from damquake.analyses.risk.keys.limits import ChartRegion, RiskLimit
from damquake.analyses.risk.keys.losses import Exposure, ReservoirDuration
from damquake.analyses.risk.keys.modes import FailureMode, Modes, RiskAlternative, check_distinct
from damquake.analyses.risk.numerics.combination import BetweenMeasures, Combination
from damquake.analyses.risk.results import EXISTING, TOTAL
from damquake.errors import suggest
from damquake.model.hazard_file import HazardFile
from damquake.schema.base import Positive, Section, Weight, one_or_many

DEFAULT_RANGES_YR = (100.0, 500.0, 1000.0, 2500.0, 5000.0, 1e4, 2.5e4, 5e4, 1e5)
_DISPLACEMENTS_CM = (1.0, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000)


def shared_names(part: Section) -> set[str]:
    """The names under which alternatives anywhere in a section are tied together."""
    keys = ("shared", "recurrence_shared")
    return {name for _, inner in part.walk() for key in keys if (name := getattr(inner, key, None))}


class LoadRanges(Section):
    """Where the table of contributions divides the load."""

    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], Field(max_length=100)] = ()
    """Rising return periods."""
    imt: Load | None = None
    """To divide by levels instead of return periods: the load of one of the modes."""
    levels: Annotated[tuple[Positive, ...], Field(max_length=100)] = ()
    """Rising levels of that load."""

    @model_validator(mode="after")
    def _check_edges(self) -> Self:
        if bool(self.return_periods_yr) == bool(self.levels) or bool(self.imt) != bool(self.levels):
            raise ValueError("give either return_periods_yr, or imt and levels.")
        check_rising(self.return_periods_yr, "return_periods_yr")
        check_rising(self.levels, "levels")
        return self


class GivenHazardBranch(HazardFile):
    """One alternative set of given hazard curves."""

    weight: Weight
    """Its weight."""


class DamCase(NamedTuple):
    """A dam as it is, or with one alternative."""

    name: str
    modes: dict[str, FailureMode]
    """The modes, by their study keys relative to the dam."""
    reservoir: ReservoirDuration | None
    life_loss_factor: float = 1.0


class Dam(Section):
    """One dam: its failure modes, and what else is asked about it."""

    name: Name | None = None
    """The dam's name in the results. The default is the name of its site."""
    site: Name | None = None
    """One of the study's sites. The default is the site with the dam's name. Failing that, a single
    dam is assessed at every site.
    """
    hazard: Annotated[tuple[HazardFile, ...], one_or_many(HazardFile)] = ()
    """Given mean curves, in place of the study's own hazard of shaking."""
    hazard_branches: Annotated[tuple[GivenHazardBranch, ...], Field(max_length=1000)] = ()
    """Weighted curves on the same levels, which carry that hazard's uncertainty."""
    reservoir: ReservoirDuration | None = None
    """The duration curve, for events and losses that depend on the pool."""
    exposure: Exposure = {}  # noqa: RUF012
    """Exposure cases with their fractions of time, as {day: 0.6, night: 0.4}."""
    modes: Modes = ()
    """The failure modes."""
    combination: Combination = "common_cause"
    """Which mode a failure is counted under: all in proportion to their probabilities
    (common_cause), the weakest (competing) or the deadliest (joint).
    """
    between_measures: BetweenMeasures = "added"
    """Whether modes on different loads fail in different earthquakes (added, an upper bound), or
    all loads reach the same return period together.
    """
    load_ranges: LoadRanges | None = None
    """How the table of contributions divides the load. The default is nine return periods from 100
    to 100,000 years.
    """
    alternatives: Annotated[tuple[RiskAlternative, ...], Field(max_length=50)] = ()
    """Ways to reduce the risk."""
    slopes: Annotated[tuple[SlopeCurve, ...], one_or_many(SlopeCurve)] = ()
    """Displacement hazard curves to compute, besides those of the modes."""
    targets: Annotated[tuple[RiskTarget, ...], one_or_many(RiskTarget)] = ()
    """Risk-targeted motions, whose return periods are handed on to the spectra."""
    hadjian: Annotated[tuple[HadjianDesign, ...], one_or_many(HadjianDesign)] = ()
    """Designs for a chosen failure probability."""

    def weight_sets(self) -> dict[str, list[float]]:
        weights = [branch.weight for branch in self.hazard_branches]
        sets = {"exposure": list(self.exposure.values()), "hazard_branches": weights}
        return {key: weight_set for key, weight_set in sets.items() if weight_set}

    @property
    def asks(self) -> bool:
        return bool(self.modes or self.slopes or self.targets or self.hadjian)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = [mode.name for mode in self.modes]
        check_distinct(names, "modes", TOTAL)
        check_distinct(
            [alternative.name for alternative in self.alternatives], "alternatives", EXISTING
        )
        for key in ("slopes", "targets", "hadjian"):
            check_distinct([item.name for item in getattr(self, key)], f"items of {key}")
        if self.alternatives and not self.modes:
            raise ValueError("alternatives need modes to be compared with. Add them.")
        if self.hazard_branches and not self.hazard:
            raise ValueError("hazard_branches need the mean curves too. Give those as hazard.")
        for alternative in self.alternatives:
            if unknown := [name for name in alternative.without_modes if name not in names]:
                raise ValueError(
                    f"'{alternative.name}' removes '{unknown[0]}', which is not a mode. "
                    f"{suggest(unknown[0], names)}"
                )
            if not alternative.modes and len(alternative.without_modes) == len(names):
                raise ValueError(
                    f"'{alternative.name}' removes every mode. Give it a mode for the risk that "
                    "remains."
                )
        return self

    def cases(self) -> Iterator[DamCase]:
        existing = {mode.name: (f"modes[{i}]", mode) for i, mode in enumerate(self.modes)}
        if existing:
            yield DamCase(EXISTING, dict(existing.values()), self.reservoir)
        for index, alternative in enumerate(self.alternatives):
            modes = {
                name: v for name, v in existing.items() if name not in alternative.without_modes
            }
            for number, mode in enumerate(alternative.modes):
                modes[mode.name] = (f"alternatives[{index}].modes[{number}]", mode)
            reservoir = alternative.reservoir or self.reservoir
            yield DamCase(
                alternative.name, dict(modes.values()), reservoir, alternative.life_loss_factor
            )

    def sliding_masses(self) -> Iterator[tuple[str, str, SlidingSlope, str]]:
        """The key, name, section and load of every slope, in a mode or on its own."""
        seen = set()
        for case in self.cases():
            for key, mode in case.modes.items():
                slides = [(i, event) for i, event in enumerate(mode.events) if event.displacement]
                for index, event in slides if key not in seen else ():
                    assert event.displacement is not None
                    name = f"{mode.name}, {event.name or index + 1}" if slides[1:] else mode.name
                    name += "" if case.name == EXISTING else f" ({case.name})"
                    yield f"{key}.events[{index}].displacement", name, event.displacement, mode.load
                seen.add(key)
        for index, slope in enumerate(self.slopes):
            yield f"slopes[{index}]", slope.name, slope, slope.imt or slope.driving_imt

    def loads(self) -> dict[str, str]:
        """Each load whose hazard is needed, with the first key that needs it."""
        needs = [(m.load, f"{key}.imt") for case in self.cases() for key, m in case.modes.items()]
        needs += [(load, key) for key, _, _, load in self.sliding_masses()]
        needs += [(target.imt, f"targets[{i}].imt") for i, target in enumerate(self.targets)]
        needs += [(d.imt, f"hadjian[{i}].imt") for i, d in enumerate(self.hadjian) if not d.curve]
        return dict(reversed(needs))


class RiskSettings(Section):
    """The settings that apply to every dam."""

    limits: Annotated[tuple[RiskLimit, ...], Field(max_length=50), one_or_many(RiskLimit)] = ()
    """Limits of tolerable risk; there are none unless given."""
    regions: Annotated[tuple[ChartRegion, ...], one_or_many(ChartRegion)] = ()
    """Corners of the charts to mark."""
    fractiles: Annotated[tuple[Fraction, ...], Field(max_length=50)] = (0.05, 0.15, 0.5, 0.85, 0.95)
    """The fractiles of the epistemic samples to report."""
    samples: Annotated[int, Field(ge=0, le=100_000)] = 10_000
    """The number of epistemic samples, for fractiles and confidence. The means do not use them."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """The random seed of the samples."""
    currency: str = ""
    """Labels the economic losses and costs."""
    value_of_statistical_life: Positive | None = None
    """What the cost per life saved is compared with."""
    displacements_cm: Annotated[tuple[Positive, ...], Field(min_length=1, max_length=200)] = (
        _DISPLACEMENTS_CM
    )
    """Rising levels of the displacement hazard curves."""

    @model_validator(mode="after")
    def _check_settings(self) -> Self:
        check_distinct([limit.name for limit in self.limits], "limits")
        check_rising(self.fractiles, "fractiles")
        check_rising(self.displacements_cm, "displacements_cm")
        if 0 < self.samples < 100:
            raise ValueError(
                f"{self.samples} samples are too few for fractiles. Give 100 or more, or 0."
            )
        return self


class RiskSection(RiskSettings, Dam):
    """One dam, described by the keys of this section, or a portfolio listed under dams."""

    dams: tuple[Dam, ...] = ()
    """A portfolio: each dam with its own site and modes."""

    @model_validator(mode="after")
    def _check_dams(self) -> Self:
        asked = "modes, slopes, targets or hadjian"
        if not self.dams and not self.asks:
            raise ValueError(f"the section asks for nothing. Give {asked}, or a list of dams.")
        own = [
            key for key, field in Dam.model_fields.items() if getattr(self, key) != field.default
        ]
        if self.dams and own:
            raise ValueError(f"{own[0]} belongs to a dam. Move it into each of dams.")
        for number, dam in enumerate(self.dams, 1):
            if not dam.asks:
                raise ValueError(f"dam {dam.name or number} asks for nothing. Give it {asked}.")
            if not (dam.name or dam.site):
                raise ValueError(f"dam {number} has no name. Give it a name, or a site.")
        check_distinct([dam.name or dam.site or "" for dam in self.dams], "dams")
        return self

    @property
    def settings(self) -> RiskSettings:
        return RiskSettings(**{key: getattr(self, key) for key in RiskSettings.model_fields})

    def keyed_dams(self) -> dict[str, Dam]:
        """Every dam by its key in the study."""
        if self.dams:
            return {f"risk.dams[{index}]": dam for index, dam in enumerate(self.dams)}
        return {"risk": Dam(**{key: getattr(self, key) for key in Dam.model_fields})}
