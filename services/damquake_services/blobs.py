"""Where a service keeps large inputs that requests name by their hash."""

from typing import Protocol


class BlobStore(Protocol):
    """Content by digest. Every replica of the service sees the same store."""

    def get(self, digest: str) -> bytes | None: ...

    def put(self, digest: str, content: bytes) -> None: ...
