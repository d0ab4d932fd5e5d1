"""The services, the client and the command line."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from damquake_services.client import Client

__all__ = ["Client"]


def __getattr__(name: str) -> Any:
    """Loads the client on first use, so that the command line starts quickly."""
    if name != "Client":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from damquake_services.client import Client

    return Client
