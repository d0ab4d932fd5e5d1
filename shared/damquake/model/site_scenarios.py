"""All the scenarios of one site, which the deaggregation and the scenario spectra sum over."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sites import Sites
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.hazard.contributions import Contributions, SiteRates
from damquake.hazard.deaggregation import BinEdges, ScenarioGroups
from damquake.hazard.epsilon_tail import BranchMotion
from damquake.hazard.variability import Variability
from damquake.model.resolved_gmms import EvaluateGmm, ResolvedRegion
from damquake.sources.tree import SourceTree

# A measure's motions are kept in memory up to this number of scenarios times GMM branches, which
# takes 128 MB. Beyond it they are evaluated again for every sum. The results are the same.
_MOST_MOTIONS_KEPT = 8_000_000


class RegionScenarios(Protocol):
    """Some scenarios of one region, each with its magnitude bin and its share of the bin's rate."""

    @property
    def region(self) -> str: ...

    @property
    def scenarios(self) -> Scenarios: ...

    @property
    def bin(self) -> Ints: ...

    @property
    def share(self) -> Floats: ...


@dataclass(frozen=True)
class ScenarioModel:
    """The logic tree of a hazard analysis, with callables that give scenarios and motions."""

    tree: SourceTree
    regions: Mapping[str, ResolvedRegion]
    imts: tuple[str, ...]
    """The measures at which the regions' trees have their weights."""
    variability: Variability
    scenarios_at: Callable[[Sites], Iterable[RegionScenarios]]
    evaluate: EvaluateGmm

    def motions(
        self, region: str, imts: Sequence[str], scenarios: Scenarios
    ) -> Iterator[tuple[Floats, GroundMotion]]:
        """For each GMM of a region: its weights [branch, measure] and its motion."""
        tree, columns = self.regions[region].tree, [self.imts.index(imt) for imt in imts]
        for number, model in enumerate(self.regions[region].gmms):
            motion, _ = self.evaluate(model.gmm, tuple(imts), scenarios)
            yield tree.weights[tree.gmm_of_branch == number][:, columns], motion


def _rows_of(scenarios: Scenarios, rows: Ints) -> Scenarios:
    columns = vars(scenarios).items()
    return Scenarios(**{name: data[rows] if len(data) > 1 else data for name, data in columns})


class SiteScenarios:
    """The scenarios of one site. They arrive in batches, and rows are numbered through them all."""

    def __init__(self, model: ScenarioModel, site: Sites) -> None:
        self.model = model
        self._batches = list(model.scenarios_at(site))
        self._starts = np.cumsum([0, *(len(batch.bin) for batch in self._batches)]).tolist()
        self.rates = SiteRates.of(
            model.tree,
            np.concatenate([np.zeros(0, np.int64), *(batch.bin for batch in self._batches)]),
            np.concatenate([np.zeros(0), *(batch.share for batch in self._batches)]),
        )

    def column(self, name: str) -> Floats:
        """One field of `Scenarios`, such as mag, for every row."""
        parts = (
            np.broadcast_to(getattr(batch.scenarios, name), len(batch.bin))
            for batch in self._batches
        )
        return np.concatenate([np.zeros(0), *parts])

    def scenario(self, row: int) -> tuple[str, Scenarios]:
        """The region of one row, and the row itself."""
        number = int(np.searchsorted(self._starts, row, side="right")) - 1
        batch, row_in_batch = self._batches[number], row - self._starts[number]
        return batch.region, _rows_of(batch.scenarios, np.array([row_in_batch]))

    def groups(self, edges: BinEdges, distance: str) -> ScenarioGroups:
        """The rows grouped by source, magnitude bin and bin of `distance`, which is rrup or rjb."""
        columns = map(self.column, ("mag", f"{distance}_km", "rrup_km"))
        return ScenarioGroups(edges, *self.rates.source_names, *columns)

    def motions(
        self, imts: Sequence[str], wanted: Bools
    ) -> Iterator[tuple[Ints, Floats, GroundMotion]]:
        """For each batch and GMM: the wanted rows, the weights of the branches, and the motion."""
        for first, batch in zip(self._starts, self._batches, strict=False):
            if len(rows := np.flatnonzero(wanted[first : first + len(batch.bin)])):
                scenarios = _rows_of(batch.scenarios, rows)
                for weights, motion in self.model.motions(batch.region, imts, scenarios):
                    yield first + rows, weights, motion

    def contributions(self, imt: str) -> Contributions:
        """What each scenario adds to the mean hazard of one measure."""

        def evaluated() -> Iterator[BranchMotion]:
            for first, batch in zip(self._starts, self._batches, strict=False):
                for weights, motion in self.model.motions(batch.region, [imt], batch.scenarios):
                    # numba compiles once for each memory layout, so all arrays get the same one.
                    arrays = (weights, motion.ln_median, motion.sigma)
                    copies = (np.array(values[:, 0], np.float64, order="C") for values in arrays)
                    yield BranchMotion(slice(first, first + len(batch.bin)), *copies)

        if self._motion_count > _MOST_MOTIONS_KEPT:
            return Contributions(self.rates, evaluated, self.model.variability)
        kept = list(evaluated())
        return Contributions(self.rates, lambda: kept, self.model.variability)

    @cached_property
    def _motion_count(self) -> int:
        return sum(
            len(batch.bin) * len(self.model.regions[batch.region].tree.branches.weights)
            for batch in self._batches
        )
