"""The connection to NATS, for threads. Its requests are repeated while NATS is away."""

import asyncio
import contextlib
import itertools
import json
import logging
import ssl
import threading
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import Future
from typing import Any, NamedTuple, TypeVar

import nats
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js import JetStreamContext, api, errors

from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.runtime import layout, metrics, subjects
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.store_format import FORMAT_HEADER, FORMAT_VERSION, check_format
from damquake_services.runtime.stubs import Patience

_REQUEST_TIMEOUT_S = 5
_CALLERS_PATIENCE_S = 10
_PROBE_INTERVAL_S = 3
_EXPECTED_AMONG = "Nats-Expected-Last-Subject-Sequence-Subject"
_NO_SUCH_MESSAGE = 10037
_WRONG_LAST_SEQUENCE = (10071, 10164)
_FAULTS = (nats.errors.Error, OSError)

_log = logging.getLogger(__name__)
_T = TypeVar("_T")


class Stored(NamedTuple):
    sequence: int
    content: bytes


def patience_s(settings: Settings) -> float:
    """A job may wait long for NATS to return. A caller who awaits a reply gets an error soon."""
    return settings.retry_s if current_job.get() else min(settings.retry_s, _CALLERS_PATIENCE_S)


class Bus:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.client = Client()
        self._answers = False
        self._complaint = ""
        self._handlers: dict[str, Callable[[str, bytes], None]] = {}
        self._probed = itertools.cycle(subjects.QUEUES)
        self._loop = asyncio.new_event_loop()

    @property
    def is_ready(self) -> bool:
        """Whether NATS is connected now, and JetStream answered when it was last asked."""
        return self._answers and self.client.is_connected

    def on(self, subject: str, handler: Callable[[str, bytes], None]) -> None:
        """Call this before `start`. The handler gets subject and content, and must not block."""
        self._handlers[subject] = handler

    def start(self) -> None:
        metrics.NATS_READY.set_function(lambda: self.is_ready)
        threading.Thread(target=self._loop.run_forever, name="nats", daemon=True).start()
        self._keeper = self.soon(self._keep_connected())

    def close(self) -> None:
        self._keeper.cancel()
        if self.client.is_connected:
            with contextlib.suppress(*_FAULTS):
                self.soon(self.client.flush(1)).result()
                self.soon(self.client.close()).result(1)

    def soon(self, work: Coroutine[Any, Any, _T]) -> Future[_T]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    async def _complain(self, error: Exception) -> None:
        if (text := str(error) or type(error).__name__) != self._complaint:
            _log.warning("NATS: %s", text)
        self._complaint = text

    async def _keep_connected(self) -> None:
        while True:
            self.client, is_declared = Client(), False
            try:
                await self._connect()
            except _FAULTS as error:
                await self._complain(error)
                await asyncio.sleep(1)
                continue
            while not self.client.is_closed:
                is_declared = await self._probe(is_declared)
                await asyncio.sleep(_PROBE_INTERVAL_S if self.is_ready else 0.2)

    async def _connect(self) -> None:
        settings, tls = self.settings, None
        if settings.nats_ca_file:
            tls = ssl.create_default_context(cafile=settings.nats_ca_file)
            if settings.tls_cert_file:
                tls.load_cert_chain(settings.tls_cert_file, settings.tls_key_file)
        urls = [url.strip() for url in settings.nats_url.split(",")]
        await self.client.connect(
            [url.replace("nats://", "tls://") for url in urls] if tls else urls,
            user=settings.nats_user,
            password=settings.nats_password.get_secret_value() if settings.nats_password else None,
            tls=tls,
            error_cb=self._complain,
            max_reconnect_attempts=-1,
            reconnect_time_wait=0.25,  # type: ignore[arg-type]
            ping_interval=10,
        )
        for subject, handler in self._handlers.items():

            async def deliver(message: Msg, handler: Any = handler) -> None:
                handler(message.subject, message.data)

            await self.client.subscribe(subject, cb=deliver)
        await self.client.publish(subjects.ROLL_CALL)

    async def _probe(self, is_declared: bool) -> bool:
        """Returns whether the streams can still be taken to exist."""
        if not self.client.is_connected:
            self._answers = False
            return is_declared
        js = self.client.jetstream(timeout=_REQUEST_TIMEOUT_S)
        try:
            if not is_declared:
                layout.check_server(self.client.connected_server_version)
                await layout.declare(js, self.settings)
            queue = next(self._probed)
            info = await js.consumer_info(queue.stream, queue.consumer)
            depth = (info.num_pending or 0) + (info.num_ack_pending or 0)
            metrics.QUEUE_DEPTH.labels(queue.consumer).set(depth)
        except (*_FAULTS, ServiceError) as error:
            self._answers = False
            await self._complain(error)
            return is_declared and not isinstance(error, errors.NotFoundError)
        if not self._answers:
            _log.info("JetStream answers")
        self._answers, self._complaint = True, ""
        return True

    def call(self, request: Callable[[JetStreamContext], Awaitable[_T]]) -> _T:
        """The request must be safe to repeat: one that timed out may have been carried out."""

        async def attempt() -> _T:
            return await request(self.client.jetstream(timeout=_REQUEST_TIMEOUT_S))

        patience = Patience(patience_s(self.settings))
        while True:
            reason = self._complaint or "not connected"
            if self.is_ready:
                try:
                    return self.soon(attempt()).result()
                except _FAULTS as error:
                    reason = str(error) or type(error).__name__
            patience.wait_or_raise(UnavailableError(f"NATS is unavailable: {reason}"))

    def announce(self, subject: str, content: bytes = b"") -> None:
        """The message is not stored, so it is lost if NATS is unreachable."""
        if self.client.is_connected:
            self.soon(self.client.publish(subject, content))

    def append(self, subject: str, content: bytes, after: int, among: str = "") -> bool:
        """Stores a message if the subject's last has the sequence `after`, or 0 if it has none.

        With `among`, it is the last of all subjects that match this pattern.
        """
        headers = {
            FORMAT_HEADER: str(FORMAT_VERSION),
            api.Header.EXPECTED_LAST_SUBJECT_SEQUENCE.value: str(after),
            **({_EXPECTED_AMONG: among} if among else {}),
        }

        async def request(js: JetStreamContext) -> bool:
            try:
                await js.publish(subject, content, headers=headers)
            except errors.APIError as error:
                if error.err_code not in _WRONG_LAST_SEQUENCE:
                    raise
                return False
            return True

        return self.call(request)

    def first(self, stream: str, subject: str, content: bytes) -> bytes:
        """Stores a message unless the subject has one, and returns what it then holds.

        A cluster also rejects a write while it is still deciding on another, which cannot be read
        yet, and may come to nothing.
        """
        while not self.append(subject, content, after=0):
            if earlier := self.last(stream, subject):
                return earlier.content
        return content

    def _message(self, stream: str, *, direct: bool = False, **which: Any) -> Stored | None:
        """The last message of a subject. It is read from the leader, unless asked for directly."""

        async def request(js: JetStreamContext) -> Stored | None:
            try:
                message = await js.get_msg(stream, direct=direct, **which)
            except errors.NotFoundError as error:
                if not direct and error.err_code != _NO_SUCH_MESSAGE:
                    raise
                return None
            check_format(message.headers)
            return Stored(message.seq or 0, message.data or b"")

        return self.call(request)

    def last(self, stream: str, subject: str) -> Stored | None:
        return self._message(stream, subject=subject)

    def next(self, stream: str, subject: str, after: int) -> Stored | None:
        return self._message(stream, subject=subject, seq=after + 1, next=True)

    def next_chunk(self, stream: str, subject: str, after: int) -> Stored | None:
        """Reads from any node. That avoids the leader's slow base64, but the node may lag."""
        found = self._message(stream, direct=True, subject=subject, seq=after + 1, next=True)
        return found or self.next(stream, subject, after)

    def purge(self, stream: str, subject: str) -> None:
        self.call(lambda js: js.purge_stream(stream, subject=subject))

    def subjects_of(self, stream: str, pattern: str) -> list[str]:
        async def request(js: JetStreamContext) -> list[str]:
            found: list[str] = []
            while True:
                query = json.dumps({"subjects_filter": pattern, "offset": len(found)}).encode()
                subject = f"{api.DEFAULT_PREFIX}.STREAM.INFO.{stream}"
                reply = await self.client.request(subject, query, _REQUEST_TIMEOUT_S)
                page = json.loads(reply.data)
                if "error" in page:
                    raise errors.APIError.from_error(page["error"])
                found += (names := page["state"].get("subjects", {}))
                if not names or len(found) >= page["total"]:
                    return found

        return self.call(request)
