"""The sources service."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Iterator

import numpy as np

from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios
from damquake.model.sources.building import build_source_model
from damquake.sources.model import SourceModel
from damquake.sources.tree import SourceTree
from damquake_services.contracts.sources import (
    DescribeSourcesRequest,
    LocateSitesRequest,
    LocateSitesResponse,
    ScenarioBatch,
    SharedScenarioBatch,
    SourceSpec,
    StreamScenariosRequest,
    StreamSharedScenariosRequest,
)
from damquake_services.peers import Peers
from damquake_services.sources.base import ModelStore
from damquake_services.sources.catalogues import CatalogueServicer
from damquake_services.sources.faults import FaultServicer
from damquake_services.sources.national_model import NationalModelServicer
from damquake_services.sources.source_earthquakes import SourceEarthquakeServicer

_MODELS_KEPT = 4


class SourcesService(
    CatalogueServicer, FaultServicer, NationalModelServicer, SourceEarthquakeServicer
):
    def __init__(self, peers: Peers, threads: int = 1, store: ModelStore | None = None) -> None:
        super().__init__(peers, threads, store)
        self._models: OrderedDict[bytes, SourceModel] = OrderedDict()
        self._latest: tuple[SourceSpec, SourceModel] | None = None
        self._building = threading.Lock()

    def describe_sources(self, request: DescribeSourcesRequest) -> SourceTree:
        return self._built(request.model).tree

    def locate_sites(self, request: LocateSitesRequest) -> LocateSitesResponse:
        model = self._built(request.model)
        return LocateSitesResponse(*model.least_distances_km(request.lon, request.lat))

    def stream_scenarios(self, request: StreamScenariosRequest) -> Iterator[ScenarioBatch]:
        model, sites = self._built(request.model), request.sites
        wanted = np.zeros(len(model.sources), np.bool_)
        wanted[request.first_source : request.end_source] = True
        wanted[np.isin(np.arange(len(wanted)), request.skipped_sources)] = False
        for index in range(len(sites)):
            site = sites[index : index + 1]
            for reach in request.reaches:
                for rows in model.scenarios(site.lon[0], site.lat[0], reach, wanted):
                    scenarios = Scenarios.on_soil(site, rows.columns)
                    yield ScenarioBatch(index, reach.region, scenarios, rows.bin, rows.share)

    def stream_shared_scenarios(
        self, request: StreamSharedScenariosRequest
    ) -> Iterator[SharedScenarioBatch]:
        from damquake.sources.sharing import shared_scenarios

        model, sites = self._built(request.model), request.sites
        if not 0 <= request.source < len(model.sources):
            raise InputError(f"choose one from 0 to {len(model.sources) - 1}.", key="source")
        if len(sites.soil_runs()) != 1:
            raise InputError("give one or more sites, all with the same soil.", key="sites")
        request.nodes.check()
        source, first_bin = model.sources[request.source], model.first_bin_of(request.source)
        for rows in shared_scenarios(source, sites.lon, sites.lat, request.reach, request.nodes):
            scenarios = Scenarios.on_soil(sites[:1], rows.columns)
            yield SharedScenarioBatch(
                scenarios, first_bin + rows.bin, rows.share, rows.node, rows.weights
            )

    def _built(self, spec: SourceSpec) -> SourceModel:
        """Built models are cached by their content, because every block of a job sends the same."""
        if (latest := self._latest) and latest[0] is spec:
            return latest[1]
        digest = hashlib.sha256(repr((spec.refinement, spec.published)).encode())
        for source in spec.sources:
            digest.update(source.model_dump_json().encode())
        with self._building:
            model = self._models.pop(digest.digest(), None)
            model = model or build_source_model(self.sources_of(spec), spec.refinement)
            self._models[digest.digest()] = model
            if len(self._models) > _MODELS_KEPT:
                self._models.popitem(last=False)
        self._latest = spec, model
        return model
