"""Faults from GeoJSON files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    faults = results.fault_files
    assert faults is not None
    assumed = ((each.fault, each.key, each.value, each.basis) for each in faults.assumptions)
    yield "fault_assumptions.csv", csv_text("fault,key,value,basis", assumed)
    left_out = ((each.fault, each.reason) for each in faults.left_out)
    yield "faults_left_out.csv", csv_text("fault,reason", left_out)
