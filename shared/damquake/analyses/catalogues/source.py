"""From a catalogue to a gridded source with its logic tree."""

import numpy as np
import shapely

from damquake.analyses.catalogues.cleaning import Events, Sieve
from damquake.analyses.catalogues.completeness import (
    Completeness,
    estimate_completeness,
    lowest_complete_mag,
)
from damquake.analyses.catalogues.declustering import mainshocks
from damquake.analyses.catalogues.fit_checks import cautions, check_coverage
from damquake.analyses.catalogues.results import (
    CatalogueAnalysis,
    CatalogueEarthquakes,
    CatalogueFit,
)
from damquake.analyses.catalogues.schema import CatalogueSection, SmoothingKernel
from damquake.analyses.catalogues.smoothing import neighbour_distances_km, smoothed
from damquake.analyses.catalogues.weichert import MagnitudeCounts, WeichertFit
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.polygon import Polygon
from damquake.geometry.sphere import LocalPlane, unit_vectors
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import AlternativeSources, GridPoints, Source, SourceModelBranch
from damquake.notices import Notice, caution
from damquake.schema.uncertain import Numbers, numbers_of
from damquake.weights import normalised

MAG_STEP = 0.1
MOST_CELLS = 1_000_000
# With fewer mainshocks, b is not estimated without a prior. The number is a judgement.
_LEAST_EVENTS = 10
# Without a border, the source is the hull of the epicentres, widened by this margin.
_HULL_MARGIN_KM = 1.0
_WIDEST_RADIUS_KM = 5000.0


def analyse_catalogue(section: CatalogueSection) -> tuple[Source, CatalogueAnalysis, list[Notice]]:
    """The source, how it was made, and what a reviewer should know."""
    sieve = Sieve(section)
    sieve.clean()
    # Declustering comes before the border is applied, because a mainshock may lie beyond it.
    events = sieve.events
    main = np.ones(len(events), np.bool_)
    if section.declustering == "gardner_knopoff":
        fraction = section.foreshock_fraction
        main = mainshocks(events.year, events.lon, events.lat, events.mag, fraction)
    zone = _zone(sieve)
    inside = shapely.intersects_xy(zone.shape, *zone.plane.project(events.lon, events.lat).T)
    sieve.remove("Outside the border", ~inside, "Check the order and the signs of lon and lat.")
    events, main = sieve.events, main[inside]
    sieve.remove("Foreshocks and aftershocks", ~main, "Widen the border.")

    completeness = _completeness(sieve)
    if section.until_year is not None:
        late = sieve.events.year >= section.until_year
        sieve.remove(f"After {section.until_year:g}", late, "Check until_year.")
    incomplete = ~completeness.holds(sieve.events.year, sieve.events.mag)
    sieve.remove("Too small, or before the complete period", incomplete, "Check completeness.")
    fit = _fit(section, sieve.events, completeness)
    check_coverage(sieve, fit, completeness)

    lon, lat, area_km2 = _cells(zone, section.spacing_km)
    cells = unit_vectors(lon, lat)
    shares = np.array(
        [_shares(kernel, sieve.events, cells, area_km2) for kernel in section.smoothing]
    )
    fitted = main & completeness.holds(events.year, events.mag)
    fitted &= events.year != section.until_year
    summary = _summary(fit)
    analysis = CatalogueAnalysis(
        name=section.name,
        tallies=tuple(sieve.tallies),
        magnitudes=tuple(sieve.magnitudes),
        earthquakes=CatalogueEarthquakes(
            events.year, events.lon, events.lat, events.mag, main, fitted
        ),
        complete_mags=completeness.mags,
        complete_from_years=completeness.from_years,
        until_year=completeness.until_year,
        fit=summary,
        cell_lon=lon,
        cell_lat=lat,
        cell_area_km2=area_km2,
        cell_share=shares,
        annual_rate=_mean_rate(section, summary),
    )
    notices = [*sieve.notices, *cautions(sieve, fit, completeness)]
    return _source(section, analysis), analysis, notices


def _zone(sieve: Sieve) -> Polygon:
    if sieve.section.border is not None:
        return Polygon.of(np.array(sieve.section.border))
    plane = LocalPlane.around(sieve.events.lon, sieve.events.lat)
    places_km = plane.project(sieve.events.lon, sieve.events.lat)
    if np.hypot(*places_km.T).max() > _WIDEST_RADIUS_KM:
        raise InputError("the epicentres span much of the globe. Add the source's border.")
    sieve.notices.append(
        caution(
            "catalogue-no-border",
            "There is no border, so the source ends at the outermost epicentres. Give as border "
            "the area that the catalogue covers.",
        )
    )
    hull = shapely.convex_hull(shapely.multipoints(places_km)).buffer(_HULL_MARGIN_KM)
    shapely.prepare(hull)
    return Polygon(plane, hull)


def _completeness(sieve: Sieve) -> Completeness:
    section = sieve.section
    end = sieve.last_year if section.until_year is None else section.until_year
    if section.completeness:
        mags, years = np.array(
            sorted((period.mag, period.from_year) for period in section.completeness)
        ).T
        completeness = Completeness(mags, years, end)
    else:
        events, lowest = sieve.events, section.fit_from_mag
        lowest = lowest_complete_mag(events.mag) if lowest is None else lowest
        completeness = estimate_completeness(events.year, events.mag, lowest, sieve.first_year, end)
    if completeness.from_years[0] >= end:
        raise InputError(
            f"M {completeness.mags[0]:g} is complete from {completeness.from_years[0]:g}, and the "
            f"catalogue ends in {end:.2f}. Check completeness and until_year."
        )
    return completeness


