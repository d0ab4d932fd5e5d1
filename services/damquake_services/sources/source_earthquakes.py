"""Each source's deterministic earthquakes."""

from collections.abc import Iterator
from functools import partial

from damquake.analyses.deterministic.results import SourceEarthquakeBatch
from damquake_services.contracts.source_earthquakes import StreamSourceEarthquakesRequest
from damquake_services.sources.base import SourcesServicer


class SourceEarthquakeServicer(SourcesServicer):
    """Each source's deterministic earthquakes."""

    def stream_source_earthquakes(
        self, request: StreamSourceEarthquakesRequest
    ) -> Iterator[SourceEarthquakeBatch]:
        from damquake.analyses.deterministic.earthquakes import earthquakes_of
        from damquake.analyses.deterministic.published_earthquakes import published_rules
        from damquake.analyses.deterministic.site_earthquakes import MotionSearch, batches
        from damquake.model.resolved_gmms import check_regions_have_gmms
        from damquake_services.motions import evaluate_gmm_quickly, resolve_regions

        model, wanted, published, search = request.model, request.strongest, None, None
        if part := model.published:
            published = published_rules(self.packed(part.digest), self.part_sources(part))
        chosen = earthquakes_of(model.sources, request.rules, model.refinement, published)
        reaches = {reach.region: reach for reach in request.reaches}
        known = list(reaches)
        if wanted:
            known = [gmms.region for gmms in wanted.regions if gmms.region in reaches]
        check_regions_have_gmms({placed.earthquake.region for placed in chosen.earthquakes}, known)
        if wanted:
            regions = resolve_regions(self.peers, wanted.regions, wanted.imts)
            evaluate = partial(evaluate_gmm_quickly, self.peers)
            search = MotionSearch(
                wanted.analysis, regions, wanted.imts, evaluate, wanted.controlling_only
            )
        yield from batches(chosen, reaches, search, request.sites)
