"""How the earthquakes of a deterministic analysis were chosen, in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.deterministic.published_earthquakes import LEAST_SHARE_OF_REGION
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.schema import (
    DeterministicSection,
    DeterministicSource,
    EarthquakeRules,
)
from damquake.errors import some_of

if TYPE_CHECKING:
    from damquake.study import StudyResults

_PERCENTILE = {
    "median": "the median",
    "84th": "the 84th percentile",
    "slip_rate": "the percentile that the slip rate calls for",
}
_ALTERNATIVES = {"weighted": "weighted mean", "preferred": "likeliest", "largest": "largest"}
_NAMES_LISTED = 20


def method_paragraphs(results: StudyResults) -> Iterator[str]:
    deterministic, section = results.deterministic, results.study.deterministic
    assert deterministic is not None and section is not None
    rules = section.earthquakes
    yield _size_and_dip(rules) + (_national_faults(deterministic) if results.national_model else "")
    yield _position(deterministic)
    if not deterministic.spectra.on_mapped_surface.all():
        yield _background(deterministic, rules)
    if rules.sources or rules.exclude:
        yield _choices(rules)
    on_rock = " These spectra are for rock, below the soil profile."
    yield _motion(section) + (on_rock if results.site_response else "")


def _size_and_dip(rules: EarthquakeRules) -> str:
    magnitude = "the magnitude at which its distribution ends"
    if rules.magnitude == "characteristic":
        magnitude = f"its mean characteristic magnitude or, where it has none, {magnitude}"
    geometry = "the most likely ones or, where several are equally likely, the most severe"
    if rules.alternatives == "largest":
        geometry = "the most severe"
    return (
        f"Each source's maximum earthquake has {magnitude}. Where the logic tree has alternatives, "
        f"the magnitude and the slip rate are the {_ALTERNATIVES[rules.alternatives]} of them. The "
        f"dip and the other values of the geometry are {geometry}."
    )


def _national_faults(deterministic: DeterministicResults) -> str:
    lacks_facts = any(
        notice.code == "deterministic-model-lacks-fault-facts" for notice in deterministic.notices
    )
    if lacks_facts or not deterministic.searched:
        return (
            " The national model's faults are an exception here: each has the largest magnitude in "
            "its files, scatter included, and its most severe dip."
        )
    return (
        " The national model's faults follow these rules with the weights in its files, which "
        "state no slip rates. A fault of a fault system breaks whole, at the largest magnitude of "
        "any rupture that includes it."
    )


def _position(deterministic: DeterministicResults) -> str:
    if not deterministic.searched:
        return "Each source's earthquake is placed at its closest approach to the site."
    return (
        "Each earthquake takes the position, the depth and, where its source leaves that open, the "
        "strike that give the site the strongest motion. That is not always its closest approach, "
        "and it can differ between periods, so one source may have several rows."
    )


def _background(deterministic: DeterministicResults, rules: EarthquakeRules) -> str:
    zones = (
        "A point, an area or a grid has its earthquake wherever its epicentres allow, even below "
        "the site, unless the study gives it a least distance."
    )
    if not deterministic.background_sources:
        return zones
    return (
        f"The national model's background seismicity ({some_of(deterministic.background_sources)}) "
        f"is limited to M {rules.background_mag:g}, with its epicentre at least "
        f"{rules.background_epicentral_km:g} km from the site, unless the study gives a source "
        "other values. FERC (2018, section 3.5) and Chapter R20 (section R20.4.4) take a "
        "background earthquake of M 6.5, give or take 0.25, at 5 to 15 km. A region's grid counts "
        f"only where it gives at least {LEAST_SHARE_OF_REGION:.0%} of the background earthquakes, "
        "and only with the mechanisms that are common there. Slabs and special zones keep their "
        f"largest magnitudes. {zones.replace('A point, an area or a grid', 'Any other zone')}"
    )


def _stated(source: DeterministicSource) -> str:
    forms = {
        "mag": "M {:g}",
        "slip_rate_mm_yr": "{:g} mm/yr",
        "least_epicentral_km": "epicentre at least {:g} km away",
    }
    values = source.model_dump(exclude={"name"}, exclude_none=True)
    texts = ", ".join(forms[key].format(value) for key, value in values.items())
    return f"{source.name} ({texts or 'no value'})"


def _choices(rules: EarthquakeRules) -> str:
    sentences = []
    if rules.sources:
        stated = some_of(map(_stated, rules.sources), _NAMES_LISTED)
        sentences.append(f"The study gives its own values for {stated}.")
    if rules.exclude:
        sentences.append(f"This analysis leaves out {some_of(rules.exclude, _NAMES_LISTED)}.")
    return " ".join(sentences)


def _motion(section: DeterministicSection) -> str:
    return (
        "Medians and standard deviations are weighted means over the GMMs. The design motion is "
        f"{_PERCENTILE[section.percentile]}. FERC (2018) takes the median up to a slip rate of 0.3 "
        "mm/yr and the 84th percentile from 0.9 mm/yr, and its Appendix B estimates a return "
        "period from the slip rate alone."
    )
