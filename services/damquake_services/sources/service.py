"""The sources service."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Iterator

from damquake.gmm.scenarios import Scenarios
from damquake.sources.model import SourceModel
from damquake.sources.tree import SourceTree
from damquake.study.source_model import build_source_model
from damquake_services.contracts.sources import (
    DescribeSourcesRequest,
    LocateSitesRequest,
    LocateSitesResponse,
    ScenarioBatch,
    SourceSpec,
    StreamScenariosRequest,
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
        sources = range(len(model.sources))[request.first_source : request.end_source]
        for index in range(len(sites)):
            site = sites[index : index + 1]
            for reach in request.reaches:
                for rows in model.scenarios(site.lon[0], site.lat[0], reach, sources):
                    scenarios = Scenarios(
                        vs30=site.vs30,
                        vs30_measured=site.vs30_measured,
                        z1_km=site.z1_km,
                        z2p5_km=site.z2p5_km,
                        **rows.columns,
                    )
                    yield ScenarioBatch(index, reach.region, scenarios, rows.bin, rows.share)

    def _built(self, spec: SourceSpec) -> SourceModel:
        """Models are kept by content, as every block of a job sends the same one."""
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
