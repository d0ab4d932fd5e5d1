"""The sources service's interface."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from damquake.arrays import Floats, Ints, Singles
from damquake.geometry.sites import Sites
from damquake.gmm.scenarios import Scenarios
from damquake.sources.distance_nodes import DistanceNodes
from damquake.sources.ruptures import Reach
from damquake.sources.tree import SourceTree
from damquake_services.contracts.catalogues import CatalogueCalls
from damquake_services.contracts.fault_crossings import FaultCrossingCalls
from damquake_services.contracts.fault_files import FaultFileCalls
from damquake_services.contracts.national_model import NationalModelCalls
from damquake_services.contracts.source_earthquakes import SourceEarthquakeCalls
from damquake_services.contracts.source_spec import SourceSpec as SourceSpec


@dataclass(frozen=True)
class DescribeSourcesRequest:
    """Asks for a model's logic tree and rates."""

    model: SourceSpec
    """The model."""


@dataclass(frozen=True)
class LocateSitesRequest:
    """Asks how far some places are from every source."""

    model: SourceSpec
    """The model."""
    lon: Floats
    """Degrees east."""
    lat: Floats
    """Degrees north."""


@dataclass(frozen=True)
class LocateSitesResponse:
    """How far some places are from every source."""

    least_distance_km: Floats
    """For each place, a lower bound on its distance to any rupture."""
    source_distance_km: Floats
    """For each source of the tree, a lower bound on its distance to any of the places."""


@dataclass(frozen=True)
class StreamScenariosRequest:
    """Asks for the earthquakes that some sites see."""

    model: SourceSpec
    """The model."""
    sites: Sites
    """The sites."""
    reaches: tuple[Reach, ...]
    """One for each region that is wanted."""
    first_source: int = 0
    """The first source wanted, as an index into the source tree."""
    end_source: int | None = None
    """The index after the last source wanted; all the rest are wanted unless it is given."""
    skipped_sources: tuple[int, ...] = ()
    """Sources in that range that are not wanted."""


@dataclass(frozen=True)
class ScenarioBatch:
    """A bounded batch of scenarios for one site and one region, in order of source."""

    site: int
    """Index into the request's sites."""
    region: str
    """The tectonic region."""
    scenarios: Scenarios
    """The earthquakes, with the site's soil."""
    bin: Ints
    """[scenario]: its magnitude bin, numbered through all the sources of the tree."""
    share: Floats
    """[scenario]: its share of that bin's annual rate."""


@dataclass(frozen=True)
class StreamSharedScenariosRequest:
    """Asks for one source's earthquakes in a form that many sites of one soil can share."""

    model: SourceSpec
    """The model."""
    sites: Sites
    """The sites, all with the same soil."""
    source: int
    """An index into the source tree."""
    reach: Reach
    """The distance limit of the source's region."""
    nodes: DistanceNodes
    """The distances between which the region's GMMs may be interpolated."""


@dataclass(frozen=True)
class SharedScenarioBatch:
    """A bounded batch of scenarios. At a site, each counts by its share times its node's weight."""

    scenarios: Scenarios
    """The earthquakes, with the sites' soil."""
    bin: Ints
    """[scenario]: its magnitude bin, numbered through all the sources of the tree."""
    share: Floats
    """[scenario]: its share of that bin's annual rate."""
    node: Ints
    """[scenario]: its column of the weights; without weights, the one site that it is for."""
    weights: Singles | None = None
    """[site, node]: interpolation weights, some of which are negative."""


class SourcesApi(
    CatalogueCalls,
    FaultCrossingCalls,
    FaultFileCalls,
    NationalModelCalls,
    SourceEarthquakeCalls,
    Protocol,
):
    """Source models, recurrence and rupture geometry."""

    def describe_sources(self, request: DescribeSourcesRequest) -> SourceTree:
        """Checks and builds a model, and returns its branches and their rates."""

    def locate_sites(self, request: LocateSitesRequest) -> LocateSitesResponse:
        """Tells whether places are near the model at all."""

    def stream_scenarios(self, request: StreamScenariosRequest) -> Iterator[ScenarioBatch]:
        """Scenarios with their shares of the rates, site by site."""

    def stream_shared_scenarios(
        self, request: StreamSharedScenariosRequest
    ) -> Iterator[SharedScenarioBatch]:
        """All of one source's scenarios for many sites, or none if it has nothing to share."""
