"""Which replicas are running. Each tells the others over NATS, so one can join at any time."""

import time
from dataclasses import dataclass

from damquake import __version__
from damquake_services.contracts.coordination import Advert
from damquake_services.runtime import security, subjects
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.channels import Connection
from damquake_services.runtime.wire import codec

ADVERT_INTERVAL_S = 1.0
_SILENT_S = 5.0
_AVOIDED_S = 2.0
_FORGOTTEN_S = 600.0


@dataclass(eq=False)
class Replica:
    advert: Advert
    connection: Connection
    content: bytes = b""
    """Its advert, as it was sent."""
    heard: float = 0.0
    failed: float = 0.0
    used: float = 0.0
    calls: int = 0

    @property
    def is_heard(self) -> bool:
        return time.monotonic() - self.heard < _SILENT_S

    @property
    def is_forgotten(self) -> bool:
        return time.monotonic() - self.heard >= _FORGOTTEN_S

    @property
    def rank(self) -> tuple[bool, float, bool, int]:
        failed = self.failed if time.monotonic() - self.failed < _AVOIDED_S else 0.0
        return not self.is_heard, failed, self.advert.draining, self.calls


class Directory:
    """Replicas that fall silent are kept a while, so that calls go on while NATS is away."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._replicas: dict[str, Replica] = {}
        self._own: Advert | None = None
        self._own_content = b""
        self._by_content: dict[bytes, Replica] = {}
        bus.on(subjects.ADVERTS, self._hear)
        bus.on(subjects.ROLL_CALL, lambda subject, content: self.repeat())

    def advertise(self, advert: Advert) -> None:
        self._own, self._own_content = advert, codec.encode(advert)
        self.repeat()

    def repeat(self) -> None:
        if self._own:
            self._bus.announce(subjects.ADVERTS, self._own_content)

    def _hear(self, subject: str, content: bytes) -> None:
        now = time.monotonic()
        # Nearly every advert repeats the last one of its replica, and all hear all of them.
        if repeated := self._by_content.get(content):
            repeated.heard = now
            return
        advert = codec.decode(Advert, content)
        replicas = {
            at: replica for at, replica in self._replicas.items() if not replica.is_forgotten
        }
        replica = replicas.pop(advert.address, None)
        if not advert.gone:
            replica = replica or Replica(advert, self._connect(advert))
            replica.advert, replica.content, replica.heard = advert, content, now
            replicas[advert.address] = replica
        self._replicas = replicas
        self._by_content = {replica.content: replica for replica in replicas.values()}

    def _connect(self, advert: Advert) -> Connection:
        settings = self._bus.settings
        return Connection(
            f"the {advert.service} service",
            advert.address,
            settings.service_token.get_secret_value() if settings.service_token else None,
            security.peer_credentials(settings),
            settings.tls_server_name,
        )

    def replicas(self, service: str) -> list[Replica]:
        """Only GMMs have releases of their own; other services of two versions must not mix."""
        return [
            replica
            for replica in self._replicas.values()
            if replica.advert.service == service
            and not replica.is_forgotten
            and (service == "ground-motion" or replica.advert.version == __version__)
        ]

    def next_for_a_call(self, replicas: list[Replica]) -> Replica:
        """Prefers a replica that is alive, then the least busy, then our own, then the idlest."""
        own = self._own_share(replicas)
        return min(replicas, key=lambda replica: (*replica.rank, replica not in own, replica.used))

    def _own_share(self, replicas: list[Replica]) -> list[Replica]:
        """This caller's share of the replicas. Callers cannot see each other's load."""
        if self._own is None:
            return replicas
        callers = sorted({self._own.address, *(e.address for e in self.adverts(self._own.service))})
        hands = min(len(callers), len(replicas))
        in_order = sorted(replicas, key=lambda replica: replica.advert.address)
        return in_order[callers.index(self._own.address) % hands :: hands]

    def adverts(self, service: str) -> list[Advert]:
        """The adverts of the replicas that are running and not draining."""
        heard = (replica.advert for replica in self.replicas(service) if replica.is_heard)
        return [advert for advert in heard if not advert.draining]
