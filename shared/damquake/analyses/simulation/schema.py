"""Point-source stochastic simulation."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from damquake.analyses.simulation.point_source import REGIONS, PointSource
from damquake.analyses.simulation.results import SimulatedTable
from damquake.imt import PGV, spectral
from damquake.model.own_gmm import GmmTable, GmmTableRow
from damquake.schema.base import Positive, Section, one_or_many
from damquake.schema.uncertain import within

_PERIODS_S = (
    *(0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75),
    *(1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.5, 10.0),
)
_DISTANCES_KM = (
    *(0.0, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 14.0, 20.0, 28.0, 34.0, 40.0, 50.0, 60.0, 70.0, 100.0),
    *(130.0, 160.0, 200.0, 250.0, 300.0, 400.0, 500.0, 600.0, 800.0, 1000.0),
)


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if list(values) != sorted(set(values)):
        raise ValueError("list the values from lowest to highest, each once.")
    return values


Rising = AfterValidator(_rising)
# Boore and Thompson's (2015) durations reach from 2 to 1,262 km, and up to magnitude 8.
SimulatedMag = Annotated[float, within(3.5, 8)]
SimulatedDistance = Annotated[float, within(0, 1200, "km")]
SimulatedPeriods = Annotated[
    tuple[Annotated[float, within(0.01, 10, "s")], ...], Field(min_length=1, max_length=100), Rising
]


class PointSourceModel(Section):
    """The stochastic model's parameters. What is left out is the region's, from Campbell (2003)."""

    region: Literal["western", "eastern"]
    """Western North America's generic rock, or eastern North America's hard rock."""
    stress_bar: Annotated[float, within(5, 2000, "bar")] | None = None
    """The stress parameter: 100 in the west, 150 in the east."""
    kappa_s: Annotated[float, within(0.002, 0.15, "s")] | None = None
    """The site's decay at high frequencies: 0.04 in the west, 0.006 in the east."""
    q0: Annotated[float, within(30, 5000)] | None = None
    """The path's quality factor at 1 Hz: 180 in the west, 680 in the east."""
    q_exponent: Annotated[float, within(0, 1)] | None = None
    """Q grows as this power of frequency: 0.45 in the west, 0.36 in the east."""
    spreading_exponents: tuple[Annotated[float, within(-0.5, 2)], ...] = ()
    """Each n of the geometric spreading 1/R^n: 1, 0.5 in the west; 1, 0, 0.5 in the east."""
    spreading_hinges_km: Annotated[tuple[Annotated[float, Field(gt=1)], ...], Rising] = ()
    """Where one exponent gives way to the next: 40 in the west; 70, 130 in the east."""
    amplification_hz: Annotated[tuple[Positive, ...], Rising] = ()
    """Frequencies of the project's own crustal amplification."""
    amplification: tuple[Annotated[float, within(0.1, 20)], ...] = ()
    """The amplification at each frequency. It is linear in ln frequency, and constant outside."""
    vs30: Annotated[float, within(150, 4000, "m/s")] | None = None
    """The Vs30 of the rock that the project's own amplification stands for, in m/s."""
    pseudo_depth_km: Annotated[float, within(2.01, 100, "km")] | None = None
    """The h in R = sqrt(Rrup^2 + h^2). The default is from Atkinson and Silva (2000)."""

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        exponents, hinges = self.spreading_exponents, self.spreading_hinges_km
        if (exponents or hinges) and len(exponents) != len(hinges) + 1:
            raise ValueError("give one more of spreading_exponents than of spreading_hinges_km.")
        if len(self.amplification) != len(self.amplification_hz):
            raise ValueError("give one amplification for each of amplification_hz.")
        if bool(self.amplification) != (self.vs30 is not None):
            raise ValueError("give vs30 together with the amplification that it stands for.")
        return self

    def point_source(self) -> PointSource:
        given = {
            key: value
            for key in PointSourceModel.model_fields
            if (value := getattr(self, key)) not in (None, ())
        }
        if self.spreading_exponents:
            given["spreading_hinges_km"] = self.spreading_hinges_km
        return replace(REGIONS[self.region], **given)


