"""Sources that consist of several faults, built into ruptures and rates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.branches import CompositeSource, source_branches
from damquake.model.sources.fault_system import FaultSection, SystemSource
from damquake.model.sources.geometry import ruptures_of, surface_of
from damquake.model.sources.rates import magnitude_rates
from damquake.model.sources.schema import ClusterSource
from damquake.schema.branching import BranchSets
from damquake.schema.uncertain import number
from damquake.sources.model import BuiltSource
from damquake.sources.system import FaultSystem, SystemFault


def section_surface(section: FaultSection) -> FaultSurface:
    """The part of a section that breaks, which is that below its creeping top."""
    top_km = section.top_km + section.aseismic_fraction * (section.bottom_km - section.top_km)
    return FaultSurface.below(
        np.array(section.trace),
        section.dip,
        top_km,
        section.bottom_km,
        section.top_km,
        section.dip_azimuth,
    )


def fault_system(source: SystemSource) -> tuple[FaultSystem, list[str]]:
    """The system, and the names of its faults."""
    numbers: dict[str, int] = {}
    faults = [
        numbers.setdefault(section.fault or source.name, len(numbers))
        for section in source.sections
    ]
    given = source.ruptures
    system = FaultSystem(
        list(map(section_surface, source.sections)),
        np.array(faults),
        given.sections,
        given.section_counts,
        given.annual_rate,
        {key: getattr(given, key) for key in ("mag", "rake", "dip", "ztor_km", "width_km")},
        source.convention,
    )
    return system, list(numbers)


def build_composite(
    source: CompositeSource, sets: BranchSets, refinement: int
) -> Iterator[BuiltSource]:
    if isinstance(source.given, ClusterSource):
        yield _cluster(source, source.given, sets, refinement)
        return
    system, names = fault_system(source.given)
    choices = [own_choices for own_choices, _ in source.branches]
    for fault, name in enumerate(names):
        rates = system.participation[fault : fault + 1]
        if rates.any():
            branches = source_branches(
                source.reported_as or name,
                source.given.region,
                choices,
                sets,
                rates,
                system.bin_mags,
            )
            yield BuiltSource(branches, (SystemFault(system, fault),), (len(system.bin_mags),))


def _cluster(
    source: CompositeSource, cluster: ClusterSource, sets: BranchSets, refinement: int
) -> BuiltSource:
    geometries, mags, shares = [], [], []
    for member in cluster.members:
        surface = surface_of(member, refinement)
        own_mags, own_shares = magnitude_rates(member.recurrence[0], surface, number(member.rake))
        geometries.append(ruptures_of(member, surface, own_mags, refinement))
        mags.append(own_mags)
        shares.append(own_shares)
    counts = tuple(map(len, mags))
    branches = source_branches(
        source.reported_as or cluster.name,
        cluster.region,
        [choices for choices, _ in source.branches],
        sets,
        np.tile(np.concatenate(shares), (len(source.branches), 1)),
        np.concatenate(mags),
    )
    branches = replace(
        branches,
        bin_member=np.repeat(np.arange(len(counts)), counts),
        cluster_rates=np.array([rate for _, rate in source.branches]),
    )
    return BuiltSource(branches, tuple(geometries), counts)
