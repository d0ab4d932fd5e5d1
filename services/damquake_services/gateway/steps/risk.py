"""The risk of each dam, and the levels to design for."""

from collections.abc import Iterator

from damquake.analyses.risk.building import shared_names
from damquake.analyses.risk.checks import dam_problems
from damquake.analyses.risk.given_hazard import given_hazard, given_site, site_notices
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT
from damquake.analyses.risk.numerics.tolerability import ranked
from damquake.analyses.risk.results import DamRisk
from damquake.analyses.risk.schema import Dam
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem, suggest
from damquake.notices import Notice, caution, note
from damquake_services.contracts.risk import AssessDamRequest
from damquake_services.gateway.steps.risk_hazard import ComputedHazard
from damquake_services.gateway.study_run import StudyRun

_MOST_SITES = 2000


def _computed_loads(dam: Dam) -> dict[str, str]:
    loads = dam.loads().items()
    return {load: key for load, key in loads if load == FAULT_DISPLACEMENT or not dam.hazard}


def _sites(run: StudyRun, dam: Dam, is_lone: bool) -> list[str]:
    if not _computed_loads(dam):
        return [given_site(dam)]
    names = run.sites.name
    if dam.site is not None and dam.site not in names:
        raise InputError(f"'{dam.site}' is no site. {suggest(dam.site, names[:1000])}", key="site")
    if dam.site or dam.name in names or len(names) == 1:
        return [dam.site or (dam.name if dam.name and dam.name in names else names[0])]
    if not is_lone or dam.hazard or len(names) > _MOST_SITES:
        raise InputError(f"the study has {len(names):,} sites. Give the dam's as site.")
    return list(names)


def _hazard_problems(run: StudyRun, dam: Dam) -> Iterator[Problem]:
    study, computed = run.study, _computed_loads(dam)
    for load, key in computed.items():
        if load == FAULT_DISPLACEMENT:
            if study.fault_displacement is None:
                yield Problem("the study has no fault_displacement section. Add it.", key)
        elif study.hazard is None:
            yield Problem(
                f"there is no hazard of {load}. Add a hazard section to the study, or give the "
                "dam its curves, as hazard: {file: curves.csv}.",
                key,
            )
        elif load not in study.hazard.imts:
            yield Problem(f"the hazard has no {load}. Add it to hazard.imts.", key)
    for key, _, slope, _ in dam.sliding_masses():
        if dam.hazard and not slope.mags:
            yield Problem("given hazard curves have no deaggregation. Give mags.", key)
    own = shared_names(dam)
    if own and (outside := own & shared_names(study.model_copy(update={"risk": None}))):
        yield Problem(
            f"'{min(outside)}' is shared with the hazard's logic tree, which a dam's alternatives "
            "cannot follow. Give it another name."
        )


def _given_hazard_notices(run: StudyRun, key: str, dam: Dam, is_lone: bool) -> Iterator[Notice]:
    if not dam.hazard:
        return
    if run.study.sites is not None:
        yield from site_notices(dam, run.sites, is_lone)
    if run.study.site_response is not None:
        yield caution(
            "given-hazard-without-site-response",
            f"{key}.hazard is taken as it is given: the site response is not applied to it.",
        )
    for given in (*dam.hazard, *dam.hazard_branches):
        yield from (caution("input-note", text) for text in given.notes)
    for statistic in sorted({given.statistic for given in dam.hazard} - {"mean"}):
        yield caution(
            "given-hazard-not-mean",
            f"{key}.hazard is the {statistic} curve, which stands for the mean throughout.",
        )


def check(run: StudyRun) -> None:
    section = run.study.risk
    assert section is not None
    problems: list[Problem] = []
    for key, dam in section.keyed_dams().items():
        try:
            with keys_under(key):
                if found := [*dam_problems(dam), *_hazard_problems(run, dam)]:
                    raise InputError(found)
                if len(sites := _sites(run, dam, not section.dams)) > 1 and dam.modes:
                    message = (
                        "The dam under risk names no site, so it is assessed at each of the "
                        f"{len(sites):,} sites. Give risk.site for one, or risk.dams for several."
                    )
                    run.notify(note("dam-at-every-site", message))
                given_hazard(dam)
                run.notify(*_given_hazard_notices(run, key, dam, not section.dams))
        except InputError as error:
            problems += error.problems
        if section.samples:
            loads = {mode.load for case in dam.cases() for mode in case.modes.values()}
            run.end_branch_imts |= (loads & set(_computed_loads(dam))) - {FAULT_DISPLACEMENT}
    if problems:
        raise InputError(problems)


def _placed_dams(run: StudyRun) -> Iterator[tuple[str, Dam, str, bool]]:
    """Each dam's key, the dam, its site, and whether it is one dam put at several sites."""
    section = run.study.risk
    assert section is not None
    for key, dam in section.keyed_dams().items():
        sites = _sites(run, dam, not section.dams)
        for site in sites:
            is_renamed = len(sites) > 1 and dam.name
            named = dam.model_copy(update={"name": f"{dam.name} at {site}"}) if is_renamed else dam
            yield key, named, site, len(sites) > 1


def run(run: StudyRun) -> None:
    section = run.study.risk
    assert section is not None
    placed = list(_placed_dams(run))
    computed, results = ComputedHazard(run), list[DamRisk]()
    for key, dam, site, at_several in placed:
        with keys_under(key, f"at {site}, " if at_several else ""):
            hazards = [*given_hazard(dam), *computed.of(dam, _computed_loads(dam), site)]
            bare = dam.model_copy(update={"hazard": (), "hazard_branches": ()})
            request = AssessDamRequest(bare, tuple(hazards), section.settings, site)
            results.append(risk := run.peers.risk.assess_dam(request))
        run.relay(risk.notices, risk.warnings, f"{risk.name}: ")
        run.progress("risk", len(results) / len(placed))
    run.results.risk = ranked(results)


def hand_on(run: StudyRun) -> None:
    """The return periods of the risk-targeted motions, for the spectra."""
    assert run.results.risk is not None
    if run.earlier and "risk" in run.results.reused:
        run.results.risk_loads = run.earlier.results.risk_loads
    run.release_end_branches()
    by_name = {risk.name: risk for risk in run.results.risk.dams}
    for _, dam, site, _ in _placed_dams(run):
        if not dam.hazard:
            _add_return_periods(run, by_name[dam.name or site])


def _add_return_periods(run: StudyRun, risk: DamRisk) -> None:
    for target in risk.targets:
        if target.imt == FAULT_DISPLACEMENT:
            continue
        if target.within_curve and 1 <= target.return_period_yr <= 1e9:
            years = run.extra_return_periods_yr.setdefault(risk.site, [])
            if (rounded := float(f"{target.return_period_yr:.4g}")) not in years:
                years.append(rounded)
        else:
            message = (
                f"{risk.name}: no spectrum is made for {target.name}, as the curve ends first."
            )
            run.notify(caution("no-spectrum-for-target", message, site=risk.site))
