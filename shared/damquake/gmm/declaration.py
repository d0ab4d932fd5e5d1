"""What a GMM states about itself."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

Setting = Literal["active_crust", "stable_continent", "interface", "slab", "any"]
VERTICAL = "vertical"
COMPONENTS = ("RotD50", "GMRotI50", "geometric mean", "random horizontal", "horizontal", VERTICAL)


@dataclass(frozen=True)
class ValidRange:
    """The range of one input over which the model's authors recommend it."""

    input: str
    """A column of Scenarios."""
    lowest: float
    """The lowest valid value, in the column's unit."""
    highest: float
    """The highest valid value, in the column's unit."""


@dataclass(frozen=True)
class Option:
    """A named variant of a model, such as its region."""

    name: str
    """The option's key in a study."""
    values: tuple[str, ...]
    """Allowed values; the first is the default."""
    description: str
    """What it changes."""


@dataclass(frozen=True)
class Declaration:
    """A model's identity, inputs and limits."""

    name: str
    """The name used in studies, such as ASK14."""
    release: int
    """Goes up by one whenever the model's numbers change. A project's own model has 0."""
    citation: str
    """The paper."""
    setting: Setting
    """The tectonic setting it was made for."""
    component: str
    """RotD50, GMRotI50, geometric mean, random horizontal, horizontal or vertical."""
    inputs: tuple[str, ...]
    """Every column of Scenarios that it reads; the others may be unknown or averaged."""
    imts: tuple[str, ...]
    """The measures it is tabulated at. Periods between two of them are interpolated."""
    _: KW_ONLY
    valid_ranges: tuple[ValidRange, ...] = ()
    """Where it may be used without a warning."""
    hanging_wall: bool = False
    """Whether it has a hanging-wall term."""
    rx_on_hanging_wall_only: bool = False
    """Whether Rx and Ry0 matter only above a dipping rupture, so that more ruptures can merge."""
    options: tuple[Option, ...] = ()
    """Its variants."""
    distance_breaks_km: tuple[float, ...] = ()
    """Distances at which its median or sigma jumps, so that no scenario straddles one."""

    @property
    def is_vertical(self) -> bool:
        return self.component == VERTICAL

    @property
    def unrestricted_rx(self) -> bool:
        """Whether Rx or Ry0 may matter on the footwall, or beside a vertical rupture."""
        reads_rx = "rx_km" in self.inputs or "ry0_km" in self.inputs
        return reads_rx and not self.rx_on_hanging_wall_only


@dataclass(frozen=True)
class GmmBranch:
    """One epistemic branch of a model."""

    label: str
    """Empty for a model with a single branch."""
    weight: float
    """Weight within the model; where it varies with the measure, the mean of `weights`."""
    weights: tuple[float, ...] = ()
    """Its weight at each of the measures asked for. NGA-East's differ from period to period."""
