"""What a study took from a published model."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from damquake.report.chapter import Chapter

if TYPE_CHECKING:
    from damquake.study import StudyResults


def chapter(results: StudyResults) -> Chapter:
    model = results.national_model
    assert model is not None
    out = Chapter("The national model")
    out.paragraph(
        f"The study takes sources and GMMs from {model.title}. The SHA-256 hash of the parsed "
        f"model is {model.digest}."
    )
    out.table(
        "The model's sources that may be within reach of a site.",
        ["Type", "Count"],
        Counter(source.type for source in model.sources).most_common(),
    )
    out.table(
        "The model's sources that the study leaves out.",
        ["Source"],
        ([name] for name in model.excluded),
    )
    return out
