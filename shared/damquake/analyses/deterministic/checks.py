"""Mistakes in a deterministic analysis, and what a reviewer should know about its results."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.schema import DeterministicSection, EarthquakeRules
from damquake.arrays import Bools
from damquake.errors import InputError, some_of
from damquake.model.resolved_gmms import ResolvedRegion
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.names import SLAB, matching
from damquake.model.sources.schema import AlternativeSources
from damquake.notices import Notice, caution, critical, note

if TYPE_CHECKING:
    from damquake.study import Study, StudyResults

# FERC (2018), section 3.5, and R20.4.4 take a background earthquake of M 6.5 +- 0.25 at 5 to 15 km.
_LARGEST_BACKGROUND_MAG, _NEAREST_BACKGROUND_KM, _FARTHEST_BACKGROUND_KM = 6.75, 5.0, 15.0
# An earthquake within this horizontal distance counts as below the site. This is a judgement.
_BELOW_SITE_KM = 8.0
# A deeper hypocentre is taken to be in a slab, to which those limits do not apply. The depth is a
# judgement too.
_CRUST_KM = 35.0
_RULES = "deterministic.earthquakes"


def check_study(study: Study) -> None:
    if not study.ground_motion:
        raise InputError("a deterministic analysis needs GMMs. Add them.", key="ground_motion")
    if not (study.sources or study.catalogues or study.fault_files or study.national_model):
        raise InputError("a deterministic analysis needs sources. Add one.", key="sources")


def check_any_source_in_reach(results: DeterministicResults) -> None:
    if not len(results.spectra.site):
        raise InputError(
            "no source is within reach of any site. Check the signs and the order of lon and lat, "
            "the sources' places, max_distance_km, and deterministic.earthquakes.exclude.",
            key="sites",
        )


def result_notices(
    study: Study, study_results: StudyResults, uses_national_model: bool
) -> Iterator[Notice]:
    """`study` includes the sources that were derived from catalogues and fault files."""
    section, results = study.deterministic, study_results.deterministic
    assert section is not None and results is not None
    rules = section.earthquakes
    slab = SLAB if uses_national_model and rules.stated_for(SLAB).mag is None else None
    yield from unmapped_notices(
        results, lambda name: rules.stated_for(name).least_epicentral_km is not None, slab
    )
    yield from coverage_notices(results)
    yield from slip_rate_notices(results, section.epsilon_without_slip_rate)
    if rules.exclude:
        yield note(
            "deterministic-sources-excluded",
            f"The deterministic analysis leaves out {some_of(rules.exclude, 20)}, as the study "
            "asks. The other sections keep these sources.",
        )
    if study.sites is None or study.sites.grid is None:
        expected = _expected_sources(study, study_results, rules)
        if missing := [name for name in expected if name not in results.spectra.source]:
            yield caution(
                "deterministic-source-without-spectrum",
                f"These sources have no deterministic spectrum: {some_of(missing)}. That is "
                "right for a source that is inactive, is beyond max_distance_km, or has too few "
                "earthquakes near a site to count. Otherwise, check its coordinates.",
            )
    if study_results.site_response is not None:
        yield caution(
            "results-for-rock",
            "The deterministic spectra are for rock, below the soil profile: the site response "
            "is not applied.",
        )


def _expected_sources(study: Study, results: StudyResults, rules: EarthquakeRules) -> list[str]:
    """The sources that the study names and does not exclude."""
    # A fault system or a group reports its members' names, unless it is reported as one source.
    groups = (SystemSource, AlternativeSources)
    expected = [
        source.name
        for source in study.sources
        if not (isinstance(source, groups) and getattr(source, "report", "") != "together")
    ]
    if results.national_model:
        published = {source.name for source in results.national_model.sources}
        expected += [source.name for source in rules.sources if source.name in published]
    excluded = {name for pattern in rules.exclude for name in matching(pattern, expected)}
    return [name for name in expected if name not in excluded]


def hanging_wall_notices(region: ResolvedRegion, section: DeterministicSection) -> Iterator[Notice]:
    """Notices about GMMs without a hanging-wall term, where a site is on a hanging wall."""
    has_term = np.array([model.declaration.hanging_wall for model in region.gmms])
    if not (others := ", ".join(np.array(region.tree.gmm_labels)[~has_term])):
        return
    if section.hanging_wall == "models_with_term" and has_term.any():
        yield note(
            "deterministic-hanging-wall-gmms-left-out",
            f"Where a site is on a hanging wall, the deterministic spectra leave out {others}, "
            "with no hanging-wall term, as FERC (2018) Appendix D requires.",
        )
    else:
        yield caution(
            "deterministic-gmm-without-hanging-wall",
            f"A site is on a hanging wall, and its deterministic spectra use {others}, with "
            "no hanging-wall term. FERC (2018) Appendix D accepts only GMMs that have one.",
        )


class _Controlling:
    """The rows that control the design motion at some site, case and measure."""

    def __init__(self, results: DeterministicResults) -> None:
        self._results, self._spectra = results, results.spectra
        rows = results.controlling[:, :, results.percentile_index]
        self.rows = np.isin(np.arange(len(self._spectra.site)), rows)

    def names(self, chosen: Bools) -> str:
        return some_of(sorted({self._spectra.source[row] for row in np.flatnonzero(chosen)}))

    def earthquakes(self, chosen: Bools) -> str:
        """Lists each source of the chosen rows once, with its nearest earthquake."""
        scenarios, texts = self._spectra.scenarios, dict[str, str]()
        for row in sorted(np.flatnonzero(chosen).tolist(), key=lambda row: scenarios.rrup_km[row]):
            source = self._spectra.source[row]
            size = f"M {scenarios.mag[row]:.2f} at {scenarios.rrup_km[row]:.1f} km"
            texts.setdefault(source, f"{source} ({size})")
        return some_of(texts.values())

    def site(self, chosen: Bools) -> str:
        """The site's name, if all the chosen rows are at the same site."""
        sites = np.unique(self._spectra.site[chosen])
        return self._results.sites[sites[0]] if len(sites) == 1 else ""


