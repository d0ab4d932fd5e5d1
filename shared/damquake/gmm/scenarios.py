"""What a GMM is given and what it returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.geometry.sites import Sites


def _unknown() -> Floats:
    return np.full(1, np.nan)


@dataclass(frozen=True)
class Scenarios:
    """Earthquakes as sites see them. A column of length one holds for every row; NaN is unknown."""

    mag: Floats
    """Moment magnitude."""
    rrup_km: Floats = field(default_factory=_unknown)
    """Closest distance to the rupture."""
    rjb_km: Floats = field(default_factory=_unknown)
    """Closest distance to the rupture's surface projection."""
    rx_km: Floats = field(default_factory=_unknown)
    """Horizontal distance from the top edge, across strike; positive on the hanging wall."""
    ry0_km: Floats = field(default_factory=_unknown)
    """Horizontal distance beyond the rupture's end, along strike."""
    rhyp_km: Floats = field(default_factory=_unknown)
    """Distance to the hypocentre."""
    repi_km: Floats = field(default_factory=_unknown)
    """Distance to the epicentre."""
    ztor_km: Floats = field(default_factory=_unknown)
    """Depth of the rupture's top."""
    zhyp_km: Floats = field(default_factory=_unknown)
    """Depth of the hypocentre."""
    dip: Floats = field(default_factory=_unknown)
    """Degrees below horizontal."""
    rake: Floats = field(default_factory=_unknown)
    """Degrees, -180 to 180: 90 is reverse, -90 normal."""
    width_km: Floats = field(default_factory=_unknown)
    """Down-dip width of the rupture."""
    vs30: Floats = field(default_factory=_unknown)
    """Shear-wave velocity of the top 30 m, in m/s."""
    vs30_measured: Bools = field(default_factory=lambda: np.zeros(1, np.bool_))
    """Whether Vs30 was measured rather than inferred."""
    z1_km: Floats = field(default_factory=_unknown)
    """Depth to 1.0 km/s; where unknown, the model takes its default from Vs30."""
    z2p5_km: Floats = field(default_factory=_unknown)
    """Depth to 2.5 km/s; where unknown, the model takes its default from Vs30."""

    @classmethod
    def on_soil(cls, site: Sites, columns: Mapping[str, Any]) -> "Scenarios":
        """Earthquakes, with the soil of one site."""
        return cls(**site.soil, **columns)

    def __len__(self) -> int:
        return next((len(column) for column in vars(self).values() if len(column) != 1), 1)

    def part(self, rows: slice) -> "Scenarios":
        """Some of the rows, without copying."""
        return Scenarios(**{k: v if len(v) == 1 else v[rows] for k, v in vars(self).items()})

    def in_singles(self) -> "Scenarios":
        columns = vars(self).items()
        return Scenarios(
            **{k: v if v.dtype == np.bool_ else v.astype(np.float32) for k, v in columns}
        )

    def describe(self, row: int, columns: Iterable[str]) -> str:
        """One row in words, for a message."""
        values = ((name, getattr(self, name)) for name in columns)
        return ", ".join(f"{name} {float(v[row if len(v) > 1 else 0]):g}" for name, v in values)


COLUMNS = tuple(column.name for column in fields(Scenarios))


@dataclass(frozen=True)
class GroundMotion:
    """Lognormal ground motion, in g (PGV in cm/s). Arrays are [branch, measure, scenario]."""

    ln_median: Floats
    """Natural logarithm of the median."""
    sigma: Floats
    """Total standard deviation of the logarithm."""
    tau: Floats | None = None
    """Between-event standard deviation, where the model states it."""
    phi: Floats | None = None
    """Within-event standard deviation, where the model states it."""
