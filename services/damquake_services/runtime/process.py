"""The life of a service's process: start, health, adverts, and draining on SIGTERM."""

import ctypes
import logging
import platform
import queue
import signal
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Protocol

from damquake import __version__
from damquake_services.contracts.coordination import Advert
from damquake_services.contracts.gateway import PinnedRelease
from damquake_services.runtime.addresses import joined
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.directory import ADVERT_INTERVAL_S, Directory
from damquake_services.runtime.operations import serve_operations
from damquake_services.runtime.remote_peers import RemotePeers
from damquake_services.runtime.security import Guard
from damquake_services.runtime.server import GrpcServer
from damquake_services.runtime.settings import Settings, unknown_variables

_UNREADY_PAUSE_S = 0.2

_log = logging.getLogger(__name__)


class Activity(Protocol):
    """Something that a service does beside answering gRPC."""

    def start(self) -> None: ...

    def stop(self) -> None: ...

    def join(self, until: float) -> None: ...


@dataclass(frozen=True)
class Role:
    """What makes a process one service rather than another."""

    servicer_for: Callable[[str], object]
    activities: Sequence[Activity] = ()
    releases: tuple[PinnedRelease, ...] = ()
    is_needed: Callable[[], bool] | None = None
    """Whether it must stay a while after SIGTERM."""


def _reuse_large_buffers() -> None:
    """glibc returns each large buffer to the kernel, which makes encoding five times slower."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(trim_threshold, 128 << 20)
        mallopt(mmap_threshold, 32 << 20)
        mallopt(arena_max, 1)


class Process:
    def __init__(self, service: str, settings: Settings, threads: int) -> None:
        _reuse_large_buffers()
        for name in unknown_variables():
            _log.warning("%s is not a setting, and has no effect", name)
        self.service, self.settings, self.threads = service, settings, threads
        self.guard = Guard(settings, is_gateway=service == "gateway")
        self.bus = Bus(settings)
        self.directory = Directory(self.bus)
        self.peers = RemotePeers(self.directory, settings)
        self._signals = 0
        self.stopping = threading.Event()
        # Unlike an Event, this can be written safely by a signal handler.
        self._wake_ups: queue.SimpleQueue[None] = queue.SimpleQueue()

    def is_ready(self) -> bool:
        return not self._signals and (self.bus.is_ready or not self.settings.nats_url)

    def _count_signal(self, *_: object) -> None:
        self._signals += 1
        self._wake_ups.put(None)

    def _reachable_host(self) -> str:
        if self.settings.advertise_host or self.settings.host not in ("0.0.0.0", "::"):
            return self.settings.advertise_host or self.settings.host
        return socket.gethostbyname(socket.gethostname())

    def _tell_state_and_pause(self, server: GrpcServer) -> None:
        """A signal ends the pause."""
        is_ready = self.is_ready()
        server.set_serving(is_ready)
        self.directory.repeat()
        is_awaited = not (is_ready or self._signals)
        with suppress(queue.Empty):
            self._wake_ups.get(timeout=_UNREADY_PAUSE_S if is_awaited else ADVERT_INTERVAL_S)

    def run(self, role: Role) -> None:
        """Returns when the service has drained."""
        settings = self.settings
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._count_signal)
        server = GrpcServer(self.service, role.servicer_for, settings, self.guard)
        if settings.operations_port is not None:
            serve_operations(settings.host, settings.operations_port, self.is_ready)
        address = joined(self._reachable_host(), server.port)
        advert = Advert(self.service, address, __version__, self.threads, role.releases)
        server.start()
        self.directory.advertise(advert)
        if settings.nats_url:
            self.bus.start()
        for activity in role.activities:
            activity.start()
        _log.info("listening on %s", address)
        while not self._signals:
            self._tell_state_and_pause(server)

        server.set_serving(False)
        _log.info("draining")
        if role.is_needed and settings.nats_url:
            self.directory.advertise(replace(advert, draining=True))
            self._stay(server, role.is_needed)
        self.directory.advertise(replace(advert, gone=True))
        until = time.monotonic() + settings.drain_s
        self.stopping.set()
        for activity in role.activities:
            activity.stop()
        server.stop(settings.drain_s)
        for activity in role.activities:
            activity.join(until)
        if settings.nats_url:
            self.bus.close()
        _log.info("stopped")

    def _stay(self, server: GrpcServer, is_needed: Callable[[], bool]) -> None:
        """A second signal cuts this short."""
        until = time.monotonic() + self.settings.release_drain_s
        while self._signals == 1 and time.monotonic() < until and is_needed():
            self._tell_state_and_pause(server)
