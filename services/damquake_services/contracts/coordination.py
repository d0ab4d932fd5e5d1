"""What the services tell each other over NATS. No client needs these."""

from dataclasses import dataclass

from damquake.errors import Problem
from damquake.hazard.curves import HazardCurves
from damquake_services.contracts.gateway import Job, PinnedRelease
from damquake_services.contracts.hazard import SiteSourceCurves


@dataclass(frozen=True)
class Advert:
    """A running replica of a service, which repeats this every second."""

    service: str
    """Its kind, such as ground-motion."""
    address: str
    """HOST:PORT of its gRPC server."""
    version: str
    """Its release of damquake."""
    threads: int = 1
    """How many blocks a hazard worker takes at once."""
    releases: tuple[PinnedRelease, ...] = ()
    """The GMMs that a ground-motion service offers."""
    draining: bool = False
    """It finishes what jobs have pinned it for, and takes nothing else."""
    gone: bool = False
    """It takes no more calls."""


@dataclass(frozen=True)
class HazardBlock:
    """A part of a hazard problem, on the work queue."""

    client: str
    """The job's client."""
    job_id: str
    """The job."""
    problem: str
    """The name of the stored HazardProblem."""
    of_sources: bool
    """Whether the range is one of sources, at all sites; otherwise it is one of sites."""
    first: int
    """The first site or source."""
    end: int
    """One past the last."""
    shared: bool = False
    """Whether the sites share their tables of exceedance."""

    @property
    def outcome(self) -> str:
        """The name under which its BlockOutcome is stored."""
        return f"{self.problem}/{'sources' if self.of_sources else 'sites'}-{self.first}-{self.end}"


@dataclass(frozen=True)
class BlockOutcome:
    """What a worker made of a block."""

    version: str
    """The worker's release of damquake."""
    curves: tuple[HazardCurves, ...] = ()
    """For a range of sites: consecutive blocks of them."""
    source_curves: tuple[SiteSourceCurves, ...] = ()
    """For a range of sources: their curves, site by site."""
    problems: tuple[Problem, ...] = ()
    """Mistakes in the study that stopped it."""
    failure: str = ""
    """Any other reason for which it was given up."""


@dataclass(frozen=True)
class QueuedJob:
    """A job on the queue of unfinished ones."""

    job: Job
    """The job as it was submitted."""
    request_sha256: str
    """The hash of its request, with which its idempotency key is claimed."""


@dataclass(frozen=True)
class KeyClaim:
    """What an idempotency key stands for."""

    job_id: str
    """The job that it was first used for."""
    request_sha256: str
    """The hash of that request."""
