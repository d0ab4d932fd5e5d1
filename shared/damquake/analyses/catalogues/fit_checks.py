"""Finds signs that a catalogue is less complete than stated, which would bias the rates."""

import math
from collections.abc import Iterator

import numpy as np

from damquake.analyses.catalogues.cleaning import Events, Sieve
from damquake.analyses.catalogues.completeness import MAG_TOLERANCE, Completeness
from damquake.analyses.catalogues.weichert import WeichertFit
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.notices import Notice, caution, critical, note
from damquake.schema.uncertain import numbers_of

# If this many earthquakes are expected, the chance of seeing none is exp(-7), about 1 in 1,000.
_MOST_MISSING = 7.0
# These two are judgements, which only decide when a caution is given.
_USUAL_B = (0.6, 1.4)
_FEW_EVENTS = 30


def _expected_by(years: Floats, fit: WeichertFit, completeness: Completeness) -> Floats:
    """The number of complete earthquakes that the fit expects before each of the `years`."""
    rates = fit.bins.expected(fit.a, fit.b) / fit.bins.years / fit.bins.mean_weight
    starts = completeness.until_year - fit.bins.years
    return np.asarray(np.maximum(years[:, None] - starts, 0.0) @ rates)


def check_coverage(sieve: Sieve, fit: WeichertFit, completeness: Completeness) -> None:
    """Refuses complete periods or magnitudes that the files do not cover.

    They would otherwise count as having had no earthquakes.
    """
    start, end = float(completeness.from_years[-1]), completeness.until_year
    years = np.array([sieve.first_year, min(sieve.last_year, end), end])
    at_first, at_last, at_end = _expected_by(years, fit, completeness)
    if at_first > _MOST_MISSING:
        raise InputError(
            f"completeness starts in {start:g}, but the first event is in {sieve.first_year:.1f}; "
            f"{at_first:.0f} would be expected before it. Move the year, or add the earlier events."
        )
    if at_end - at_last > _MOST_MISSING:
        raise InputError(
            f"until_year is {end:g}, but the last event is in {sieve.last_year:.1f}; "
            f"{at_end - at_last:.0f} would be expected after it. Move the year, or add the events."
        )
    lowest, smallest = float(completeness.mags[0]), float(sieve.events.mag.min())
    missing = len(sieve.events) * (1 - 10 ** (-fit.b * (smallest - lowest)))
    if smallest - lowest > 0.05 + sieve.section.mag_rounding and missing > _MOST_MISSING:
        raise InputError(
            f"the fit starts at M {lowest:g}, but the smallest complete mainshock is M "
            f"{smallest:.2f}. Raise the lowest magnitude, or add the smaller events."
        )


def cautions(sieve: Sieve, fit: WeichertFit, completeness: Completeness) -> Iterator[Notice]:
    section, events = sieve.section, sieve.events
    start = float(completeness.from_years[-1])
    if start < sieve.first_year - 2:
        yield (
            caution(
                "catalogue-starts-late",
                f"Completeness starts in {start:g}, and the first event is in "
                f"{sieve.first_year:.1f}. The years between count as having had no earthquake.",
            )
        )
    if not section.completeness:
        yield caution(
            "catalogue-completeness-estimated",
            "Completeness was estimated. Check it on the Stepp plot, and then state it.",
        )
    if len(events) < _FEW_EVENTS:
        yield caution(
            "catalogue-few-events", f"The recurrence rests on only {len(events)} earthquakes."
        )
    if not _USUAL_B[0] <= fit.b <= _USUAL_B[1]:
        yield caution(
            "catalogue-unusual-b",
            f"b is {fit.b:.2f}, which is unusual. Check the completeness and the magnitudes.",
        )
    if (largest := events.mag.max()) > (limit := min(numbers_of(section.max_mag))):
        yield (
            caution(
                "catalogue-above-max-mag",
                f"An earthquake of M {largest:.1f} is above max_mag {limit:g}. Raise max_mag, "
                "unless another source of the study produces such earthquakes.",
            )
        )
    in_tenths = np.abs(events.mag * 10 - np.round(events.mag * 10)) < 10 * MAG_TOLERANCE
    if not section.mag_rounding and in_tenths.mean() > 0.8:
        yield (
            caution(
                "catalogue-rounded-magnitudes",
                "The magnitudes seem rounded to 0.1, which overstates the rates by about "
                f"{10 ** (fit.b * 0.05) - 1:.0%}. If they are, add mag_rounding: 0.1.",
            )
        )
    if sieve.is_undated:
        if section.declustering != "none":
            yield caution(
                "catalogue-undated",
                "Most events have a year but no date, so their declustering is unreliable.",
            )
        if sieve.listed_twice:
            yield (
                caution(
                    "catalogue-undated-duplicates",
                    f"Most events have a year but no date, so the {sieve.listed_twice:,} that were "
                    "left out as listed twice may be distinct. If so, write "
                    "duplicates: {within_km: 0}.",
                )
            )
    elif sieve.untimed_twice:
        yield caution(
            "catalogue-untimed-duplicates",
            f"{sieve.untimed_twice:,} events that were left out as listed twice have no time of "
            "day, so they may be distinct. If so, write duplicates: {within_km: 0}.",
        )
    if (deep := np.mean(events.depth_km > 2 * max(numbers_of(section.bottom_km)))) > 0.1:
        yield caution(
            "catalogue-deep-events",
            f"{deep:.0%} of the events are over twice as deep as bottom_km. Set max_depth_km.",
        )
    if (events.counts_for != 1).any():
        yield note(
            "catalogue-n-star",
            f"Each earthquake counts for its N*, {events.counts_for.mean():.2f} on average.",
        )
    yield from _misfits(events, fit, completeness)


def _misfits(events: Events, fit: WeichertFit, completeness: Completeness) -> Iterator[Notice]:
    """Notices of a long gap in time, and of many more large earthquakes than the fit expects."""
    gaps = np.diff(_expected_by(events.year, fit, completeness))
    if len(gaps) and gaps.max() > _MOST_MISSING + math.log(len(gaps)):
        start, end = events.year[np.argmax(gaps) :][:2]
        yield (
            critical(
                "catalogue-gap",
                f"There is no mainshock from {start:.2f} to {end:.2f}, where {gaps.max():.0f} "
                "would be expected. If a file is missing or the period is incomplete, the rates "
                "are too low.",
            )
        )
    bins = fit.bins
    seen, expected = (
        np.cumsum(counts[::-1])[::-1] / bins.mean_weight
        for counts in (bins.counts, bins.expected(fit.a, fit.b))
    )
    # The square root of a Poisson count has a standard deviation of about a half.
    sigmas = np.where(seen > 1.25 * expected, 2 * (np.sqrt(seen) - np.sqrt(expected)), 0.0)
    if sigmas[worst := np.argmax(sigmas)] > 3.5:
        yield (
            caution(
                "catalogue-poor-fit",
                f"The fit expects {expected[worst]:.0f} earthquakes of M {bins.edges[worst]:.1f} "
                f"or more, and {seen[worst]:.0f} were seen. Start the fit at a higher magnitude.",
            )
        )
