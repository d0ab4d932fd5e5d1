"""What the parts of the sources service share."""

from functools import lru_cache
from typing import Protocol

from damquake.analyses.national_model.selection import without
from damquake.errors import InputError
from damquake.model.sources.packed_model import PackedModel
from damquake.model.sources.schema import Source
from damquake_services.contracts.source_spec import ModelPart, SourceSpec
from damquake_services.peers import Peers, Servicer


class ModelStore(Protocol):
    """Keeps registered models, so that they survive a restart."""

    def get(self, digest: str) -> bytes | None: ...

    def put(self, digest: str, content: bytes) -> None: ...


class SourcesServicer(Servicer):
    def __init__(self, peers: Peers, threads: int = 1, store: ModelStore | None = None) -> None:
        super().__init__(peers, threads)
        if store is None:
            from damquake.formats.model_cache import FolderStore

            store = FolderStore()
        self.store = store
        self.packed = lru_cache(maxsize=2)(self._packed)
        self.part_sources = lru_cache(maxsize=2)(self._part_sources)

    def sources_of(self, spec: SourceSpec) -> tuple[Source, ...]:
        """The study's own sources, then those of its published model."""
        return spec.sources + (self.part_sources(spec.published) if spec.published else ())

    def _packed(self, digest: str) -> PackedModel:
        if (content := self.store.get(digest)) is None:
            raise InputError(
                f"the model {digest} is not registered here. Name its folder in the study, or "
                "register it.",
                key="national_model.digest",
            )
        return PackedModel(content)

    def _part_sources(self, part: ModelPart) -> tuple[Source, ...]:
        model = self.packed(part.digest)
        return tuple(without(model.source(index), part.excluded) for index in part.sources)
