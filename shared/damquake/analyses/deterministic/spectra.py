"""Deterministic spectra: Idriss, Archuleta and Abrahamson (2018), for FERC."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from damquake.analyses.deterministic.results import (
    PERCENTILES,
    DeterministicResults,
    DeterministicSpectra,
)
from damquake.arrays import Bools, Floats, Ints
from damquake.gmm.scenarios import Scenarios
from damquake.imt import period_s
from damquake.model.target import TargetSpectrum
from damquake.notices import gravest_first
from damquake.sources.recurrence import moment_dyne_cm, moment_rate_dyne_cm


def epsilon_for_slip_rate(slip_rate_mm_yr: Floats) -> Floats:
    """Standard deviations above the median for a deterministic spectrum.

    FERC (2018), eq. B-9: epsilon = ln(slip rate / 0.3) / ln 3, held between 0 and 1. That is the
    median up to 0.3 mm/yr, and the 84th percentile from 0.9 mm/yr.
    """
    return np.asarray(np.log(np.clip(slip_rate_mm_yr, 0.3, 0.9) / 0.3) / np.log(0.9 / 0.3))


def design_epsilon(slip_rate_mm_yr: Floats, without_slip_rate: float) -> Floats:
    """`epsilon_for_slip_rate`, or `without_slip_rate` where the slip rate is NaN (not stated)."""
    epsilon = epsilon_for_slip_rate(slip_rate_mm_yr)
    return np.where(np.isnan(slip_rate_mm_yr), without_slip_rate, epsilon)


def normal_exceedance(epsilon: Floats) -> Floats:
    """The probability that a standard normal variable exceeds each epsilon."""
    distinct, number = np.unique(epsilon, return_inverse=True)
    beyond = np.array([math.erfc(value / math.sqrt(2)) / 2 for value in distinct])
    return beyond[number].reshape(epsilon.shape)


def estimated_return_period_yr(mag: Floats, slip_rate_mm_yr: Floats, exceedance: Floats) -> Floats:
    """The return period of a deterministic motion, estimated from the slip rate alone.

    FERC (2018), eqs. B-6 to B-8:

        T = M0 / (rigidity A slip rate) / exceedance,    M = 4.07 + 0.98 log10 A

    M0 is the seismic moment, A the rupture area in km2, and the rigidity 3e11 dyne/cm2.
    `exceedance` is the probability that the earthquake exceeds the motion. The estimate assumes
    that all the slip is released in this earthquake, always at its closest approach. The arrays
    broadcast against each other.
    """
    area_km2 = 10 ** ((mag - 4.07) / 0.98)
    moment_rate = moment_rate_dyne_cm(1.0, 1.0) * area_km2 * slip_rate_mm_yr
    with np.errstate(divide="ignore"):
        return np.asarray(moment_dyne_cm(mag) / moment_rate / exceedance)


def on_hanging_wall(scenarios: Scenarios, within_km: float) -> Bools:
    """Whether the site is down dip of a dipping rupture's top edge, with Rjb up to `within_km`."""
    return (scenarios.dip < 90) & (scenarios.rx_km >= 0) & (scenarios.rjb_km <= within_km)


def hanging_wall_weights(weights: Floats, has_term: Bools, hanging_wall: Bools) -> Floats:
    """The weights [row, GMM] under the hanging-wall rule of FERC (2018), Appendix D.

    In the rows where `hanging_wall` is true, only the GMMs with a hanging-wall term count, and
    their weights are scaled to add up to 1. If no GMM has such a term, all of them count.
    `weights` and `has_term` are [GMM].
    """
    kept = weights * np.where(hanging_wall[:, None] & has_term.any(), has_term, True)
    return np.asarray(kept / kept.sum(axis=1, keepdims=True))


def largest_of_groups(group: Ints, values: Floats) -> Ints:
    """[group, ...]: the first row with each group's largest value. `group` must be sorted."""
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    largest = np.maximum.reduceat(values, starts)
    is_largest = values == np.repeat(largest, np.diff(starts, append=len(group)), axis=0)
    rows = np.arange(len(group)).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray(np.minimum.reduceat(np.where(is_largest, rows, len(group)), starts))


def leading_rows(spectra: DeterministicSpectra, group: Ints) -> Ints:
    """The rows that give their group's largest motion at some measure and percentile."""
    if not len(group):
        return group
    order = np.argsort(group, kind="stable")
    return np.asarray(order[np.unique(largest_of_groups(group[order], spectra.motion[order]))])


def envelope(spectra: DeterministicSpectra, sites: int, cases: int) -> tuple[Ints, Floats]:
    """[site, case, percentile, measure]: the controlling row, and its motion."""
    shape = (sites * cases, len(PERCENTILES), spectra.ln_median.shape[1])
    rows, largest = np.full(shape, -1, np.int64), np.full(shape, np.nan)
    if len(group := spectra.site * cases + spectra.case):
        motion, used = spectra.motion, np.unique(group)
        rows[used] = largest_of_groups(group, motion)
        largest[used] = np.take_along_axis(motion, rows[used], axis=0)
    return rows.reshape(sites, cases, *shape[1:]), largest.reshape(sites, cases, *shape[1:])


