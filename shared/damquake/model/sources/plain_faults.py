"""Clusters and fault systems as ordinary faults, for an analysis that takes each fault alone."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.geometry.compass import azimuth
from damquake.model.sources.composite_sources import fault_system
from damquake.model.sources.fault_system import FaultSection, SystemSource
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import (
    AlternativeSources,
    ClusterSource,
    FaultSource,
    Rupturing,
    Source,
    SourceModelBranch,
)


def with_plain_faults(source: Source) -> Source:
    if isinstance(source, AlternativeSources):
        models = tuple(
            model.model_copy(update={"sources": tuple(map(with_plain_faults, model.sources))})
            for model in source.models
        )
        return source.model_copy(update={"models": models})
    if isinstance(source, ClusterSource):
        return _group(source.name, list(_members(source)))
    if isinstance(source, SystemSource):
        faults = _group(source.name, list(_system_faults(source)))
        return faults.model_copy(update={"report": "separately"})
    return source


def _group(name: str, sources: Sequence[Source]) -> AlternativeSources:
    model = SourceModelBranch.model_construct(name=name, weight=1.0, sources=tuple(sources))
    return AlternativeSources.model_construct(name=name, models=(model,))


def _members(cluster: ClusterSource) -> Iterator[FaultSource]:
    for member in cluster.members:
        recurrence = member.recurrence[0].model_copy(update={"rate_factor": cluster.annual_rate})
        yield member.model_copy(update={"region": cluster.region, "recurrence": (recurrence,)})


def _system_faults(source: SystemSource) -> Iterator[Source]:
    """Each fault breaks whole, at the magnitudes and rates of all the ruptures that include it."""
    system, names = fault_system(source)
    for fault, name in enumerate(names):
        ruptures = system.ruptures_on(fault)
        ruptures = ruptures[system.annual_rates[ruptures] > 0]
        if not len(ruptures):
            continue
        mags, rates = system.shapes.mag[ruptures], system.annual_rates[ruptures]
        distinct, number = np.unique(np.round(mags, 2), return_inverse=True)
        recurrence = Recurrence(
            type="tabulated",
            mags=tuple(distinct.tolist()),
            annual_rates=tuple(np.bincount(number, rates).tolist()),
        )
        rake = float(system.shapes.rake[ruptures[rates.argmax()]])
        sections = [
            source.sections[index] for index in np.flatnonzero(system.fault_of_section == fault)
        ]
        pieces = [_fault(name, source.region, run, rake, recurrence) for run in _runs(sections)]
        # The pieces share the fault's earthquakes, so that its rates count once.
        shared = (recurrence.model_copy(update={"rate_factor": 1 / len(pieces)}),)
        yield _group(name, [piece.model_copy(update={"recurrence": shared}) for piece in pieces])


def _runs(sections: Sequence[FaultSection]) -> list[list[FaultSection]]:
    """Sections that join end to end, in one plane."""
    runs = [[sections[0]]]
    for before, section in itertools.pairwise(sections):
        keys = ("dip", "dip_azimuth", "top_km", "bottom_km")
        alike = all(getattr(before, key) == getattr(section, key) for key in keys)
        if alike and math.dist(before.trace[-1], section.trace[0]) < 1e-3:
            runs[-1].append(section)
        else:
            runs.append([section])
    return runs


def _fault(
    name: str, region: str, run: Sequence[FaultSection], rake: float, recurrence: Recurrence
) -> FaultSource:
    """Joins sections into a fault. It includes their creeping top, so it is never farther away."""
    first = run[0]
    trace = (*first.trace, *(point for section in run[1:] for point in section.trace[1:]))
    towards = first.dip_azimuth
    right = towards is None or math.sin(math.radians(towards - azimuth(trace[0], trace[-1]))) >= 0
    return FaultSource(
        name=name,
        region=region,
        trace=trace,
        trace_at="top",
        dip=first.dip,
        dip_direction="right" if right else "left",
        top_km=first.top_km,
        bottom_km=first.bottom_km,
        rake=rake,
        recurrence=(recurrence,),
        ruptures=Rupturing(floats=False),
    )
