"""Connects the library's sums over scenarios to the sources and ground-motion services."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from damquake.hazard.deaggregation import BinEdges
from damquake.model.site_scenarios import ScenarioModel
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.motions import Motions, evaluate_gmm
from damquake_services.peers import Peers


def scenario_model(
    peers: Peers, problem: HazardProblem, imts: Sequence[str], edges: BinEdges | None = None
) -> ScenarioModel:
    """The problem's model at other measures. No scenario lies across one of the distance edges."""
    settings = problem.settings.model_copy(update={"imts": tuple(imts), "levels": {}})
    breaks_km = edges.distance_km[edges.distance_km > 0].tolist() if edges else []
    motions = Motions(peers, replace(problem, settings=settings), breaks_km)
    return ScenarioModel(
        motions.tree,
        motions.regions,
        settings.imts,
        settings.variability,
        motions.batches,
        partial(evaluate_gmm, peers),
    )
