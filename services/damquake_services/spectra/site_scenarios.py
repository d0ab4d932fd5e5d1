"""All the scenarios of one site, held while several sums are taken over them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from damquake.analyses.deaggregation.schema import (
    DEFAULT_DISTANCE_EDGES_KM,
    DEFAULT_MAG_WIDTH,
    MAX_EDGES,
    DeaggregationBinning,
)
from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.hazard.contributions import Contributions, SiteRates
from damquake.hazard.deaggregation import BinEdges, ScenarioGroups, even_edges
from damquake.hazard.epsilon_tail import BranchMotion
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.motions import Motions
from damquake_services.peers import Peers

# Up to so many scenarios times GMM branches, a measure's motion is kept and not asked for again.
_MOST_MOTIONS_KEPT = 8_000_000
_HIGHEST_MAG = 12.0


def bin_edges(bins: DeaggregationBinning, problem: HazardProblem) -> BinEdges:
    distance_km = np.array(bins.distance_edges_km or DEFAULT_DISTANCE_EDGES_KM, np.float64)
    if width_km := bins.distance_width_km:
        default_km = problem.settings.max_distance_km
        reach_km = max(region.max_distance_km or default_km for region in problem.regions)
        if reach_km / width_km > MAX_EDGES:
            raise InputError(
                f"{width_km:g} km makes more than {MAX_EDGES:,} bins out to {reach_km:g} km. "
                "Widen them, or list distance_edges_km.",
                key="deaggregation.bins.distance_width_km",
            )
        distance_km = even_edges(width_km, reach_km)
    mag = bins.mag_edges or even_edges(bins.mag_width or DEFAULT_MAG_WIDTH, _HIGHEST_MAG)
    return BinEdges(
        np.array(mag, np.float64), distance_km, np.array(bins.epsilon_edges), bins.edge_rule
    )


def motions_for(
    peers: Peers, problem: HazardProblem, imts: Sequence[str], edges: BinEdges | None = None
) -> Motions:
    """The problem's motions at other measures, with no scenario astride a distance edge."""
    settings = problem.settings.model_copy(update={"imts": tuple(imts), "levels": {}})
    breaks_km = edges.distance_km[edges.distance_km > 0].tolist() if edges else []
    return Motions(peers, replace(problem, settings=settings), breaks_km)


def evaluate_region(
    peers: Peers, motions: Motions, region: str, imts: Sequence[str], scenarios: Scenarios
) -> Iterator[tuple[Floats, GroundMotion]]:
    """Each GMM's motion, with its weights[branch, measure] within the region."""
    resolved = motions.regions[region]
    columns = [motions.problem.settings.imts.index(imt) for imt in imts]
    for number, each in enumerate(resolved.gmms):
        response = peers.ground_motion.evaluate(EvaluateRequest(each.gmm, tuple(imts), scenarios))
        yield (
            resolved.tree.weights[resolved.tree.gmm_of_branch == number][:, columns],
            response.motion,
        )


def _rows_of(scenarios: Scenarios, rows: Ints) -> Scenarios:
    columns = vars(scenarios).items()
    return Scenarios(**{name: each[rows] if len(each) > 1 else each for name, each in columns})


class SiteScenarios:
    """Rows are numbered through the batches, in order."""

    def __init__(self, peers: Peers, motions: Motions, site: Sites) -> None:
        self._motions, self._evaluate = motions, partial(evaluate_region, peers, motions)
        self._batches = list(motions.batches(site))
        self._starts = np.cumsum([0, *(len(batch.bin) for batch in self._batches)]).tolist()
        self.rates = SiteRates.of(
            motions.tree,
            np.concatenate([np.zeros(0, np.int64), *(batch.bin for batch in self._batches)]),
            np.concatenate([np.zeros(0), *(batch.share for batch in self._batches)]),
        )

    def column(self, name: str) -> Floats:
        parts = (
            np.broadcast_to(getattr(batch.scenarios, name), len(batch.bin))
            for batch in self._batches
        )
        return np.concatenate([np.zeros(0), *parts])

    def scenario(self, row: int) -> tuple[str, Scenarios]:
        """One row, and its region."""
        number = int(np.searchsorted(self._starts, row, side="right")) - 1
        batch, own = self._batches[number], row - self._starts[number]
        return batch.region, _rows_of(batch.scenarios, np.array([own]))

    def groups(self, edges: BinEdges, distance: str) -> ScenarioGroups:
        columns = map(self.column, ("mag", f"{distance}_km", "rrup_km"))
        return ScenarioGroups(edges, *self.rates.source_names, *columns)

    def motions(
        self, imts: Sequence[str], wanted: Bools
    ) -> Iterator[tuple[Ints, Floats, GroundMotion]]:
        """For each batch and GMM: its wanted rows, the weights of the branches, and the motion."""
        for first, batch in zip(self._starts, self._batches, strict=False):
            if len(own := np.flatnonzero(wanted[first : first + len(batch.bin)])):
                scenarios = _rows_of(batch.scenarios, own)
                for weights, motion in self._evaluate(batch.region, imts, scenarios):
                    yield first + own, weights, motion

    def contributions(self, imt: str) -> Contributions:
        def evaluated() -> Iterator[BranchMotion]:
            for first, batch in zip(self._starts, self._batches, strict=False):
                for weights, motion in self._evaluate(batch.region, [imt], batch.scenarios):
                    # Plain copies, so that one compiled form serves every GMM and transport.
                    columns = (weights, motion.ln_median, motion.sigma)
                    plain = (np.array(each[:, 0], np.float64, order="C") for each in columns)
                    yield BranchMotion(slice(first, first + len(batch.bin)), *plain)

        variability = self._motions.problem.settings.variability
        if self._motion_count > _MOST_MOTIONS_KEPT:
            return Contributions(self.rates, evaluated, variability)
        kept = list(evaluated())
        return Contributions(self.rates, lambda: kept, variability)

    @cached_property
    def _motion_count(self) -> int:
        regions = self._motions.regions
        return sum(
            len(batch.bin) * len(regions[batch.region].tree.branches.weights)
            for batch in self._batches
        )
