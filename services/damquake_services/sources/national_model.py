"""Published source models, kept by content hash."""

from damquake.analyses.national_model.results import NationalModelResults
from damquake.analyses.national_model.selection import excluded_names, uncovered, within_reach
from damquake.errors import InputError
from damquake.model.sources.outlines import outlines
from damquake.model.sources.packed_model import PackedModel, digest_of
from damquake_services.contracts.national_model import (
    HasModelRequest,
    HasModelResponse,
    RegisterModelRequest,
    RegisterModelResponse,
    SelectModelRequest,
    SelectModelResponse,
)
from damquake_services.contracts.source_spec import ModelPart
from damquake_services.sources.base import SourcesServicer


class NationalModelServicer(SourcesServicer):
    def register_model(self, request: RegisterModelRequest) -> RegisterModelResponse:
        model = PackedModel(request.content)
        for index in range(len(model.entries)):
            model.source(index)
        digest = digest_of(request.content)
        self.store.put(digest, request.content)
        return RegisterModelResponse(digest)

    def has_model(self, request: HasModelRequest) -> HasModelResponse:
        try:
            self.packed(request.digest)
        except InputError:
            return HasModelResponse(False)
        return HasModelResponse(True)

    def select_model(self, request: SelectModelRequest) -> SelectModelResponse:
        model = self.packed(request.digest)
        excluded = excluded_names(model, request.exclude)
        reach_km = {each.region: each.max_distance_km or 0.0 for each in model.facts.regions}
        near = within_reach(model, request.lon, request.lat, reach_km | (request.reach_km or {}))
        kept = tuple(index for index in near if model.entries[index].names[0] not in excluded)
        part = ModelPart(request.digest, kept, excluded)
        used = tuple(
            each for each in outlines(self.part_sources(part)) if each.name not in excluded
        )
        return SelectModelResponse(
            part,
            model.facts,
            tuple(dict.fromkeys(model.entries[index].region for index in kept)),
            NationalModelResults(model.facts.title, request.digest, excluded, used),
            uncovered(model, self.part_sources(part), excluded, request.lon, request.lat),
        )
