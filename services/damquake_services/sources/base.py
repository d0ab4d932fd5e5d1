"""What the parts of the sources service share."""

from damquake.study.sources import Source
from damquake_services.contracts.source_spec import SourceSpec
from damquake_services.peers import Servicer


class SourcesServicer(Servicer):
    def sources_of(self, spec: SourceSpec) -> tuple[Source, ...]:
        return spec.sources
