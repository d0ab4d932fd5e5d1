"""The GMMs of a tectonic region, as the ground-motion service has resolved them.

The analyses never evaluate a GMM themselves. They are given one of the callables below.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from damquake.arrays import Bools
from damquake.errors import InputError, suggest
from damquake.gmm.declaration import Declaration, GmmBranch
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.hazard.statistics import RegionTree
from damquake.model.ground_motion import GmmChoice, RegionGmms
from damquake.sources.tree import BranchSet
from damquake.weights import normalised

EvaluateGmm = Callable[[GmmChoice, tuple[str, ...], Scenarios], tuple[GroundMotion, Bools]]
"""Gives a GMM's motion at some measures, and whether each scenario is outside its valid range."""
EvaluateGmmQuickly = Callable[[GmmChoice, tuple[str, ...], Scenarios], QuickMotion]
"""Gives a GMM's medians and standard deviations in single precision."""


class ResolvedGmm(Protocol):
    """A choice of GMM with its release pinned, its inputs and limits, and its branches."""

    @property
    def gmm(self) -> GmmChoice: ...

    @property
    def declaration(self) -> Declaration: ...

    @property
    def branches(self) -> tuple[GmmBranch, ...]: ...


@dataclass(frozen=True)
class ResolvedRegion:
    """A region's GMMs with their releases pinned, and all their branches as one branch set."""

    given: RegionGmms
    gmms: tuple[ResolvedGmm, ...]
    tree: RegionTree

    @property
    def pinned(self) -> RegionGmms:
        return self.given.model_copy(update={"gmms": tuple(model.gmm for model in self.gmms)})


def resolved_region(region: RegionGmms, gmms: Sequence[ResolvedGmm]) -> ResolvedRegion:
    """Lays the GMMs' branches end to end. A GMM that is listed twice gets a number."""
    names = [model.gmm.name for model in gmms]
    names = [
        name if names.count(name) == 1 else f"{name} ({number})"
        for number, name in enumerate(names, 1)
    ]
    weights = normalised([model.gmm.weight for model in gmms])
    branches = [(index, branch) for index, model in enumerate(gmms) for branch in model.branches]
    branch_set = BranchSet(
        f"{region.region}: GMM",
        tuple(f"{names[index]} {branch.label}".strip() for index, branch in branches),
        normalised([weights[index] * branch.weight for index, branch in branches]),
    )
    owners = np.array([index for index, _ in branches])
    by_measure = np.array(
        [np.multiply(weights[index], branch.weights) for index, branch in branches]
    )
    tree = RegionTree(
        region.region, tuple(names), owners, branch_set, by_measure / by_measure.sum(axis=0)
    )
    return ResolvedRegion(region, tuple(gmms), tree)


def check_regions_have_gmms(with_sources: Set[str], with_gmms: Sequence[str]) -> None:
    if missing := with_sources - set(with_gmms):
        fix = suggest(min(missing), with_gmms) if with_gmms else "Add them."
        raise InputError(f"the region '{min(missing)}' has no GMMs. {fix}", key="ground_motion")
