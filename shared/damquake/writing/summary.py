"""The report's first page: the critical notices, and the key numbers that each one touches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from damquake.model.target import TargetSpectrum
from damquake.notices import Notice
from damquake.report.chapter import DETAILED_SITES, Chapter, KeyNumber, ReportTable
from damquake.report.wording import pointer_to
from damquake.study import ANALYSES, StudyResults, basis_of


@dataclass(frozen=True)
class MarkedNumber:
    number: KeyNumber
    notice_numbers: tuple[int, ...]
    """The critical notices that touch it, counted from 1."""


class Summary:
    def __init__(self, results: StudyResults, chapters: Sequence[Chapter]) -> None:
        self._chapters = chapters
        notices = results.all_notices()
        self.critical = [notice for notice in notices if notice.severity == "critical"]
        self.cautions = [notice for notice in notices if notice.severity == "caution"]
        self.notes = [notice for notice in notices if notice.severity == "note"]
        dams = results.risk.dams if results.risk else ()
        self._site_of_dam = {dam.name: dam.site for dam in dams}

    def touching(self, sections: Sequence[str], site: str = "") -> tuple[int, ...]:
        """The numbers of the critical notices about these sections or those that they depend on."""
        basis = frozenset[str]().union(*map(basis_of, sections))

        def touches(notice: Notice) -> bool:
            return notice.section in basis and (not site or notice.concerns(site))

        return tuple(place for place, notice in enumerate(self.critical, 1) if touches(notice))

    def tables(self) -> list[ReportTable]:
        tables = []
        for chapter in self._chapters:
            places = self.touching([chapter.section])
            pointer = f" {pointer_to(places)}." if places else ""
            tables += [
                replace(table, caption=table.caption + pointer) for table in chapter.summary_tables
            ]
        return tables

    def numbers_by_site(self) -> dict[str, list[MarkedNumber]]:
        """The key numbers of the first few sites, and those of any site that are alerts."""
        by_site: dict[str, list[MarkedNumber]] = {"": []}
        for chapter in self._chapters:
            for number in chapter.key_numbers:
                if number.site in by_site or len(by_site) <= DETAILED_SITES or number.alert:
                    by_site.setdefault(number.site, []).append(self._marked(chapter, number))
        return {site: numbers for site, numbers in by_site.items() if numbers}

    def _marked(self, chapter: Chapter, number: KeyNumber) -> MarkedNumber:
        site = number.site
        if chapter.section == "risk":  # Its key numbers stand under the dam's name.
            site = self._site_of_dam.get(site, site)
        sections = [chapter.section]
        if number.target is not None:  # Another suite's critical notice does not touch this one.
            sections = [*_origins_of(number.target), *sections * number.alert]
        return MarkedNumber(number, self.touching(sections, site))


def _origins_of(target: TargetSpectrum) -> list[str]:
    """The analysis that made a target spectrum, or an empty list if the study itself gave it."""
    if target.kind == "uhs" and target.name.endswith("(rock)"):
        return ["hazard"]
    return [analysis.name for analysis in ANALYSES if target.kind in analysis.target_kinds]
