"""The limits on what a gateway accepts, checked before any service is called."""

from damquake.study import Study
from damquake_services.contracts.refusals import LimitError
from damquake_services.runtime.settings import Settings

# A protobuf message ends at 2 GiB, and the results of a job are one.
MAX_CURVES_MB = 1000


def checked_site_count(study: Study, settings: Settings) -> int:
    count = len(study.sites.sites()) if study.sites else 0
    if count > settings.max_sites:
        raise LimitError(
            f"{count:,} sites are more than the limit of {settings.max_sites:,} "
            "(DAMQUAKE_MAX_SITES). Divide them among several studies.",
            key="sites",
        )
    if hazard := study.hazard:
        curves = 1 + len(hazard.fractiles) + (len(study.sources) if hazard.by_source else 0)
        size_mb = count * curves * sum(len(hazard.levels_of(imt)) for imt in hazard.imts) * 8e-6
        if size_mb > MAX_CURVES_MB:
            raise LimitError(
                f"the curves would take {size_mb:,.0f} MB, and the limit is {MAX_CURVES_MB:,} MB. "
                "Divide the sites among several studies, or ask for fewer measures or fractiles.",
                key="hazard",
            )
    return count


def queue_full(max_queued_jobs: int) -> LimitError:
    return LimitError(
        f"you have {max_queued_jobs:,} unfinished jobs, which is the limit "
        "(DAMQUAKE_MAX_QUEUED_JOBS). Submit again when some have ended."
    )
