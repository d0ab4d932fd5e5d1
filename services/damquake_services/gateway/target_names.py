"""Finding a suite's target among the study's spectra, before and after they are computed."""

import re
from collections.abc import Iterator, Sequence

from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.scenario_spectra.results import TARGET_KINDS, target_name
from damquake.analyses.scenario_spectra.schema import conditioning_periods_s
from damquake.errors import InputError
from damquake.model.sources.names import with_common_name
from damquake.model.target import TargetKind
from damquake_services.gateway.study_run import StudyRun

KindAndName = tuple[TargetKind, str]

# Stands, in a foreseen name, for what only the run will tell.
_OPEN_PART = re.compile(r"<\w+>")


def position_of(asked: str, spectra: Sequence[KindAndName]) -> int:
    """Of the one spectrum with that name, or else of that kind."""
    found = [at for at, (_, name) in enumerate(spectra) if name.casefold() == _plain(asked)]
    # The national model's grids answer to their common name, and the most severe comes first.
    common = [with_common_name(name).casefold() for _, name in spectra]
    found = found or [at for at, name in enumerate(common) if name == _plain(asked)][:1]
    found = found or [at for at, each in enumerate(spectra) if _is_of_kind(each, asked)]
    if len(found) != 1:
        names = "; ".join(spectra[at][1] for at in found or range(len(spectra)))
        fault = "fits several spectra" if found else "is no spectrum of the study"
        raise InputError(f"'{asked}' {fault}. Use one of: {names}.", key="target")
    return found[0]


def check_foreseen(run: StudyRun, asked: str) -> None:
    """Refuses a name that the study cannot give, whatever its hazard turns out to be."""
    spectra = [(kind, run.with_ground(kind, name)) for kind, name in dict.fromkeys(_foreseen(run))]
    spectra += [
        (kind, name.removesuffix("(soil)") + "(rock)")
        for kind, name in spectra
        if kind == "uhs" and name.endswith("(soil)")
    ]
    for kind, name in spectra:
        parts = _OPEN_PART.split(name.casefold())
        fits = re.fullmatch(".+".join(map(re.escape, parts)), _plain(asked))
        if len(parts) > 1 and (fits or _is_of_kind((kind, name), asked)):
            return
    if spectra:
        position_of(asked, spectra)


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _is_of_kind(spectrum: KindAndName, asked: str) -> bool:
    # The exact conditional spectra are of the kind cms too, but that word means the plain one.
    # Likewise uhs means the soil's, where a study has the rock's beside it.
    kind, name = spectrum
    is_second = name.startswith("Exact ") or (kind == "uhs" and name.endswith("(rock)"))
    return kind == _plain(asked) and not is_second


def _foreseen(run: StudyRun) -> Iterator[KindAndName]:
    study, asked = run.study, run.settings.return_periods_yr

    def written(return_periods_yr: Sequence[float]) -> list[str]:
        from_risk = ["<years>"] if study.risk else []
        return [*(f"{years:g}" for years in return_periods_yr), *from_risk]

    if study.hazard:
        for years in written(DEFAULT_RETURN_PERIODS_YR if asked is None else asked):
            yield "uhs", f"UHS {years} yr"
    if section := study.scenario_spectra:
        for years in written(section.return_periods_yr or asked or DEFAULT_RETURN_PERIODS_YR):
            for period_s in conditioning_periods_s(section, run.settings.imts):
                for title, kind in TARGET_KINDS.items():
                    yield kind, target_name(title, period_s, years)
    if study.deterministic:
        yield "deterministic", "Deterministic <source>"
    if study.standard_spectra:
        yield "standard", "Standard"
        yield "standard", "Standard <years> yr"
