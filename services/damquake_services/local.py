"""All services in this process, each loaded when it is first called. Nothing listens on a port."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING

from damquake.errors import InputError

if TYPE_CHECKING:
    from damquake_services.contracts.ground_motion import GroundMotionApi
    from damquake_services.contracts.hazard import HazardApi
    from damquake_services.contracts.risk import RiskApi
    from damquake_services.contracts.sources import SourcesApi
    from damquake_services.contracts.spectra import SpectraApi


def compute_threads() -> int:
    """DAMQUAKE_THREADS, or else one for each core that this process may use."""
    given = os.environ.get("DAMQUAKE_THREADS")
    if given is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if not given.isdecimal() or int(given) < 1:
        raise InputError(
            f"'{given}' is not a number of threads. Set 1 or more.", key="DAMQUAKE_THREADS"
        )
    return int(given)


class LocalServices:
    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads or compute_threads()

    @cached_property
    def sources(self) -> SourcesApi:
        from damquake_services.sources.service import SourcesService

        return SourcesService(self, self._threads)

    @cached_property
    def ground_motion(self) -> GroundMotionApi:
        from damquake_services.ground_motion.service import GroundMotionService

        return GroundMotionService(self, self._threads)

    @cached_property
    def hazard(self) -> HazardApi:
        from damquake_services.hazard.service import HazardService

        return HazardService(self, self._threads)

    @cached_property
    def spectra(self) -> SpectraApi:
        from damquake_services.spectra.service import SpectraService

        return SpectraService(self, self._threads)

    @cached_property
    def risk(self) -> RiskApi:
        from damquake_services.risk.service import RiskService

        return RiskService(self, self._threads)
