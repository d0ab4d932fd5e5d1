"""Finds sources that a study adds although it already has their earthquakes from elsewhere."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.arrays import Floats
from damquake.errors import some_of
from damquake.geometry.overlap import Overlap, overlap_of
from damquake.geometry.sphere import Cap, distances_to_caps_km, unit_vectors
from damquake.model.sources.outlines import ModelSource, outlines
from damquake.model.sources.schema import AlternativeSources, Source
from damquake.notices import Notice, caution, critical

if TYPE_CHECKING:
    from damquake.study import StudyResults

# These limits are judgements. They decide which notices are given, and change no result.
# Two maps of one crustal fault, one of them drawn with a few points, differ by a few kilometres.
# Models of one interface put its top edge at different depths, and so tens of kilometres apart.
_SAME_FAULT_KM = 3.0
_NEAR_FAULT_KM = 6.0
_SAME_INTERFACE_KM = 60.0
# Neighbouring segments overlap a little at their ends, so an overlap counts only if it covers
# this share of the shorter trace.
_LEAST_SHARE = 0.25
_WITH_TRACE = ("fault", "cluster", "system", "interface")


def double_counting_notices(checked: StudyResults) -> Iterator[Notice]:
    """Compares the typed sources, those of fault files and catalogues, and the national model."""
    if not (checked.national_model or checked.fault_files):
        return
    typed = outlines(list(_flattened(checked.study.sources)))
    mapped = outlines(list(_flattened(checked.fault_files.sources if checked.fault_files else ())))
    yield from _overlaps(typed, mapped, "the fault files", "the file's exclude")
    if not checked.national_model:
        return
    published = checked.national_model.sources
    yield from _overlaps(typed + mapped, published, "the national model", "national_model.exclude")
    distributed = [source.name for source in typed if source.type in ("area", "grid")]
    distributed += [catalogue.name for catalogue in checked.study.catalogues]
    grids = [source.name for source in published if source.type == "grid"]
    if distributed and grids:
        yield caution(
            "background-added",
            f"The earthquakes of {some_of(distributed)} are added to those of the national "
            f"model's grids ({some_of(grids)}). Where they cover the same ground, they are counted "
            "twice. Name what they replace under national_model.exclude.",
            section="sources",
        )


def _flattened(sources: Sequence[Source]) -> Iterator[Source]:
    for source in sources:
        if isinstance(source, AlternativeSources):
            for model in source.models:
                yield from _flattened(model.sources)
        else:
            yield source


def _overlaps(
    added: Sequence[ModelSource], present: Sequence[ModelSource], whose: str, exclude_key: str
) -> Iterator[Notice]:
    """Gives a notice for each added fault that lies along faults which the study already has."""
    present = [source for source in present if source.type in _WITH_TRACE]
    if not present:
        return
    caps = [_cap(source) for source in present]
    centres = np.array([cap.centre for cap in caps])
    radii_km = np.array([cap.radius_km for cap in caps])
    for fault in (source for source in added if source.type in _WITH_TRACE):
        is_interface = fault.type == "interface"
        within_km = _SAME_INTERFACE_KM if is_interface else _NEAR_FAULT_KM
        gaps_km = distances_to_caps_km(fault.lon[0], fault.lat[0], centres, radii_km)
        may_touch = gaps_km <= 2 * _cap(fault).radius_km + within_km
        found: dict[str, Overlap] = {}
        for other in (present[index] for index in np.flatnonzero(may_touch)):
            if (other.type == "interface") == is_interface:
                overlap = overlap_of(_points(fault), _points(other), within_km)
                if overlap and overlap.share >= _LEAST_SHARE:
                    found[other.name] = overlap
        if found:
            yield _notice(fault, found, whose, exclude_key)


def _notice(fault: ModelSource, found: dict[str, Overlap], whose: str, exclude_key: str) -> Notice:
    listed = "; ".join(
        f"'{name}' ({overlap.separation_km:.1f} km away, along {overlap.length_km:.0f} km)"
        for name, overlap in sorted(found.items(), key=lambda item: item[1].separation_km)
    )
    advice = (
        f"of {whose}: {listed}. If they are the same fault, its earthquakes are counted twice. "
        f"Name those that it replaces under {exclude_key}."
    )
    nearest_km = min(overlap.separation_km for overlap in found.values())
    if fault.type == "interface" or nearest_km <= _SAME_FAULT_KM:
        message = f"The fault '{fault.name}' overlaps these sources {advice}"
        return critical("fault-overlap", message, section="sources")
    message = f"The fault '{fault.name}' runs close beside these sources {advice}"
    return caution("fault-alongside", message, section="sources")


def _points(source: ModelSource) -> Floats:
    return np.column_stack([source.lon, source.lat])


def _cap(source: ModelSource) -> Cap:
    is_point = np.isfinite(source.lon)
    return Cap.around(unit_vectors(source.lon[is_point], source.lat[is_point]))
