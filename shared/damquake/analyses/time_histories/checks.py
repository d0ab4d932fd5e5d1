"""Notices about suites that need the study's library, or its other sections."""

from collections.abc import Iterator, Sequence

from damquake.analyses.time_histories.library import RecordLibrary
from damquake.analyses.time_histories.results import RecordSuite, SuitePlan
from damquake.analyses.time_histories.schema import SuiteSettings
from damquake.imt import period_s
from damquake.model.target import TargetSpectrum
from damquake.notices import Notice, caution, critical
from damquake.records.directions import vertical_evidence
from damquake.records.recording import Recording

# Units of magnitude; the second is a third of the source's duration.
_NOTABLE_MAG_GAP, _GRAVE_MAG_GAP = 0.5, 1.0
_MOST_NAMED = 5


def missing_file_notices(library: RecordLibrary) -> Iterator[Notice]:
    if missing := [name for recording in library.recordings for name in recording.missing_files]:
        yield caution(
            "library-files-missing",
            f"time_histories.library: {len(missing):,} of the files that its table names were not "
            f"found, such as {missing[0]}. Those components cannot be selected.",
        )


def unchosen_vertical_notices(
    library: Sequence[Recording], suites: Sequence[RecordSuite]
) -> Iterator[Notice]:
    """A suite tells of its own recordings. The others may have lost by their wrong spectra."""
    chosen = {record.recording.name for suite in suites for record in suite.records}
    names = [
        record.name
        for recording in library
        for record in recording.horizontals
        if recording.name not in chosen and vertical_evidence(record)
    ]
    if names:
        yield caution(
            "library-vertical-as-horizontal",
            f"time_histories.library: {len(names):,} of the files listed as horizontals read like "
            f"a vertical's, such as {', '.join(names[:_MOST_NAMED])}. None is in a suite. Correct "
            "the table, and the selection may change.",
        )


def earthquake_notices(
    settings: SuiteSettings, target: TargetSpectrum, plan: SuitePlan, controlling_imt: str | None
) -> Iterator[Notice]:
    """Whether the earthquake that screens the recordings is the one behind the target.

    `target` is as the study gave it, and `controlling_imt` is where a UHS took its earthquake.
    """
    if target.mag is None:
        return
    if settings.mag is not None and abs(settings.mag - target.mag) > _NOTABLE_MAG_GAP:
        message = (
            f"its recordings are screened for M {settings.mag:g}, but the study finds "
            f"M {target.mag:.1f} behind its target. Their duration may not suit it. Leave out mag, "
            "or give the reason in the submittal."
        )
        # Other earthquakes than the one found may control a UHS at the critical periods.
        if target.kind != "uhs" and target.mag - settings.mag > _GRAVE_MAG_GAP:
            yield critical("suite-earthquake-far-too-small", message, site=target.site)
        else:
            yield caution("suite-earthquake-differs", message, site=target.site)
    if target.kind == "uhs" and settings.mag is None and controlling_imt:
        at_s = period_s(controlling_imt)
        if at_s is not None and not plan.min_period_s <= max(at_s, 0.01) <= plan.max_period_s:
            yield caution(
                "suite-earthquake-of-other-period",
                f"its earthquake, M {target.mag:.1f}, controls the UHS at {controlling_imt}, which "
                f"is outside the critical periods of {plan.min_period_s:g} to "
                f"{plan.max_period_s:g} s. Set deaggregation.controlling_imt among them.",
                site=target.site,
            )
