"""A JetStream object store."""

import base64
import hashlib
import json
from collections.abc import Iterator
from typing import Any

from nats.js import JetStreamContext, api
from nats.js.object_store import ObjectStore

from damquake_services.contracts.refusals import ServiceError
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.store_format import FORMAT_HEADER, FORMAT_VERSION, check_format

_CHUNK_BYTES = 512 * 1024


class DamagedError(ServiceError):
    """A stored object is incomplete or differs from its hash."""


class Objects:
    """Reads chunk by chunk: the library's reader waits for ever if NATS restarts meanwhile."""

    def __init__(self, bus: Bus, bucket: str) -> None:
        self._bus, self._bucket, self._stream = bus, bucket, f"OBJ_{bucket}"

    def _meta_subject(self, name: str) -> str:
        return f"$O.{self._bucket}.M.{base64.urlsafe_b64encode(name.encode()).decode()}"

    def _chunk_subject(self, info: dict[str, Any]) -> str:
        return f"$O.{self._bucket}.C.{info['nuid']}"

    def _info(self, name: str) -> dict[str, Any] | None:
        stored = self._bus.last(self._stream, self._meta_subject(name))
        info = json.loads(stored.content) if stored else None
        if info is None or info.get("deleted"):
            return None
        check_format({key: values[0] for key, values in (info.get("headers") or {}).items()})
        return dict(info)

    def size_of(self, name: str) -> int | None:
        info = self._info(name)
        return None if info is None else int(info.get("size", 0))

    def put(self, name: str, content: bytes) -> None:
        async def request(js: JetStreamContext) -> None:
            meta = api.ObjectMeta(
                name,
                headers={FORMAT_HEADER: [str(FORMAT_VERSION)]},
                options=api.ObjectMetaOptions(max_chunk_size=_CHUNK_BYTES),
            )
            await ObjectStore(self._bucket, self._stream, js).put(name, content, meta)

        self._bus.call(request)

    def chunks(self, name: str) -> Iterator[bytes]:
        info = self._info(name)
        if info is None:
            raise DamagedError(f"{name} is missing from the store.")
        return self._chunks(name, info)

    def _chunks(self, name: str, info: dict[str, Any]) -> Iterator[bytes]:
        """Yields the chunks. The last one comes only if the whole object's hash is right."""
        digest, sequence = hashlib.sha256(), 0
        subject = self._chunk_subject(info)
        for left in reversed(range(info.get("chunks", 0))):
            chunk = self._bus.next_chunk(self._stream, subject, sequence)
            if chunk is not None:
                digest.update(chunk.content)
            whole = "SHA-256=" + base64.urlsafe_b64encode(digest.digest()).decode()
            if chunk is None or (not left and whole != info["digest"]):
                raise DamagedError(f"{name} is damaged in the store. Restore it from a backup.")
            sequence = chunk.sequence
            yield chunk.content

    def get(self, name: str) -> bytes | None:
        while info := self._info(name):
            try:
                return b"".join(self._chunks(name, info))
            except DamagedError:
                if self._info(name) == info:  # Otherwise it was replaced while it was read.
                    raise
        return None

    def delete(self, name: str) -> None:
        """Deletes without leaving a marker, because years of jobs would leave millions of them."""
        if info := self._info(name):
            self._bus.purge(self._stream, self._chunk_subject(info))
            self._bus.purge(self._stream, self._meta_subject(name))