class SimulatedEarthquake(Section):
    """An earthquake to simulate."""

    mag: SimulatedMag
    """Moment magnitude."""
    rrup_km: SimulatedDistance
    """Closest distance to the rupture."""


class SimulationTable(Section):
    """A table of the model's motions, which a choice of GMM names as model: simulation."""

    sigma_ln: Annotated[float, within(0.05, 2)]
    """The GMM's total standard deviation, in ln units. The simulation does not give one."""
    magnitudes: Annotated[tuple[SimulatedMag, ...], Field(min_length=2, max_length=50), Rising] = (
        tuple(4 + step / 4 for step in range(17))
    )
    """The table's magnitudes. The default is 4 to 8 in steps of 0.25."""
    rrup_km: Annotated[
        tuple[SimulatedDistance, ...], Field(min_length=2, max_length=60), Rising
    ] = _DISTANCES_KM
    """The table's distances. The default is 26 distances from 0 to 1,000 km."""
    beyond: Literal["refuse", "hold", "extrapolate"] = "refuse"
    """What to do outside the table: stop, or warn and hold or extrapolate the edge's values."""


class SimulationSection(Section):
    """Point-source stochastic simulation."""

    model: PointSourceModel
    """The source, the path and the rock. Only the region is required, as {region: western}."""
    periods_s: SimulatedPeriods = _PERIODS_S
    """The periods of the spectra and the table. The default is 21 periods from 0.01 to 10 s."""
    scenarios: Annotated[
        tuple[SimulatedEarthquake, ...], Field(max_length=20), one_or_many(SimulatedEarthquake)
    ] = ()
    """Earthquakes for which to give spectra and accelerograms."""
    records: Annotated[int, Field(ge=0, le=200)] = 7
    """How many accelerograms each scenario gets."""
    dt_s: Annotated[float, within(0.001, 0.02, "s")] | None = None
    """The accelerograms' time step. The default is 0.005, or 0.0025 if kappa is below 0.02 s."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """The seed of the random numbers. The same seed gives the same accelerograms."""
    table: SimulationTable | None = None
    """A table that can serve as a GMM."""

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        if not self.scenarios and self.table is None:
            raise ValueError("there is nothing to simulate. Add scenarios, a table, or both.")
        if len({f"{scenario.mag:g} {scenario.rrup_km:g}" for scenario in self.scenarios}) < len(
            self.scenarios
        ):
            raise ValueError("a scenario is listed twice. Remove one, and raise records.")
        return self

    @property
    def periods_with_pga_s(self) -> tuple[float, ...]:
        return (0.0, *self.periods_s)

    @property
    def imts(self) -> tuple[str, ...]:
        return (*map(spectral, self.periods_with_pga_s), PGV)

    @property
    def record_dt_s(self) -> float:
        return self.dt_s or (0.0025 if self.model.point_source().kappa_s < 0.02 else 0.005)

    def as_gmm(self, simulated: SimulatedTable) -> GmmTable:
        assert self.table is not None
        # The medians are rounded, so that machines whose last digits differ give the same table.
        rows = (
            GmmTableRow(
                imt=imt, mag=mag, medians=tuple(float(f"{median:.6g}") for median in medians)
            )
            for imt, by_mag in zip(simulated.imts, simulated.medians, strict=True)
            for mag, medians in zip(self.table.magnitudes, by_mag, strict=True)
        )
        return GmmTable(
            unit="g",
            pgv_unit="cm/s",
            citation=f"The study's point-source simulation, for {self.model.region} rock",
            distance="rrup_km",
            distances_km=self.table.rrup_km,
            rows=tuple(rows),
            sigma_ln=self.table.sigma_ln,
            beyond=self.table.beyond,
        )
