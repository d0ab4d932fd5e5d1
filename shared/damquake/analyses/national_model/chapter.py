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
        f"The study takes sources and GMMs from {model.title}. The parsed model has the SHA-256 "
        f"{model.digest}."
    )
    out.table(
        "Its sources that may be within reach of a site.",
        ["Type", "Count"],
        Counter(each.type for each in model.sources).most_common(),
    )
    out.table("Its sources that were left out.", ["Source"], ([name] for name in model.excluded))
    return out
