"""The CSV files of assumed values, and of faults that were left out."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    faults = results.fault_files
    assert faults is not None
    assumed = (
        (assumption.fault, assumption.key, assumption.value, assumption.basis)
        for assumption in faults.assumptions
    )
    yield "fault_assumptions.csv", csv_text("fault,key,value,basis", assumed)
    left_out = ((fault.fault, fault.reason) for fault in faults.left_out)
    yield "faults_left_out.csv", csv_text("fault,reason", left_out)