def unmapped_notices(
    results: DeterministicResults,
    is_placed_by_study: Callable[[str], bool],
    unreviewed_slab: str | None,
) -> Iterator[Notice]:
    """Notices about controlling earthquakes that are not on a mapped fault.

    `is_placed_by_study` tells whether the engineer has stated a source's least distance.
    `unreviewed_slab` names the national model's slab, if the study leaves its magnitude as it is.
    """
    spectra, quakes, controlling = results.spectra, results.spectra.scenarios, _Controlling(results)
    unmapped = controlling.rows & ~spectra.on_mapped_surface
    crustal = unmapped & (quakes.zhyp_km <= _CRUST_KM)
    pairs = list(zip(spectra.source, spectra.rupture, strict=True))
    placed_pairs = {pair for pair in set(pairs) if any(map(is_placed_by_study, pair))}
    placed = np.array([pair in placed_pairs for pair in pairs], np.bool_)
    background = np.isin(spectra.source, results.background_sources)
    too_large = (quakes.mag > _LARGEST_BACKGROUND_MAG) & (quakes.rrup_km < _FARTHEST_BACKGROUND_KM)
    too_near = quakes.rrup_km < _NEAREST_BACKGROUND_KM
    implausible = crustal & (too_large | (too_near & ~placed))
    guidance = (
        "FERC (2018) takes a background earthquake of M 6.5, give or take 0.25, at 5 to 15 km."
    )
    if implausible.any():
        yield critical(
            "deterministic-implausible-background",
            "The deterministic design motion is controlled by an earthquake that is not on a "
            "mapped fault and is implausibly large or near: "
            f"{controlling.earthquakes(implausible)}. {guidance} Give the source its mag and "
            f"least_epicentral_km in {_RULES}.sources, or name it in {_RULES}.exclude.",
            site=controlling.site(implausible),
        )
    if (near := crustal & ~implausible & (too_near | (quakes.repi_km < _BELOW_SITE_KM))).any():
        yield caution(
            "deterministic-background-near-site",
            "A controlling deterministic earthquake is not on a mapped fault, and is very near a "
            f"site: {controlling.earthquakes(near)}. {guidance} To keep it farther away, give or "
            f"raise its least_epicentral_km in {_RULES}.sources.",
            site=controlling.site(near),
        )
    if (usual := crustal & background & ~implausible & ~placed).any():
        yield caution(
            "deterministic-background-controls",
            "The national model's background seismicity controls a deterministic design motion: "
            f"{controlling.earthquakes(usual)}. Its size and distance are a convention, and the "
            f"model's own earthquakes there may be larger. {guidance} That rule comes from "
            "practice in the western United States. Confirm or change background_mag and "
            f"background_epicentral_km in {_RULES}.",
            site=controlling.site(usual),
        )
    slab = unmapped & np.array([name == unreviewed_slab for name in spectra.source], np.bool_)
    if (largest := slab & ~crustal & (spectra.case == 0)).any():
        yield critical(
            "deterministic-slab-magnitude-unreviewed",
            "The deterministic design motion is controlled by the very largest slab earthquake of "
            f"the national model: {controlling.earthquakes(largest)}. That is the rare end of a "
            "distribution, and not a magnitude that was chosen for design. Give the source its mag "
            f"in {_RULES}.sources.",
            site=controlling.site(largest),
        )
    if (deep := unmapped & ~crustal & ~largest & (quakes.rjb_km < _BELOW_SITE_KM)).any():
        yield caution(
            "deterministic-deep-zone-controls",
            "A controlling deterministic earthquake is not on a mapped fault, and is deep below a "
            f"site: {controlling.earthquakes(deep)}. Confirm its magnitude and its depth.",
            site=controlling.site(deep),
        )