def _max_mags(section: CatalogueSection) -> tuple[Floats, Floats]:
    given = section.max_mag
    weights = [branch.weight for branch in given.branches] if isinstance(given, Numbers) else [1.0]
    return np.array(numbers_of(given)), np.array(normalised(weights))


def _fit(section: CatalogueSection, events: Events, completeness: Completeness) -> WeichertFit:
    prior = section.b_prior
    if len(events) < _LEAST_EVENTS and prior is None:
        raise InputError(
            f"only {len(events)} mainshocks lie within the complete periods, too few to estimate "
            "b. Widen the border, check completeness, or add b_prior."
        )
    top_mag = float(np.dot(*_max_mags(section)))
    step = _bin_width(section.mag_rounding, completeness)
    bins = MagnitudeCounts.of(
        events.mag, events.counts_for, completeness, top_mag, step, section.mag_rounding
    )
    return WeichertFit.of(bins, (prior.value, prior.sigma) if prior else None)


def _bin_width(rounding: float, completeness: Completeness) -> float:
    """A width near MAG_STEP that is a multiple of the rounding, so no magnitude spans two bins."""
    if not rounding:
        return MAG_STEP
    for mag in completeness.mags:
        if abs(mag / rounding - round(mag / rounding)) > 1e-4:
            raise InputError(
                f"the completeness magnitude {mag:g} is not a multiple of mag_rounding. Give "
                "magnitudes as the catalogue lists them."
            )
    return rounding * max(1, round(MAG_STEP / rounding))


def _summary(fit: WeichertFit) -> CatalogueFit:
    a, b, weight = np.array(list(fit.branches())).T.copy()
    return CatalogueFit(
        a_value=fit.a,
        a_value_sigma=fit.log_rate_sigma(0.0),
        b=fit.b,
        b_sigma=fit.b_sigma,
        correlation=fit.correlation,
        branch_a_value=a,
        branch_b=b,
        branch_weight=weight,
        mag_edges=fit.bins.edges,
        duration_yr=fit.bins.years,
        counts=fit.bins.counts,
        expected_counts=fit.bins.expected(fit.a, fit.b),
    )


def _mean_rate(section: CatalogueSection, fit: CatalogueFit) -> float:
    """The weighted mean of 10^(a - b min_mag) - 10^(a - b max_mag) over the branches, in 1/yr."""
    max_mags, weights = _max_mags(section)
    beyond = weights @ 10 ** (fit.branch_a_value - np.outer(max_mags, fit.branch_b))
    return float(
        fit.branch_weight @ (10 ** (fit.branch_a_value - section.min_mag * fit.branch_b) - beyond)
    )


def _cells(zone: Polygon, spacing_km: float) -> tuple[Floats, Floats, Floats]:
    if (count := zone.shape.area / spacing_km**2) > MOST_CELLS:
        raise InputError(
            f"the source would have {count:,.0f} cells, and the limit is {MOST_CELLS:,}. Narrow "
            "the border, or raise spacing_km."
        )
    return zone.cells(spacing_km)


def _shares(kernel: SmoothingKernel, events: Events, cells: Floats, area_km2: Floats) -> Floats:
    """[cell]: its share of the source's rate under one kernel.

    The whole source has one b, so a complete event of any magnitude carries the same weight.
    """
    if kernel.type == "uniform":
        return np.asarray(area_km2 / area_km2.sum())
    places = unit_vectors(events.lon, events.lat)
    if kernel.type == "fixed":
        sigma_km = np.full(len(events), kernel.width_km / np.sqrt(2))
    elif len(events) > kernel.nth_neighbour:
        sigma_km = np.maximum(neighbour_distances_km(places, kernel.nth_neighbour), kernel.width_km)
    else:
        raise InputError(f"there are only {len(events)} earthquakes to smooth. Lower neighbour.")
    return smoothed(places, events.counts_for / events.counts_for.sum(), sigma_km, cells, area_km2)


def _source(section: CatalogueSection, analysis: CatalogueAnalysis) -> Source:
    max_mag, fit = section.max_mag, analysis.fit
    if isinstance(max_mag, Numbers) and max_mag.shared is None:
        max_mag = max_mag.model_copy(update={"shared": f"{section.name}: max_mag"})
    recurrence = tuple(
        Recurrence(
            type="exponential",
            weight=float(weight),
            a_value=float(a),
            b=float(b),
            min_mag=section.min_mag,
            max_mag=max_mag,
        )
        for a, b, weight in zip(fit.branch_a_value, fit.branch_b, fit.branch_weight, strict=True)
    )
    grids = []
    for share in analysis.cell_share:
        kept = share > 0
        lon, lat = analysis.cell_lon[kept], analysis.cell_lat[kept]
        grid = section.grid_source(GridPoints(lon=lon, lat=lat, weight=share[kept]), recurrence)
        grids.append(grid.model_copy(update={"recurrence_shared": f"{section.name}: a and b"}))
    if len(grids) == 1:
        return grids[0]
    models = tuple(
        SourceModelBranch(name=kernel.label, weight=kernel.weight, sources=(grid,))
        for kernel, grid in zip(section.smoothing, grids, strict=True)
    )
    return AlternativeSources(name=section.name, models=models)
