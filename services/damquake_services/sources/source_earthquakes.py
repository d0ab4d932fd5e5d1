"""Each source's deterministic earthquakes."""

from damquake_services.sources.base import SourcesServicer


class SourceEarthquakeServicer(SourcesServicer):
    """Each source's deterministic earthquakes."""
