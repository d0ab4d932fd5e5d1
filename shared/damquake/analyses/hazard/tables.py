"""The CSV files of hazard curves: in total, and by source, GMM and branch."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import cell
from damquake.formats.hazard_curves.writer import curves_csv, labelled_curves_csv

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, Iterator[bytes]]]:
    curves = results.hazard
    assert curves is not None
    yield "hazard_curves.csv", curves_csv(curves)
    if curves.source_names:
        labels = list(map(cell, curves.source_names))
        yield "hazard_by_source.csv", labelled_curves_csv(curves, "by_source", "source", labels)
    if curves.gmm_names:
        yield (
            "hazard_by_gmm.csv",
            labelled_curves_csv(curves, "by_gmm", "gmm", list(map(cell, curves.gmm_names))),
        )
    if curves.measures[0].by_branch.size:
        labels = [
            ",".join(map(cell, (branch_set.name, label, weight)))
            for branch_set in curves.branch_sets
            for label, weight in zip(branch_set.labels, branch_set.weights, strict=True)
        ]
        yield (
            "hazard_by_branch.csv",
            labelled_curves_csv(curves, "by_branch", "branch_set,branch,weight", labels),
        )
