"""The bins of a disaggregation job."""

import math
from collections.abc import Collection
from typing import Any

from damquake.formats.text import note
from damquake.reading.openquake.ini import Ini

NO_PLACES = "the hazard is deaggregated by source, not by location."


def read_bins(ini: Ini, mags: Collection[float]) -> dict[str, Any]:
    """The study's deaggregation bins for a job. `mags` holds the magnitudes of all its sources."""
    listed = ini.get("disagg_bin_edges")
    edges = listed.literal() if listed else {}
    if listed and (
        not isinstance(edges, dict) or set(edges) - {"mag", "dist", "eps", "lon", "lat"}
    ):
        listed.fail("must give lists of edges for mag, dist, eps, lon or lat.")
    for name, given in edges.items():
        is_list = isinstance(given, list) and all(isinstance(edge, int | float) for edge in given)
        if listed and not (is_list and len(given) > 1):
            listed.fail(f"{name} must be a list of two or more numbers.")
    if "lon" in edges or "lat" in edges:
        note(f"The lon and lat of disagg_bin_edges were not applied: {NO_PLACES}")
    return {
        "edge_rule": "openquake",
        "mag_edges": _mag_edges(ini, edges.get("mag"), mags),
        **_distance_bins(ini, edges.get("dist")),
        **_epsilon_bins(ini, edges.get("eps")),
    }


def _mag_edges(ini: Ini, given: list[float] | None, mags: Collection[float]) -> list[float]:
    ini.get("mag_bin_width")
    lowest, highest = round(min(mags, default=5.0), 2), round(max(mags, default=5.0), 2)
    if given:
        if lowest < given[0]:
            note(
                "As in OpenQuake, the first magnitude bin also holds all magnitudes below "
                f"{given[0]:g}."
            )
        if highest > given[-1]:
            note(
                f"Magnitudes above {given[-1]:g}, the last edge in disagg_bin_edges, have an open "
                "bin here. OpenQuake leaves them out, so its bins add up to less than the hazard."
            )
        return given
    setting = ini.required("mag_bin_width")
    if not 0.01 <= (width := setting.number()) <= 5:
        setting.fail("must be from 0.01 to 5.")
    # The edges start where OpenQuake's do, since the first bin also holds its lower edge.
    steps = range(math.floor(lowest / width), math.ceil(highest / width) + 2)
    return [round(width * step, 9) for step in steps]


def _distance_bins(ini: Ini, given: list[float] | None) -> dict[str, Any]:
    ini.get("distance_bin_width")
    if not given:
        return {"distance_width_km": ini.required("distance_bin_width").number()}
    note(
        f"As in OpenQuake, the last distance bin also holds all distances beyond {given[-1]:g} km."
    )
    if given[0] > 0:
        note(
            f"Ruptures within {given[0]:g} km, the first edge in disagg_bin_edges, have a bin of "
            "their own here. OpenQuake adds them to the farthest bin."
        )
    return {"distance_edges_km": given}


def _epsilon_bins(ini: Ini, given: list[float] | None) -> dict[str, Any]:
    star, count = ini.get("epsilon_star"), ini.get("num_epsilon_bins")
    by_threshold = bool(star and star.flag())
    sigmas = ini.required("truncation_level").number()
    if not given:
        if count and count.number() not in range(1, 100):
            count.fail("must be a whole number from 1 to 99.")
        steps = int(count.number()) if count else 1
        given = sorted({sigmas * (2 * step / steps - 1) for step in range(steps + 1)})
    if by_threshold or given[0] > -sigmas or given[-1] < sigmas:
        note(
            f"Epsilons below {given[0]:g} and above {given[-1]:g} have open bins here. OpenQuake "
            "has no such bins, so its bins may add up to less than the hazard."
        )
    return {"epsilon": "threshold" if by_threshold else "exceeding", "epsilon_edges": given}
