"""Finding a suite's target among the study's spectra, before and after they are computed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR, HazardSettings
from damquake.analyses.scenario_spectra.results import TARGET_KINDS, target_name
from damquake.analyses.scenario_spectra.schema import conditioning_periods_s
from damquake.analyses.time_histories.schema import SuiteSettings
from damquake.errors import InputError, suggest
from damquake.model.sources.names import with_common_name
from damquake.model.target import TargetKind, TargetSpectrum, name_with_ground

if TYPE_CHECKING:
    from damquake.study import Study

KindAndName = tuple[TargetKind, str]

# In a name that is predicted before the run, a part such as <source> matches any text.
_PLACEHOLDER = re.compile(r"<\w+>")


def target_of(settings: SuiteSettings, targets: Sequence[TargetSpectrum]) -> TargetSpectrum:
    """The spectrum that the suite gives itself, or the one that it names among `targets`."""
    if given := settings.target.given():
        return given
    if not targets:
        raise InputError(
            "the study gave no complete spectrum, which happens with a grid of sites. Give single "
            "sites and spectral periods, or a file.",
            key="target",
        )
    check_site(settings, list(dict.fromkeys(target.site for target in targets)))
    at_site = [target for target in targets if settings.site in (None, target.site)]
    names = [(target.kind, target.name) for target in at_site]
    return at_site[position_of(settings.target.name, names)]


def check_site(settings: SuiteSettings, sites: Sequence[str]) -> None:
    """A suite has to name its site, unless the study has only one."""
    if settings.site not in sites and (settings.site is not None or len(sites) > 1):
        advice = suggest(settings.site or "", sites)
        raise InputError(f"name a site that has spectra. {advice}", key="site")


def position_of(asked: str, spectra: Sequence[KindAndName]) -> int:
    """The index of the only spectrum with that name or, failing that, of that kind."""
    found = [at for at, (_, name) in enumerate(spectra) if name.casefold() == _plain(asked)]
    # The national model's gridded sources can be asked for by the name that they share. The first
    # match is taken, because the most severe is listed first.
    common = [with_common_name(name).casefold() for _, name in spectra]
    found = found or [at for at, name in enumerate(common) if name == _plain(asked)][:1]
    found = found or [at for at, spectrum in enumerate(spectra) if _is_of_kind(spectrum, asked)]
    if len(found) != 1:
        names = "; ".join(spectra[at][1] for at in found or range(len(spectra)))
        fault = "fits several spectra" if found else "is not a spectrum of the study"
        raise InputError(f"'{asked}' {fault}. Use one of: {names}.", key="target")
    return found[0]


def check_foreseen(study: Study, asked: str) -> None:
    """Refuses a name that the study cannot give, whatever its hazard turns out to be."""
    spectra = list(dict.fromkeys(_foreseen(study)))
    if study.site_response is not None:
        spectra = [(kind, name_with_ground(kind, name)) for kind, name in spectra]
    spectra += [
        (kind, name.removesuffix("(soil)") + "(rock)")
        for kind, name in spectra
        if kind == "uhs" and name.endswith("(soil)")
    ]
    for kind, name in spectra:
        parts = _PLACEHOLDER.split(name.casefold())
        fits = re.fullmatch(".+".join(map(re.escape, parts)), _plain(asked))
        if len(parts) > 1 and (fits or _is_of_kind((kind, name), asked)):
            return
    if spectra:
        position_of(asked, spectra)


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _is_of_kind(spectrum: KindAndName, asked: str) -> bool:
    # Exact conditional spectra have the kind cms too, but asking for cms means the ordinary one.
    # Likewise, uhs means the soil's spectrum in a study that has both soil and rock.
    kind, name = spectrum
    needs_full_name = name.startswith("Exact ") or (kind == "uhs" and name.endswith("(rock)"))
    return kind == _plain(asked) and not needs_full_name


def _foreseen(study: Study) -> Iterator[KindAndName]:
    """The spectra that the study will compute, with placeholders for what is not yet known."""
    hazard = study.hazard or HazardSettings()
    asked = hazard.return_periods_yr

    def written(return_periods_yr: Sequence[float]) -> list[str]:
        from_risk = ["<years>"] if study.risk else []
        return [*(f"{years:g}" for years in return_periods_yr), *from_risk]

    if study.hazard:
        for years in written(DEFAULT_RETURN_PERIODS_YR if asked is None else asked):
            yield "uhs", f"UHS {years} yr"
    if section := study.scenario_spectra:
        for years in written(section.return_periods_yr or asked or DEFAULT_RETURN_PERIODS_YR):
            for period_s in conditioning_periods_s(section, hazard.imts):
                for title, kind in TARGET_KINDS.items():
                    yield kind, target_name(title, period_s, years)
    if study.deterministic:
        yield "deterministic", "Deterministic <source>"
    if study.standard_spectra:
        yield "standard", "Standard"
        yield "standard", "Standard <years> yr"
