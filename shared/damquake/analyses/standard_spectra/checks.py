"""Mistakes in a standard_spectra section, and whether the study's ground suits its site class."""

from __future__ import annotations

from typing import TYPE_CHECKING

from damquake.analyses.site_response.schema import SoilProfile
from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.spectrum import site_class_of
from damquake.errors import InputError
from damquake.notices import Notice, caution, critical, note

if TYPE_CHECKING:
    from damquake.study import Study

KEY = "standard_spectra"
# A Vs30 within this factor of the border between two classes is accepted as either. It is a
# judgement, made because firm rock, 760 m/s, lies on the border of B and C and is called both.
_BORDER_FACTOR = 1.05


def check_section(study: Study) -> None:
    """Checks that the study has the sites, and the source of Ss and S1, that the section needs."""
    section = study.standard_spectra
    assert section is not None
    if study.sites is not None and study.sites.grid is not None:
        raise InputError("standard spectra are for a site or a list, not a grid.", key=KEY)
    if section.site_class == "from_vs30" and study.sites is None and not study.site_response:
        raise InputError("from_vs30 needs sites. Add them, or name the class.", key=KEY)
    has_sources = study.sources or study.catalogues or study.fault_files or study.national_model
    if not (section.gives_rock_motions or has_sources):
        message = "give Ss and S1 under rock, their curves under hazard, or sources in the study."
        raise InputError(message, key=KEY)


def rock_motion_notices(results: StandardSpectraResults) -> list[Notice]:
    return [caution("standard-rock-motions", warning) for warning in results.warnings]


def chosen_site_class(
    asked: str, site: str, site_vs30: float | None, profile: SoilProfile | None
) -> tuple[str, list[Notice]]:
    """The site class to use, and a notice if it does not suit the ground.

    With a soil profile, the site's Vs30 is that of the rock below, so the profile's Vs30 is used.
    """
    vs30 = profile.vs30 if profile else site_vs30
    if vs30 is None:
        return asked, []
    by_vs30 = site_class_of(vs30)
    if asked == "from_vs30":
        origin = note(
            "site-class-from-profile",
            f"The standard spectra are for class {by_vs30}, from the soil profile's Vs30 of "
            f"{vs30:.0f} m/s.",
        )
        return by_vs30, [origin] if profile else []
    is_softer = site_class_of(_BORDER_FACTOR * vs30) > asked
    # Without a profile, a harder Vs30 need not be a mistake: it may be that of the rock below.
    is_harder = profile is not None and site_class_of(vs30 / _BORDER_FACTOR) < asked
    if not (is_softer or is_harder):
        return asked, []
    ground = "the soil profile's" if profile else "its"
    message = (
        f"The standard spectra of site {site} are for class {asked}, but {ground} Vs30 of "
        f"{vs30:.0f} m/s is of class {by_vs30}. Correct standard_spectra.site_class, or write "
        "from_vs30."
    )
    if is_softer:
        return asked, [critical("site-class-too-hard", message, site=site)]
    return asked, [caution("site-class-too-soft", message, site=site)]
