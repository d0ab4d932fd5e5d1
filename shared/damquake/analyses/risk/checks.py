"""Mistakes and notices of the risk section that can be found before anything is computed.

This file checks each dam against the rest of the study. dam_checks.py checks a dam by itself, and
numerics/cautions.py has the notices that depend on the results.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.risk.given_hazard import given_hazard, site_notices
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT
from damquake.analyses.risk.portfolio import GetSites, computed_loads, sites_of
from damquake.analyses.risk.schema import Dam, shared_names
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem
from damquake.notices import Notice, caution, note

if TYPE_CHECKING:
    from damquake.study import Study


def check_section(study: Study, get_sites: GetSites) -> list[Notice]:
    """Returns the notices about the dams, or raises one error with the mistakes of all of them."""
    from damquake.analyses.risk.dam_checks import dam_problems

    section = study.risk
    assert section is not None
    is_lone, problems, notices = not section.dams, list[Problem](), list[Notice]()
    for key, dam in section.keyed_dams().items():
        try:
            with keys_under(key):
                if found := [*dam_problems(dam), *_hazard_problems(study, dam)]:
                    raise InputError(found)
                if len(sites := sites_of(dam, get_sites, is_lone)) > 1 and dam.modes:
                    message = (
                        "The dam under risk names no site, so it is assessed at each of the "
                        f"{len(sites):,} sites. Give risk.site to choose one, or list several dams "
                        "under risk.dams."
                    )
                    notices.append(note("dam-at-every-site", message))
                given_hazard(dam)  # Refuses given curves that are missing or cannot be integrated.
                if dam.hazard and study.sites is not None:
                    notices += site_notices(dam, get_sites(), is_lone)
                notices += _given_hazard_notices(study, key, dam)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return notices


def _hazard_problems(study: Study, dam: Dam) -> Iterator[Problem]:
    for load, key in computed_loads(dam).items():
        if load == FAULT_DISPLACEMENT:
            if study.fault_displacement is None:
                yield Problem("the study has no fault_displacement section. Add it.", key)
        elif study.hazard is None:
            yield Problem(
                f"there is no hazard curve of {load}. Add a hazard section to the study, or give "
                "the dam its own curves with hazard: {file: curves.csv}.",
                key,
            )
        elif load not in study.hazard.imts:
            yield Problem(f"the hazard has no {load}. Add it to hazard.imts.", key)
    for key, _, slope, _ in dam.sliding_masses():
        if dam.hazard and not slope.mags:
            yield Problem("given hazard curves have no deaggregation. Give mags.", key)
    names = shared_names(dam)
    if names and (in_both := names & shared_names(study.model_copy(update={"risk": None}))):
        yield Problem(
            f"the shared name '{min(in_both)}' is also used in the hazard's logic tree, and a "
            "dam's alternatives cannot be tied to that tree. Give it another name."
        )


def _given_hazard_notices(study: Study, key: str, dam: Dam) -> Iterator[Notice]:
    if dam.hazard and study.site_response is not None:
        yield caution(
            "given-hazard-without-site-response",
            f"{key}.hazard is taken as it is given: the site response is not applied to it.",
        )
    for given in (*dam.hazard, *dam.hazard_branches):
        yield from (caution("input-note", text) for text in given.notes)
    for statistic in sorted({given.statistic for given in dam.hazard} - {"mean"}):
        yield caution(
            "given-hazard-not-mean",
            f"{key}.hazard is the {statistic} curve, and it is used as if it were the mean.",
        )
