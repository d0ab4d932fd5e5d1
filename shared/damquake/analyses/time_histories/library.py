"""The recordings that suites of time histories are drawn from."""

from collections import Counter
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from damquake.records.accelerogram import Accelerogram
from damquake.records.recording import Recording
from damquake.records.synthetic import synthetic_pair
from damquake.schema.base import FromFile, NonNegative, Positive, Section
from damquake.schema.columns import FloatColumn, WithColumns
from damquake.schema.uncertain import within


class LibraryComponent(WithColumns):
    """One accelerogram."""

    name: str = ""
    """A name that identifies it, such as the name of its file."""
    description: str = ""
    """Earthquake, station and direction."""
    dt_s: Annotated[float, within(1e-5, 0.1, "s")]
    """The time step."""
    acceleration_g: FloatColumn
    """The acceleration at each time step."""
    start_s: float | None = None
    """The time of the first sample, by which the components of a recording are lined up."""
    start_date: Annotated[str, Field(pattern=r"^(\d{4}-\d\d-\d\d)?$")] = ""
    """The day from whose midnight start_s counts, as 2019-07-28, where that is known."""

    def accelerogram(self, default_name: str) -> Accelerogram:
        name = self.name or default_name
        return Accelerogram(
            name, self.dt_s, self.acceleration_g, self.description, self.start_s, self.start_date
        )


class SyntheticMotion(Section):
    """A made-up pair of horizontals, for examples. It is labelled so wherever it appears."""

    seed: Annotated[int, Field(ge=0, lt=2**31)]
    """The same seed gives the same motion."""
    pga_g: Annotated[float, within(0.001, 5, "g")]
    """The geometric mean of the two peaks."""
    duration_s: Annotated[float, within(2, 100, "s")] = 10.0
    """The approximate significant duration."""


class LibraryRecording(Section):
    """One station's record of one earthquake."""

    name: Annotated[str, Field(min_length=1)]
    """Its name, which must be unique in the library."""
    earthquake: str = ""
    """The earthquake's name. Recordings with the same name count toward max_per_earthquake."""
    station: str = ""
    """The station's name, for the report."""
    mag: Annotated[float, within(0, 10)] | None = None
    """Moment magnitude."""
    rrup_km: Annotated[float, within(0, 3000, "km")] | None = None
    """Distance to the rupture."""
    vs30: Annotated[float, within(30, 5000, "m/s")] | None = None
    """The station's Vs30, in m/s."""
    lowest_usable_hz: NonNegative | None = None
    """Below this frequency, filtering has weakened the motion."""
    h1: LibraryComponent | None = None
    """A horizontal component."""
    h2: LibraryComponent | None = None
    """The horizontal at right angles to it."""
    vertical: LibraryComponent | None = None
    """The vertical component. It is scaled with the horizontals, and is not fitted or matched."""
    synthetic: SyntheticMotion | None = None
    """A made-up motion, in place of the components."""
    missing_files: tuple[str, ...] = ()
    """Files that the library's table names and the client did not find."""

    @model_validator(mode="after")
    def _check_components(self) -> Self:
        if self.synthetic and (self.h1 or self.h2 or self.vertical):
            raise ValueError("give components or synthetic, not both.")
        if self.h1 and self.h2 and np.array_equal(self.h1.acceleration_g, self.h2.acceleration_g):
            raise ValueError("both horizontals are the same accelerogram. Correct or remove one.")
        return self

    def recording(self) -> Recording:
        given = (("H1", self.h1), ("H2", self.h2))
        horizontals = tuple(
            component.accelerogram(f"{self.name} {label}")
            for label, component in given
            if component
        )
        if made := self.synthetic:
            horizontals = synthetic_pair(self.name, made.seed, made.pga_g, made.duration_s)
        return Recording(
            name=self.name,
            horizontals=horizontals,
            vertical=self.vertical.accelerogram(f"{self.name} V") if self.vertical else None,
            earthquake=self.earthquake,
            station=self.station,
            mag=self.mag,
            rrup_km=self.rrup_km,
            vs30=self.vs30,
            lowest_usable_hz=self.lowest_usable_hz,
            synthetic=self.synthetic is not None,
        )


class RecordLibrary(FromFile):
    """Recordings. The file is a PEER search report, a flatfile or a simple table."""

    file_reader: ClassVar[str] = "damquake.analyses.time_histories.inputs:attach_library"

    folder: str | None = None
    """The folder of the accelerograms, relative to the table. The default is the table's own."""
    units: str | None = None
    """The unit of the files that state none, such as g or cm/s2."""
    dt_s: Positive | None = None
    """The time step of the files that state none."""
    recordings: tuple[LibraryRecording, ...] = ()
    """The recordings."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if not self.recordings:
            raise ValueError("the library is empty. Give a file that lists recordings.")
        name, times = Counter(recording.name for recording in self.recordings).most_common(1)[0]
        if times > 1:
            raise ValueError(f"two recordings are named '{name}'. Rename one.")
        return self

    def built(self) -> tuple[Recording, ...]:
        return tuple(recording.recording() for recording in self.recordings)
