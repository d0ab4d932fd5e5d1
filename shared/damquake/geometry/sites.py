"""The places where hazard is computed."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from damquake.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Sites:
    """Sites and their soil, one entry per site in every column."""

    name: tuple[str, ...]
    """Unique names."""
    lon: Floats
    """Degrees east."""
    lat: Floats
    """Degrees north."""
    vs30: Floats
    """Shear-wave velocity of the top 30 m, in m/s."""
    vs30_measured: Bools
    """Whether Vs30 was measured rather than inferred."""
    z1_km: Floats
    """Depth to 1.0 km/s; NaN where each GMM estimates it from Vs30."""
    z2p5_km: Floats
    """Depth to 2.5 km/s; NaN where each GMM estimates it from Vs30."""

    def __len__(self) -> int:
        return len(self.name)

    def __getitem__(self, part: slice) -> "Sites":
        return Sites(**{name: column[part] for name, column in vars(self).items()})

    def chosen(self, indexes: Ints) -> "Sites":
        columns = {name: column[indexes] for name, column in vars(self).items() if name != "name"}
        return Sites(name=tuple(self.name[index] for index in indexes), **columns)

    @property
    def soil(self) -> dict[str, Any]:
        """The columns that a GMM reads."""
        return {name: getattr(self, name) for name in ("vs30", "vs30_measured", "z1_km", "z2p5_km")}

    def soil_runs(self) -> list[tuple[int, int]]:
        """The start and end index of each run of consecutive sites that have the same soil."""
        soils = np.nan_to_num(np.array(list(self.soil.values())), nan=-np.inf)
        changes = np.flatnonzero((soils[:, 1:] != soils[:, :-1]).any(axis=0)) + 1
        return list(itertools.pairwise([0, *changes.tolist(), len(self)])) if len(self) else []

    @classmethod
    def joined(cls, blocks: Sequence["Sites"]) -> "Sites":
        columns = [name for name in vars(blocks[0]) if name != "name"]
        return cls(
            name=tuple(name for block in blocks for name in block.name),
            **{
                name: np.concatenate([getattr(block, name) for block in blocks]) for name in columns
            },
        )
