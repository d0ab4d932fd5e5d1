"""The services, the client and the command line.

The names in `__all__` are public (see docs/python.md). The modules below this one are not.
"""

from typing import TYPE_CHECKING

from damquake.lazy import lazy_names

__all__ = [
    "Client",
    "ConflictError",
    "Job",
    "JobEvent",
    "LimitError",
    "NotAuthenticatedError",
    "NotFoundError",
    "ServiceError",
    "UnavailableError",
]

if TYPE_CHECKING:
    from damquake_services.client import Client
    from damquake_services.contracts.gateway import Job, JobEvent
    from damquake_services.contracts.refusals import (
        ConflictError,
        LimitError,
        NotAuthenticatedError,
        NotFoundError,
        ServiceError,
        UnavailableError,
    )
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "damquake_services.client": ("Client",),
            "damquake_services.contracts.gateway": ("Job", "JobEvent"),
            "damquake_services.contracts.refusals": (
                "ConflictError",
                "LimitError",
                "NotAuthenticatedError",
                "NotFoundError",
                "ServiceError",
                "UnavailableError",
            ),
        },
    )

    def __dir__() -> list[str]:
        return list(__all__)
