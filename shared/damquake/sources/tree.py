"""The logic tree of a source model: branches are weights on shared ruptures."""

from dataclasses import dataclass, field

import numpy as np

from damquake.arrays import Floats, Ints

ANY = -1


@dataclass(frozen=True)
class BranchSet:
    """One choice in the logic tree, independent of all others."""

    name: str
    """What is chosen, such as 'Hayward: slip_rate_mm_yr'."""
    labels: tuple[str, ...]
    """The alternatives."""
    weights: tuple[float, ...]
    """Their weights, which add up to one."""


@dataclass(frozen=True)
class SourceBranches:
    """One source's branches. Where the tree's choices match none of them, it is inactive."""

    name: str
    """The name under which its hazard is reported; several sources may share it."""
    region: str
    """Its tectonic region."""
    branch_sets: Ints
    """Indices of the branch sets that it depends on."""
    choices: Ints
    """[branch, branch set]: the alternative that each branch takes, or -1 for any."""
    weights: Floats
    """[branch]: the product of the weights of its choices."""
    annual_rates: Floats
    """[branch, bin]. A bin is one magnitude of one geometry."""
    bin_mags: Floats
    """[bin]: its moment magnitude."""
    bin_member: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """[bin]: in a cluster, the member that it belongs to. Rates are then shares of each member."""
    cluster_rates: Floats = field(default_factory=lambda: np.zeros(0))
    """[branch]: in a cluster, the annual rate at which all its members break together."""

    @property
    def mean_rates(self) -> Floats:
        """[bin]: the annual rate, averaged over the tree."""
        scale = self.cluster_rates if len(self.cluster_rates) else 1.0
        return np.asarray((self.weights * scale) @ self.annual_rates)


@dataclass(frozen=True)
class SourceTree:
    """All sources and the choices that they depend on."""

    branch_sets: tuple[BranchSet, ...]
    """Every choice, a source's own or shared."""
    sources: tuple[SourceBranches, ...]
    """The sources, with alternative models laid out side by side."""
