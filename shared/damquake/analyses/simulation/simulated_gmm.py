"""Gives the study's simulated table to each choice of GMM that names it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from damquake.analyses.simulation.checks import vs30_notices
from damquake.analyses.simulation.results import SimulatedTable
from damquake.analyses.simulation.schema import SimulationSection
from damquake.errors import InputError
from damquake.notices import Notice, note

if TYPE_CHECKING:
    from damquake.study import Study

# No earthquake comes near this acceleration, so a table that exceeds it has a wrong parameter.
_IMPOSSIBLE_G = 100


def with_simulated_tables(
    study: Study, simulate: Callable[[SimulationSection], SimulatedTable]
) -> tuple[Study, list[Notice]]:
    """The study with a fresh table in each simulated GMM, or the same study if it has none.

    A table that is already there is replaced, so that a pinned study whose simulation was edited
    does not keep its old one.
    """
    section = study.simulation
    simulated_gmms = {
        f"ground_motion[{index}].gmms[{number}]": gmm
        for index, region in enumerate(study.ground_motion)
        for number, gmm in enumerate(region.gmms)
        if gmm.simulated
    }
    if not simulated_gmms:
        return study, []
    if section is None or section.table is None:
        raise InputError(
            "this GMM is the study's simulation, which has no table. Add one, as simulation: "
            "{model: {region: western}, table: {sigma_ln: 0.65}}.",
            key=next(iter(simulated_gmms)),
        )
    simulated = simulate(section)
    # The last measure is PGV, which is not in g.
    if (largest_g := simulated.medians[:-1].max()) > _IMPOSSIBLE_G:
        message = f"the simulation reaches {largest_g:.3g} g. Check its parameters."
        raise InputError(message, key="simulation.model")
    table = section.as_gmm(simulated)
    notices = [
        note(
            "simulated-table-replaced",
            f"The table of {gmm.name} was not the simulation's, and has been replaced by it.",
            section="simulation",
        )
        for gmm in simulated_gmms.values()
        if gmm.table is not None and gmm.table.model_dump() != table.model_dump()
    ]
    if study.sites:
        notices += vs30_notices(section, study.sites.sites())
    regions = []
    for region in study.ground_motion:
        gmms = tuple(
            gmm.model_copy(update={"table": table}) if gmm.simulated else gmm for gmm in region.gmms
        )
        regions.append(region.model_copy(update={"gmms": gmms}))
    return study.model_copy(update={"ground_motion": tuple(regions)}), notices
