"""How a service, or the composition of a study, reaches the other services."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from damquake_services.contracts.ground_motion import GroundMotionApi
    from damquake_services.contracts.hazard import HazardApi
    from damquake_services.contracts.risk import RiskApi
    from damquake_services.contracts.sources import SourcesApi
    from damquake_services.contracts.spectra import SpectraApi


class Peers(Protocol):
    """The services: objects in this process, or gRPC stubs with the same methods."""

    @property
    def sources(self) -> SourcesApi: ...

    @property
    def ground_motion(self) -> GroundMotionApi: ...

    @property
    def hazard(self) -> HazardApi: ...

    @property
    def spectra(self) -> SpectraApi: ...

    @property
    def risk(self) -> RiskApi: ...


class Servicer:
    """The base of every service: its methods are its calls."""

    def __init__(self, peers: Peers, threads: int = 1) -> None:
        self.peers = peers
        self.threads = threads
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """After glibc has freed one block this large, it reuses memory for all smaller ones.

    Arrays of a few megabytes come and go all the time, and new pages cost a fifth of a run.
    """
    bytes(32_000_000)
