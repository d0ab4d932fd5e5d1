"""Amplification, strains and soil hazard curves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.site_response.results import SHARE_NAMES, ProfileResponse, SoilHazard
from damquake.formats.csv_text import csv_text
from damquake.formats.hazard_curves.writer import curves_csv

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str | Iterator[bytes]]]:
    found = results.site_response
    assert found is not None
    yield from _response_files(found.response)
    if found.hazard:
        yield "soil_hazard_curves.csv", curves_csv(found.hazard.curves)
        header = ",".join(("site", "imt", "level", "annual_rate", *SHARE_NAMES))
        yield "soil_hazard_shares.csv", csv_text(header, _share_rows(found.hazard))


def _response_files(response: ProfileResponse) -> Iterator[tuple[str, str]]:
    pga_g = response.rock_pga_g
    amplification = (
        (measure.imt, *row)
        for measure in response.measures
        for row in zip(pga_g, measure.rock_levels, measure.median, measure.sigma_ln, strict=True)
    )
    yield (
        "soil_amplification.csv",
        csv_text("imt,rock_pga_g,rock_level,median,sigma_ln", amplification),
    )
    strains = (
        (level, *point)
        for level, by_depth in zip(pga_g, response.strain_percent, strict=True)
        for point in zip(response.depth_m, by_depth, strict=True)
    )
    yield "soil_strains.csv", csv_text("rock_pga_g,depth_m,median_peak_strain_percent", strains)
    layers = (
        (profile + 1, layer + 1, depth_m, response.vs_m_s[profile, layer])
        for profile, depths_m in enumerate(response.base_depth_m)
        for layer, depth_m in enumerate(depths_m)
    )
    yield "soil_profiles.csv", csv_text("profile,layer,base_depth_m,vs_m_s", layers)
    transfer = zip(response.frequency_hz, response.transfer_function, strict=True)
    yield "soil_transfer_function.csv", csv_text("frequency_hz,surface_over_outcrop", transfer)


def _share_rows(soil: SoilHazard) -> Iterator[tuple[object, ...]]:
    for site, name in enumerate(soil.curves.sites.name):
        for curves, shares in zip(soil.curves.measures, soil.shares, strict=True):
            parts = (getattr(shares, share_name)[site].round(5) for share_name in SHARE_NAMES)
            for row in zip(curves.levels, curves.mean[site], *parts, strict=True):
                yield name, curves.imt, *row
