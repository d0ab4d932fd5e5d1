"""What a reviewer should know, the gravest first."""

from collections.abc import Iterator

from damquake.formats.csv_text import csv_text
from damquake.study.results import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    rows = [
        (notice.severity, notice.code, notice.section, notice.site, notice.message)
        for notice in results.all_notices()
    ]
    yield "notices.csv", csv_text("severity,code,section,site,message", rows)
