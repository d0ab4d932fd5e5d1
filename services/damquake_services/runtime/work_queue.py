"""Takes work from a JetStream queue. Work that is not acknowledged goes to another replica."""

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Callable

import nats
from nats.aio.msg import Msg
from nats.js import JetStreamContext

from damquake_services.runtime.bus import Bus
from damquake_services.runtime.store_format import check_format
from damquake_services.runtime.subjects import Queue

_POLL_S = 1.0

_log = logging.getLogger(__name__)

Handler = Callable[[bytes, int], float | None]
"""Given the work and how often it has been delivered. Returns None when it is settled, or else the
seconds after which it is to be delivered again."""


class SupersededError(Exception):
    """Another replica holds the work now, so this one must neither settle nor return it."""


class Puller:
    def __init__(self, bus: Bus, queue: Queue, handler: Handler, slots: int) -> None:
        self._bus, self._queue, self._handler = bus, queue, handler
        self._free = threading.Semaphore(slots)
        self._held: dict[int, threading.Thread] = {}
        self._stopping = threading.Event()
        self._subscription: tuple[object, JetStreamContext.PullSubscription] | None = None
        self._thread = threading.Thread(target=self._pull, name=queue.consumer, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()

    def join(self, until: float) -> None:
        """Waits for the work under way, at most until a time on the monotonic clock."""
        self._thread.join(max(until - time.monotonic(), 0))
        for thread in list(self._held.values()):
            thread.join(max(until - time.monotonic(), 0))

    async def _fetch(self) -> Msg:
        client = self._bus.client
        if self._subscription is None or self._subscription[0] is not client:
            bound = await client.jetstream().pull_subscribe_bind(
                self._queue.consumer, self._queue.stream
            )
            self._subscription = client, bound
        return (await self._subscription[1].fetch(1, _POLL_S))[0]

    def _next(self) -> Msg | None:
        try:
            if self._bus.is_ready:
                return self._bus.soon(self._fetch()).result()
        except TimeoutError:
            return None
        except (nats.errors.Error, OSError) as error:
            _log.debug("no work could be fetched: %s", error)
        self._stopping.wait(0.1)
        return None

    def _pull(self) -> None:
        while not self._stopping.is_set():
            if not self._free.acquire(timeout=0.2):
                continue
            message = self._next()
            # After an outage of NATS, what is still being worked on here may be delivered again.
            if message is None or message.metadata.sequence.stream in self._held:
                self._free.release()
                continue
            thread = threading.Thread(target=self._work, args=(message,), daemon=True)
            self._held[message.metadata.sequence.stream] = thread
            thread.start()

    async def _keep(self, message: Msg) -> None:
        while True:
            await asyncio.sleep(self._bus.settings.ack_wait_s / 5)
            with contextlib.suppress(nats.errors.Error):
                await message.in_progress()

    def _work(self, message: Msg) -> None:
        keeper = self._bus.soon(self._keep(message))
        try:
            check_format(message.headers)
            delay_s = self._handler(message.data, message.metadata.num_delivered)
            keeper.cancel()
            self._bus.soon(message.ack() if delay_s is None else message.nak(delay_s)).result()
        except SupersededError:
            _log.info("another replica has taken over")
        except Exception:
            _log.exception("the work was not settled, and will be delivered again")
        finally:
            keeper.cancel()
            del self._held[message.metadata.sequence.stream]
            self._free.release()
