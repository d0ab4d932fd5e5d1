"""The response of a soil profile, and hazard at its surface."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.site_response import figures as soil_figures
from damquake.analyses.site_response.results import SoilHazard
from damquake.analyses.site_response.schema import SiteResponseSection, SoilLayer
from damquake.hazard.curves import HazardCurves
from damquake.report.chapter import Cell, Chapter
from damquake.report.wording import NO_VALUE, measure_with_unit, number, years

if TYPE_CHECKING:
    from damquake.study import StudyResults


def chapter(results: StudyResults) -> Chapter:
    found, section, study = results.site_response, results.study.site_response, results.study
    assert found is not None and section is not None
    out, response = Chapter("Site response"), found.response
    _inputs(out, section)
    soil_figures.profiles(out, section.profile, response)
    out.heading("Amplification and strain")
    soil_figures.amplification(out, response)
    soil_figures.strains(out, response, section.trusted_strain_percent)
    if (from_g := response.overstrained_from_pga_g) and from_g <= response.rock_pga_g[-1]:
        out.paragraph(
            f"From a rock PGA of {number(from_g, 2)} g, the median profile's largest strain "
            f"passes {section.trusted_strain_percent:g}%, the limit of the method.",
            alert=True,
        )
    if found.hazard is None:
        return out
    assert results.hazard and study.hazard and study.sites
    out.heading("Hazard at the soil's surface")
    out.paragraph(
        "Each rock curve is convolved with the lognormal amplification of its measure (Bazzurro "
        "and Cornell, 2004); fractiles are those of the convolved end branches. The uniform "
        "hazard spectra are given for both grounds. The probabilistic maps and the risk drawn from "
        "this study's hazard are for the soil's surface. The chapters on hazard curves, "
        "deaggregation, and scenario and deterministic spectra are for the rock."
    )
    if study.sites.grid is None:
        periods_yr = study.hazard.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
        for site in out.detailed(range(len(results.hazard.sites))):
            soil_figures.hazard(out, results.hazard, found.hazard.curves, site, periods_yr)
            _levels_table(out, results.hazard, found.hazard, site, periods_yr)
    return out


def _inputs(out: Chapter, section: SiteResponseSection) -> None:
    profile, quake, varied = section.profile, section.earthquake, section.randomisation
    method = (
        "linear"
        if section.is_linear
        else f"equivalent-linear (strain ratio {section.strain_ratio:g})"
    )
    out.paragraph(
        f"Shear waves travel vertically through horizontal layers. The analysis is {method}, and "
        "uses random vibration theory. The motion of the rock's outcrop is that of a point source "
        f"({quake.model.region} model) of M {quake.mag:g} at {quake.rrup_km:g} km, scaled to "
        f"{len(section.rock_pga_g)} levels of PGA from {section.rock_pga_g[0]:g} to "
        f"{section.rock_pga_g[-1]:g} g. Pore pressure, liquefaction and the shape of the valley "
        "and the dam are not modelled."
    )
    out.paragraph(
        f"{varied.profiles} profiles were drawn with seed {varied.seed}, with these standard "
        f"deviations in ln units: velocity {varied.sigma_ln_vs:g}, depth to rock "
        f"{varied.sigma_ln_depth:g}, strain axis of the curves {varied.sigma_ln_strain:g}, "
        f"small-strain damping {varied.sigma_ln_damping:g}."
        if varied
        else "The profile was not randomised."
    )
    rock, tops_m = (
        profile.half_space,
        np.cumsum([0.0, *(layer.thickness_m for layer in profile.layers)]),
    )
    rows = [
        (
            layer.name or str(at + 1),
            tops_m[at],
            layer.thickness_m,
            layer.vs_m_s,
            layer.unit_weight_kn_m3,
            _curves(layer),
        )
        for at, layer in enumerate(profile.layers)
    ]
    last = (
        "Half-space",
        tops_m[-1],
        None,
        rock.vs_m_s,
        rock.unit_weight_kn_m3,
        f"linear, damping {rock.damping_percent:g}%",
    )
    water = "" if profile.water_table_m is None else f", water table at {profile.water_table_m:g} m"
    out.table(
        f"The profile: Vs30 {profile.vs30:.0f} m/s, quarter-wave period "
        f"{number(profile.period_s, 2)} s{water}.",
        ["Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Unit weight (kN/m³)", "Curves"],
        [*rows, last],
    )


def _curves(layer: SoilLayer) -> str:
    parameters = {
        "PI {:g}": layer.plasticity_index,
        "OCR {:g}": (layer.ocr or 1) if layer.curves == "darendeli" else None,
        "Cu {:g}": layer.uniformity_coefficient,
        "D50 {:g} mm": layer.d50_mm,
        "damping {:g}%": layer.damping_percent,
    }
    return ", ".join(
        [
            layer.curves,
            *(label.format(value) for label, value in parameters.items() if value is not None),
        ]
    )


def _levels_table(
    out: Chapter, rock: HazardCurves, soil: SoilHazard, site: int, periods_yr: tuple[float, ...]
) -> None:
    rows: list[list[Cell]] = []
    for period_yr in periods_yr:
        for index, measure in enumerate(rock.measures):
            levels, shares = soil.at_return_period(index, period_yr)
            level = levels[site]
            percents = [
                NO_VALUE if np.isnan(level) else f"{share[site]:.1%}" for share in shares.values()
            ]
            on_rock = rock.mean_motion(measure.imt, period_yr)[site]
            rows.append(
                [years(period_yr), measure_with_unit(measure.imt), on_rock, level, *percents]
            )
    out.table(
        f"Mean motion on rock and on soil at site {rock.sites.name[site]}. The last four columns "
        "are the shares of the soil's rate that come from rock motions below and above the levels "
        "analysed (which take the amplification of the nearest level), from those that overstrain "
        "the soil, and from those outside the rock curve's levels.",
        ["Return period", "Measure", "Rock", "Soil", "Below", "Above", "Overstrained", "Outside"],
        rows,
        file="soil_hazard_shares.csv",
    )
