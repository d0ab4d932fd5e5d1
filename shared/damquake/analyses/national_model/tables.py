"""The sources taken from a published model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    model = results.national_model
    assert model is not None
    rows = [(source.name, source.type, "used") for source in model.sources]
    rows += [(name, "", "excluded") for name in model.excluded]
    yield "national_model_sources.csv", csv_text("source,type,status", rows)
