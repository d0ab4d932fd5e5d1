"""Published source models, kept by content hash."""

from damquake.analyses.national_model.selection import (
    excluded_names,
    summary_of,
    uncovered,
    within_reach,
)
from damquake.errors import InputError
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
            model.source(index)  # Refuses a damaged source before the model is stored.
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
        kept = within_reach(model, request.lon, request.lat, request.reach_km or {}, excluded)
        part = ModelPart(request.digest, kept, excluded)
        sources = self.part_sources(part)
        return SelectModelResponse(
            part,
            model.facts,
            tuple(dict.fromkeys(model.entries[index].region for index in kept)),
            summary_of(model, request.digest, sources, excluded),
            uncovered(model, sources, excluded, request.lon, request.lat),
        )
