"""The areas and multi-point sources that OpenQuake leaves out of a job as too far."""

from typing import Any

import numpy as np

from damquake.reading.openquake.logic_tree import all_sources
from damquake.sources.openquake_epicentres import Box


def mark_far_sources(content: dict[str, Any]) -> None:
    """Marks the sources that OpenQuake would leave out as too far away.

    OpenQuake leaves a source out if no site of the job is near its bounding box. Here it is marked
    instead of removed, so that it still counts for other sites that are given with --sites.
    """
    points, hazard = content["sites"].get("points"), content["hazard"]
    if not points:
        return
    lon, lat = (np.array([point[key] for point in points]) for key in ("lon", "lat"))
    own_limits_km = {
        region["region"]: region.get("max_distance_km") for region in content["ground_motion"]
    }
    for source in all_sources(content["sources"]):
        if source["type"] == "area":
            box = Box.around(*np.array(source["border"]).T)
        elif source["type"] == "grid":
            box = Box.around(*(np.array(source["points"][key]) for key in ("lon", "lat")))
        else:
            continue
        limit_km = own_limits_km[source["region"]] or hazard.get("max_distance_km")
        if isinstance(limit_km, int | float) and not box.holds(lon, lat, limit_km).any():
            source["far_epicentres"] = "openquake_box"
