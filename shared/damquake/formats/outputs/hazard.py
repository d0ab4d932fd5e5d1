"""Hazard curves."""

from collections.abc import Iterator, Sequence

from damquake.formats.csv_text import cell
from damquake.hazard.curves import HazardCurves
from damquake.study.results import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    curves = results.hazard
    assert curves is not None
    yield "hazard_curves.csv", curves_csv(curves)
    if curves.source_names:
        labels = list(map(cell, curves.source_names))
        yield "hazard_by_source.csv", _csv(curves, "by_source", "source", labels)
    if curves.gmm_names:
        yield "hazard_by_gmm.csv", _csv(curves, "by_gmm", "gmm", list(map(cell, curves.gmm_names)))
    if curves.measures[0].by_branch.size:
        labels = [
            ",".join(map(cell, (each.name, label, weight)))
            for each in curves.branch_sets
            for label, weight in zip(each.labels, each.weights, strict=True)
        ]
        yield "hazard_by_branch.csv", _csv(curves, "by_branch", "branch_set,branch,weight", labels)


def curves_csv(curves: HazardCurves) -> str:
    """The mean and the fractiles, in the layout of hazard_curves.csv."""
    return _csv(curves, "statistics", "statistic", curves.statistics)


def _csv(curves: HazardCurves, field: str, heading: str, labels: Sequence[str]) -> str:
    """All of a site's rows come from one template, as there can be millions."""
    template = "".join(
        f"%s,{measure.imt},{cell(level)},{label.replace('%', '%%')},%.6e\n"
        for measure in curves.measures
        for label in labels
        for level in measure.levels.tolist()
    )
    rates = [getattr(measure, field) for measure in curves.measures]
    sites, parts = curves.sites, [f"site,lon,lat,imt,level,{heading},annual_rate\n"]
    for site, place in enumerate(zip(sites.name, sites.lon, sites.lat, strict=True)):
        own = [rate for each in rates for rate in each[site].ravel().tolist()]
        values = [",".join(map(cell, place))] * (2 * len(own))
        values[1::2] = own
        parts.append(template % tuple(values))
    return "".join(parts)
