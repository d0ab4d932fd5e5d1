"""The report's chapter on faults that were read from GeoJSON files."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

from damquake.report.chapter import Chapter
from damquake.report.wording import shortened

if TYPE_CHECKING:
    from damquake.study import StudyResults

_LONGEST_LIST = 400


def chapter(results: StudyResults) -> Chapter:
    faults = results.fault_files
    assert faults is not None
    out = Chapter("Faults from published files")
    out.paragraph(
        f"{len(faults.sources):,} faults became sources, and {len(faults.left_out):,} were left "
        "out. The map and the table of sources show them as the hazard used them. A slip rate is "
        "resolved onto the fault plane at the preferred dip, and the same rate is used for the "
        "other dips."
    )
    alike = defaultdict(list)
    for assumption in faults.assumptions:
        alike[assumption.key, assumption.value, assumption.basis].append(assumption.fault)
    out.table(
        "Values that were assumed, derived or corrected, with weights in brackets.",
        ["Key", "Value", "From", "Faults"],
        ([*key, _names(names)] for key, names in sorted(alike.items(), key=lambda row: row[0][0])),
        file="fault_assumptions.csv",
    )
    by_reason = defaultdict(list)
    for fault in faults.left_out:
        by_reason[fault.reason].append(fault.fault)
    out.table(
        "Faults that are not in the hazard.",
        ["Reason", "Faults"],
        ([reason, _names(names)] for reason, names in by_reason.items()),
        file="faults_left_out.csv",
    )
    return out


def _names(names: list[str]) -> str:
    count = f"{len(names):,} faults: " if len(names) > 3 else ""
    return count + shortened("; ".join(names), _LONGEST_LIST)
