"""The other services, over gRPC. Calls spread over their replicas, and avoid a failed one."""

import threading
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from damquake import __version__
from damquake.errors import InputError
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.gateway import PinnedRelease
from damquake_services.contracts.ground_motion import GroundMotionApi
from damquake_services.contracts.hazard import HazardApi
from damquake_services.contracts.refusals import (
    NotAuthenticatedError,
    ServiceError,
    UnavailableError,
)
from damquake_services.contracts.risk import RiskApi
from damquake_services.contracts.sources import SourcesApi
from damquake_services.contracts.spectra import SpectraApi
from damquake_services.runtime import metrics, releases
from damquake_services.runtime.bus import patience_s
from damquake_services.runtime.directory import Directory, Replica
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.stubs import Stub, resumed
from damquake_services.runtime.wire.calls import Call


class RemotePeers:
    def __init__(self, directory: Directory, settings: Settings) -> None:
        self._directory, self._settings = directory, settings
        self._choosing = threading.Lock()
        self.sources: SourcesApi = self._stub("sources")
        self.ground_motion: GroundMotionApi = self._stub("ground-motion")
        self.hazard: HazardApi = self._stub("hazard")
        self.spectra: SpectraApi = self._stub("spectra")
        self.risk: RiskApi = self._stub("risk")

    def _stub(self, service: str) -> Any:
        return Stub(service, partial(self._send, service))

    def _send(self, service: str, call: Call, request: Any) -> Iterator[bytes]:
        if not self._settings.nats_url:
            raise ServiceError(
                f"this needs the {service} service. Set DAMQUAKE_NATS_URL to find it."
            )
        gmm = getattr(request, "gmm", None) if service == "ground-motion" else None
        attempt = partial(
            self._attempt,
            service,
            call,
            call.request.encode(request),
            gmm if isinstance(gmm, GmmChoice) else None,
        )
        return resumed(attempt, call, patience_s(self._settings))

    def _attempt(
        self, service: str, call: Call, content: bytes, gmm: GmmChoice | None
    ) -> Iterator[bytes]:
        replicas = self._directory.replicas(service)
        if not replicas:
            of_version = "" if service == "ground-motion" else f" of version {__version__}"
            raise UnavailableError(f"no {service} service{of_version} is running.")
        fitting = releases.offering(replicas, gmm) if gmm else replicas
        # A silent replica may still be there. It counts as gone only once a call has failed too.
        fitting = [
            replica for replica in fitting if replica.is_heard or replica.failed < replica.heard
        ]
        try:
            yield from self._call(fitting or replicas, call, content)
        except NotAuthenticatedError:
            raise ServiceError(
                f"the {service} service refused this one's credential. Give all services the same "
                "DAMQUAKE_SERVICE_TOKEN."
            ) from None
        except InputError as error:
            if fitting or gmm is None or gmm.release is None:
                raise
            wanted = PinnedRelease(gmm.model, gmm.release)
            missing = releases.not_on_offer(wanted, self._directory)
            known = any(
                offered.model == gmm.model
                for replica in replicas
                for offered in replica.advert.releases
            )
            if current_job.get():  # It was there at submission, so it may be restarting.
                raise UnavailableError(str(missing if known else error)) from None
            raise missing if known else error from None

    def _call(self, replicas: list[Replica], call: Call, content: bytes) -> Iterator[bytes]:
        with self._choosing:
            replica = self._directory.next_for_a_call(replicas)
            replica.calls += 1
            replica.used = time.monotonic()
        try:
            yield from replica.connection.send(call, content, self._settings.call_deadline_s)
        except UnavailableError:
            replica.failed = time.monotonic()
            metrics.RETRIES.labels(replica.advert.service).inc()
            raise
        finally:
            with self._choosing:
                replica.calls -= 1
