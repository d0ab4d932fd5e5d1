"""Routing among ground-motion services by release, and the retirement of one."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress

from damquake.errors import InputError
from damquake.model.ground_motion import GmmChoice
from damquake.schema.letter_case import spelt_as
from damquake_services.contracts.gateway import PinnedRelease
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.directory import Directory, Replica
from damquake_services.runtime.job_log import JobLog

# For submissions that are under way, and for adverts to be heard again after an outage.
_GRACE_S = 3.0


def offering(replicas: Sequence[Replica], gmm: GmmChoice) -> list[Replica]:
    """The replicas that offer the release named, or the newest. None for a project's own GMM."""
    known = {offered.model for replica in replicas for offered in replica.advert.releases}
    name = spelt_as(gmm.model, known) or gmm.model
    if gmm.release is not None:
        wanted = PinnedRelease(name, gmm.release)
        return [replica for replica in replicas if wanted in replica.advert.releases]
    offers = {
        replica: (replica.is_heard, not replica.advert.draining, max(releases))
        for replica in replicas
        if (
            releases := [
                offered.release for offered in replica.advert.releases if offered.model == name
            ]
        )
    }
    return [replica for replica, offer in offers.items() if offer == max(offers.values())]


def not_on_offer(wanted: PinnedRelease, directory: Directory, how: str = "") -> InputError:
    adverts = directory.adverts("ground-motion")
    others = {
        offered.release
        for advert in adverts
        for offered in advert.releases
        if offered.model == wanted.model
    }
    instead = f", or use release {max(others)}" if others - {wanted.release} else ""
    return InputError(
        f"{wanted.model} release {wanted.release} is {how or 'not on offer'}. Start a "
        f"ground-motion service that has it{instead}.",
        key="ground_motion",
    )


def check_not_retiring(releases: Iterable[PinnedRelease], directory: Directory) -> None:
    """A new job must not depend on a service that is only waiting for the old ones to end."""
    staying = directory.adverts("ground-motion")
    heard = [replica.advert for replica in directory.replicas("ground-motion") if replica.is_heard]
    for release in releases:
        offered = [advert for advert in heard if release in advert.releases]
        if offered and all(advert.draining for advert in offered):
            if not staying:
                raise UnavailableError("the ground-motion service is stopping.")
            raise not_on_offer(release, directory, "being withdrawn")


class Retirement:
    """Tells a draining ground-motion service whether jobs still depend on it alone."""

    def __init__(self, own: Iterable[PinnedRelease], bus: Bus, directory: Directory) -> None:
        self._own, self._bus, self._directory = set(own), bus, directory
        self._needed_at: float | None = None

    def is_needed(self) -> bool:
        if self._bus.is_ready:
            with suppress(UnavailableError):
                if self._needed_at is None or self._is_pinned():
                    self._needed_at = time.monotonic()
                return time.monotonic() - self._needed_at < _GRACE_S
        if self._needed_at is not None:  # NATS went away meanwhile, so the jobs cannot be seen.
            self._needed_at = time.monotonic()
        return self._needed_at is not None

    def _is_pinned(self) -> bool:
        others = self._directory.adverts("ground-motion")
        if not others and not self._directory.adverts("gateway"):
            return False  # Everything is being stopped.
        own_alone = self._own.difference(*(advert.releases for advert in others))
        jobs = JobLog(self._bus).unfinished() if own_alone else ()
        return any(own_alone.intersection(job.gmm_releases) for job in jobs)
