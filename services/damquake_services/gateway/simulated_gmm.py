"""Gives the study's simulated table to each choice of GMM that names it."""

import numpy as np

from damquake.errors import InputError
from damquake.model.ground_motion import GmmChoice
from damquake.model.own_gmm import GmmTable
from damquake.notices import caution, note
from damquake_services.contracts.simulation import SimulateRequest
from damquake_services.gateway.study_run import StudyRun

_VS30_FACTOR = 1.25


def fill_simulated_tables(run: StudyRun) -> None:
    """At every check, so that a pinned study whose simulation was edited keeps no old table."""
    study, section = run.study, run.study.simulation
    keys = [
        f"ground_motion[{index}].gmms[{number}]"
        for index, region in enumerate(study.ground_motion)
        for number, gmm in enumerate(region.gmms)
        if gmm.simulated
    ]
    if not keys:
        return
    if section is None or section.table is None:
        raise InputError(
            "this GMM is the study's simulation, which has no table. Add one, as simulation: "
            "{model: {region: western}, table: {sigma_ln: 0.65}}.",
            key=keys[0],
        )
    simulated = run.peers.ground_motion.simulate_table(SimulateRequest(section))
    if (largest_g := simulated.medians[:-1].max()) > 100:
        message = f"the simulation reaches {largest_g:.3g} g. Check its parameters."
        raise InputError(message, key="simulation.model")
    table = section.as_gmm(simulated)
    regions = tuple(
        region.model_copy(update={"gmms": tuple(_filled(run, gmm, table) for gmm in region.gmms)})
        for region in study.ground_motion
    )
    run.study = study.model_copy(update={"ground_motion": regions})
    vs30 = section.model.point_source().vs30
    if study.sites and (off := np.abs(np.log(run.sites.vs30 / vs30))).max() > np.log(_VS30_FACTOR):
        site = int(off.argmax())
        run.notify(
            caution(
                "simulated-gmm-ignores-vs30",
                f"The simulated GMM is for rock with a Vs30 of {vs30:g} m/s and has no site term: "
                f"the Vs30 of site {run.sites.name[site]}, {run.sites.vs30[site]:g} m/s, has no "
                "effect on it. Give simulation.model the site's own amplification, or add a site "
                "response.",
                section="simulation",
                site=run.sites.name[site],
            )
        )


def _filled(run: StudyRun, gmm: GmmChoice, table: GmmTable) -> GmmChoice:
    if not gmm.simulated:
        return gmm
    if gmm.table is not None and gmm.table.model_dump() != table.model_dump():
        run.notify(
            note(
                "simulated-table-replaced",
                f"The table of {gmm.name} was not the simulation's, and has been replaced by it.",
                section="simulation",
            )
        )
    return gmm.model_copy(update={"table": table})
