"""Objects with the methods of a service's interface, which call it over gRPC."""

import time
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from damquake_services.contracts.refusals import UnavailableError
from damquake_services.runtime.wire.calls import Call, calls_of

Send = Callable[[Call, Any], Iterator[bytes]]


class Stub:
    def __init__(self, service: str, send: Send) -> None:
        self._service, self._send = service, send

    def __getattr__(self, name: str) -> Callable[[Any], Any]:
        call = calls_of(self._service).get(name)
        if call is None:
            raise AttributeError(f"the {self._service} service has no call {name}")

        def method(request: Any) -> Any:
            replies = map(call.response.decode, self._send(call, request))
            if call.is_stream:
                return replies
            (reply,) = replies
            return reply

        return method


class Patience:
    """Pauses between attempts, for as long as something may stay away."""

    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        self.reset()

    def reset(self) -> None:
        self._until: float | None = None
        self._pause_s = 0.02

    def wait_or_raise(self, error: Exception) -> None:
        self._until = self._until or time.monotonic() + self._limit_s
        if time.monotonic() >= self._until:
            raise error
        time.sleep(self._pause_s)
        self._pause_s = min(2 * self._pause_s, 0.5)


def resumed(attempt: Callable[[], Iterator[bytes]], call: Call, limit_s: float) -> Iterator[bytes]:
    """Repeats a call while its service is away. A broken stream goes on where it stopped.

    The replies that come again are compared with those handed on, so that no caller ever sums
    over a gap or an overlap.
    """
    patience, checksums = Patience(limit_s), list[int]()
    while True:
        count = 0
        try:
            for reply in attempt():
                checksum = zlib.crc32(reply) if call.is_stream else 0
                if count == len(checksums):
                    checksums.append(checksum)
                    patience.reset()
                    yield reply
                elif checksum != checksums[count]:
                    break
                count += 1
        except UnavailableError as error:
            patience.wait_or_raise(error)
            continue
        if count < len(checksums):
            raise UnavailableError(f"{call.name} broke off, and another replica cut it differently")
        return