def scenario_rows(scenarios: Scenarios, rows: Ints) -> Scenarios:
    """Some rows of scenarios. Every column must have a value for every row."""
    return Scenarios(**{name: values[rows] for name, values in vars(scenarios).items()})


def taken(spectra: DeterministicSpectra, rows: Ints) -> DeterministicSpectra:
    """The spectra of some rows."""

    def of(column: Any) -> Any:
        if isinstance(column, Scenarios):
            return scenario_rows(column, rows)
        return tuple(column[row] for row in rows) if isinstance(column, tuple) else column[rows]

    return DeterministicSpectra(**{name: of(column) for name, column in vars(spectra).items()})


def _end_to_end(parts: Sequence[Any]) -> Any:
    first = parts[0]
    if isinstance(first, np.ndarray):
        return np.concatenate(parts)
    if isinstance(first, tuple):
        return tuple(item for part in parts for item in part)
    return type(first)(
        **{name: _end_to_end([vars(part)[name] for part in parts]) for name in vars(first)}
    )


def join_blocks(blocks: Sequence[DeterministicResults]) -> DeterministicResults:
    """One result from those of consecutive blocks of sites."""
    spectra, controlling, sites, rows = [], [], 0, 0
    for block in blocks:
        spectra.append(replace(block.spectra, site=block.spectra.site + sites))
        controlling.append(np.where(block.controlling < 0, -1, block.controlling + rows))
        sites, rows = sites + len(block.sites), rows + len(block.spectra.site)
    return replace(
        blocks[0],
        sites=_end_to_end([block.sites for block in blocks]),
        spectra=_end_to_end(spectra),
        controlling=np.concatenate(controlling),
        envelope=np.concatenate([block.envelope for block in blocks]),
        warnings=tuple(dict.fromkeys(text for block in blocks for text in block.warnings)),
        notices=gravest_first(notice for block in blocks for notice in block.notices),
        background_sources=tuple(
            dict.fromkeys(name for block in blocks for name in block.background_sources)
        ),
    )


def return_periods_yr(levels: Floats, annual_rates: Floats, motion: Floats) -> Floats:
    """The return period of each motion [curve, ...] on its hazard curve [curve, level].

    The curves are interpolated in log-log space. A motion beyond its curve gives NaN.
    """
    flat = motion.reshape(len(motion), -1)
    if len(levels) < 2:
        return np.full(motion.shape, np.nan)
    after = np.clip(np.searchsorted(levels, flat), 1, len(levels) - 1)
    higher = np.take_along_axis(annual_rates, after - 1, axis=1)
    lower = np.take_along_axis(annual_rates, after, axis=1)
    with np.errstate(all="ignore"):
        weight = np.log(flat / levels[after - 1]) / np.log(levels[after] / levels[after - 1])
        years = 1 / (higher * (lower / higher) ** weight)
    reached = (flat >= levels[0]) & (flat <= levels[-1]) & (lower > 0)
    return np.where(reached, years, np.nan).reshape(motion.shape)


def rows_by_earthquake(spectra: DeterministicSpectra) -> list[Ints]:
    """The rows of each earthquake at each site: the positions in which it leads at some measure."""
    scenarios = spectra.scenarios
    numbers = spectra.site, spectra.case, scenarios.mag, scenarios.rake
    keys = zip(
        spectra.source, spectra.rupture, *(column.tolist() for column in numbers), strict=True
    )
    rows: dict[object, list[int]] = {}
    for row, key in enumerate(keys):
        rows.setdefault(key, []).append(row)
    return [np.array(positions) for positions in rows.values()]


def design_targets(results: DeterministicResults) -> Iterator[TargetSpectrum]:
    """Each earthquake's design spectrum, as a target for time histories.

    A target is the envelope of the earthquake's positions, with the distance of the strongest.
    At each site the maximum earthquakes come first, and each case starts with its most severe.
    """
    column_of = {
        period: column
        for column, imt in enumerate(results.imts)
        if (period := period_s(imt)) is not None
    }
    if not column_of:
        return
    periods_s, columns = np.array(sorted(column_of)), [column_of[key] for key in sorted(column_of)]
    spectra, seen = results.spectra, set[tuple[str, str]]()
    sa_g = spectra.motion[:, results.percentile_index][:, columns]
    strength = np.log(sa_g).mean(axis=1)
    envelopes = {
        int(rows[strength[rows].argmax()]): sa_g[rows].max(axis=0)
        for rows in rows_by_earthquake(spectra)
    }
    order = sorted(
        envelopes, key=lambda row: (spectra.site[row], spectra.case[row], -strength[row])
    )
    for row in order:
        site, case = results.sites[spectra.site[row]], results.cases[spectra.case[row]]
        suffix = f" {case}" if spectra.case[row] else ""
        name = plain_name = f"Deterministic {spectra.source[row]}{suffix}"
        number = 1
        while (site, name) in seen:
            number += 1
            name = f"{plain_name} ({number})"
        seen.add((site, name))
        mag, rrup_km = float(spectra.scenarios.mag[row]), float(spectra.scenarios.rrup_km[row])
        yield TargetSpectrum(
            "deterministic", name, site, periods_s, envelopes[row], mag=mag, rrup_km=rrup_km
        )
