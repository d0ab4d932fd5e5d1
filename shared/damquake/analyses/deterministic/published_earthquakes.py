"""Prepares a published source model for the deterministic analysis.

Smoothing spreads each grid of the USGS model far beyond its own region and mechanism, at rates that
add nothing to the hazard. A deterministic analysis ignores rates, so it must drop those nodes.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.model.sources.fault_facts import FaultFacts
from damquake.model.sources.names import BACKGROUND, SLAB, common_name, model_of
from damquake.model.sources.packed_model import PackedModel
from damquake.model.sources.schema import GridSource, Source
from damquake.schema.uncertain import number

# These four limits are damquake's own choices; the guidance has none.
LEAST_SHARE_OF_REGION = 0.25
"""A model's grids count at a node only if they give this fraction of its background rate."""
LEAST_SHARE_OF_LEADER = 0.1
"""A grid's mechanism counts at a node only if it has this fraction of the rate of the most
active grid and mechanism of its model."""
LEAST_NODE_RATE = 1e-8
"""A node of a slab, or of a zone of large earthquakes, counts from this annual rate."""
OWN_GROUND_KM = 25.0
"""Where models meet, the background of one counts only for sites this near to one of its nodes."""

# Grids are compared by their rates of earthquakes of at least this magnitude.
_COMPARED_FROM_MAG = 5.0
# Zones that stand for a fault or for geodetic strain have only larger earthquakes than this.
_BACKGROUND_STARTS_BELOW_MAG = 6.0


@dataclass(frozen=True)
class Published:
    """The sources of a published model, with the further facts that this analysis needs."""

    sources: tuple[Source, ...] = ()
    """The sources. Grids have rates only at the nodes that count."""
    faults: Mapping[str, FaultFacts] = field(default_factory=dict)
    """Mean magnitudes and weights by `fault_key`. Empty if the model was packed without them."""
    background: frozenset[str] = frozenset()
    """The names of the grids of background seismicity."""
    has_several_regions: bool = False


def published_rules(model: PackedModel, sources: Sequence[Source]) -> Published:
    """Drops the nodes that do not count from `sources`, the part of the model that is used."""
    grids = [source for source in sources if isinstance(source, GridSource)]
    background = frozenset(
        grid.name
        for grid in grids
        if common_name(grid.name) == BACKGROUND
        or (grid.name != SLAB and _mags(grid).min() < _BACKGROUND_STARTS_BELOW_MAG)
    )
    # A grid that the study excludes is still compared, as it shows which model a node belongs to.
    whole_grids = [
        model.source(index)
        for index, entry in enumerate(model.entries)
        if common_name(entry.names[0]) == BACKGROUND and grids
    ]
    compared = [grid for grid in whole_grids if isinstance(grid, GridSource)]
    compared += [
        grid for grid in grids if grid.name in background and common_name(grid.name) != BACKGROUND
    ]
    shares = _Shares(compared)

    def counted(source: Source) -> Source:
        if not isinstance(source, GridSource):
            return source
        rates = source.points.annual_rates
        if source.name in background:
            counts = shares.counts(source)
        else:
            counts = rates.sum(axis=1) >= LEAST_NODE_RATE
        points = source.points.model_copy(update={"annual_rates": rates * counts[:, None]})
        return source.model_copy(update={"points": points})

    several = len({model_of(grid.region) for grid in compared}) > 1
    return Published(tuple(map(counted, sources)), model.fault_facts, background, several)


def _mags(grid: GridSource) -> Floats:
    return np.array(grid.recurrence[0].mags)


def _kind(grid: GridSource) -> tuple[str, str, float]:
    """A grid's model, name and rake. Its depths are read as separate grids of the same kind."""
    return model_of(grid.region), grid.name, number(grid.mechanisms[0].rake)


def _node_keys(grid: GridSource) -> Floats:
    return np.asarray(np.round(grid.points.lon % 360 * 100) * 1e5 + np.round(grid.points.lat * 100))


class _Shares:
    """The rates of background earthquakes at every node, by model and by kind."""

    def __init__(self, grids: Sequence[GridSource]) -> None:
        self._nodes = np.unique(np.concatenate([np.zeros(0), *map(_node_keys, grids)]))
        count = len(self._nodes)
        self._of_kind: dict[tuple[str, str, float], Floats] = defaultdict(lambda: np.zeros(count))
        for grid in grids:
            rates = grid.points.annual_rates @ (_mags(grid) >= _COMPARED_FROM_MAG)
            node = np.searchsorted(self._nodes, _node_keys(grid))
            self._of_kind[_kind(grid)] += np.bincount(node, rates, count)

    def counts(self, grid: GridSource) -> Bools:
        node, kind = np.searchsorted(self._nodes, _node_keys(grid)), _kind(grid)
        rates = {key: values[node] for key, values in self._of_kind.items()}
        of_model = np.array([values for key, values in rates.items() if key[0] == kind[0]])
        return np.asarray(
            (of_model.sum(axis=0) >= LEAST_SHARE_OF_REGION * sum(rates.values()))
            & (rates[kind] >= LEAST_SHARE_OF_LEADER * of_model.max(axis=0))
        )
