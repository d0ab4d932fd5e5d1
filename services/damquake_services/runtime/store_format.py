"""The format version on everything in JetStream, so that no release misreads a later one's."""

from collections.abc import Mapping

from damquake_services.contracts.refusals import ServiceError

FORMAT_VERSION = 1
FORMAT_HEADER = "Damquake-Format-Version"
"""On each message, and among the headers of each object."""
FORMAT_METADATA = "damquake_format_version"
"""In the configuration of each stream."""


def check_format(labels: Mapping[str, str] | None, name: str = FORMAT_HEADER) -> None:
    """Refuses a later format. Anything without a label, such as an object's chunk, is accepted."""
    version = int((labels or {}).get(name, FORMAT_VERSION))
    if version > FORMAT_VERSION:
        raise ServiceError(
            f"the job store has format {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade damquake."
        )