def coverage_notices(results: DeterministicResults) -> Iterator[Notice]:
    """Notices about sites without a source, and earthquakes that the GMMs do not cover."""
    controlling = _Controlling(results)
    if len(empty := np.flatnonzero(results.controlling[:, 0, 0, 0] < 0)):
        yield caution(
            "deterministic-no-source-in-reach",
            f"{len(empty):,} site(s) have no deterministic spectrum, such as "
            f"{results.sites[empty[0]]}: no source is within reach.",
            site=results.sites[empty[0]] if len(empty) == 1 else "",
        )
    if (beyond := controlling.rows & results.spectra.outside_valid_range).any():
        yield caution(
            "deterministic-beyond-gmm-range",
            "A controlling deterministic earthquake is beyond a GMM's valid range on these "
            f"sources: {controlling.names(beyond)}.",
            site=controlling.site(beyond),
        )


def slip_rate_notices(results: DeterministicResults, default_epsilon: float) -> Iterator[Notice]:
    if results.percentile != "slip_rate":
        return
    spectra, controlling = results.spectra, _Controlling(results)
    unstated = np.isnan(spectra.slip_rate_mm_yr)
    if unstated.any():
        # The list is cut short, so the sources that control come first, and then the strongest.
        rows = np.lexsort((-spectra.ln_median[:, 0], ~controlling.rows))
        rows = rows[unstated[rows]]
        message = (
            "These sources state no slip rate, so their deterministic spectra lie "
            f"{default_epsilon:g} standard deviation(s) above the median: "
            f"{some_of(spectra.source[row] for row in rows)}."
        )
        if (unstated & controlling.rows & spectra.on_mapped_surface).any():
            advice = f" Give a controlling fault its slip_rate_mm_yr in {_RULES}.sources."
            yield caution("deterministic-controlling-fault-without-slip-rate", message + advice)
        else:
            yield note("deterministic-no-slip-rate", message)
    grouped = np.array(spectra.source) != np.array(spectra.rupture)
    if names := controlling.names(grouped & (spectra.epsilon < 1) & ~unstated):
        yield caution(
            "deterministic-slip-rate-of-one-rupture",
            f"The deterministic percentile of {names} follows the slip rate of single ruptures. If "
            f"they share a fault's slip, give the fault's total slip rate in {_RULES}.sources.",
        )
