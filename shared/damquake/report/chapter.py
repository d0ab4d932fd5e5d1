"""What a chapter of the report is made of.

A module of report.chapters is named for a field of StudyResults, and has
`chapter(results: StudyResults) -> Chapter`. All text is plain: it is escaped where it is shown.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import ClassVar, TypeVar

import numpy as np

from damquake.model.target import TargetSpectrum
from damquake.report.figures import Canvas, house_style
from damquake.report.wording import NO_VALUE, number, slug

DETAILED_SITES = 3
MOST_ROWS = 200

Cell = str | float | int | None
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class KeyNumber:
    """A number that a decision needs, for the opening page."""

    label: str
    value: str
    note: str
    site: str
    alert: bool
    target: TargetSpectrum | None = None
    """For a suite of records: the spectrum that it was fitted to."""


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str
    alert: bool = False


@dataclass(frozen=True)
class ReportTable:
    kind: ClassVar[str] = "table"
    caption: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[bool, ...]
    """Whether each column is set flush right."""


@dataclass(frozen=True)
class ReportFigure:
    kind: ClassVar[str] = "figure"
    name: str
    caption: str
    svg: str
    canvas: Canvas


Block = Heading | Paragraph | ReportTable | ReportFigure


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    return f"{cell:,}" if isinstance(cell, int | np.integer) else number(cell)


def _is_number(text: str) -> bool:
    try:
        float(text.replace(",", "").lstrip(">").rstrip("%"))
    except ValueError:
        return text in ("", NO_VALUE)
    return True


@dataclass
class Chapter:
    """Filled in reading order."""

    title: str
    blocks: list[Block] = field(default_factory=list)
    key_numbers: list[KeyNumber] = field(default_factory=list)
    summary_tables: list[ReportTable] = field(default_factory=list)
    section: str = ""
    """The analysis that it presents."""

    def key_number(
        self,
        label: str,
        value: Cell,
        unit: str = "",
        *,
        note: str = "",
        site: str = "",
        alert: bool = False,
        target: TargetSpectrum | None = None,
    ) -> None:
        """For the opening page: a few for each detailed site. `alert` marks a limit not met."""
        text = _text(value)
        shown = text if text == NO_VALUE else f"{text} {unit}".strip()
        self.key_numbers.append(KeyNumber(label, shown, note, site, alert, target))

    def heading(self, text: str) -> None:
        self.blocks.append(Heading(text))

    def paragraph(self, text: str, *, alert: bool = False) -> None:
        self.blocks.append(Paragraph(text, alert))

    def table(
        self,
        caption: str,
        headings: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        *,
        file: str = "results.json",
        summary: bool = False,
        most_rows: int = MOST_ROWS,
    ) -> None:
        """A float gets three digits, and None or NaN a dash; give text for any other form.

        A long table is cut, and says that `file` has the rest. With `summary`, it stands on the
        opening page instead of in the chapter. About ten columns fit on a page.
        """
        first = list(itertools.islice(rows, most_rows + 1))
        if len(first) > most_rows:
            caption += f" These are the first {most_rows} rows; {file} has them all."
        if any(len(row) != len(headings) for row in first):
            raise ValueError(f"a row does not match the headings of the table '{caption}'")
        texts = tuple(tuple(map(_text, row)) for row in first[:most_rows])
        numeric = tuple(all(map(_is_number, column)) for column in zip(*texts, strict=True))
        table = ReportTable(caption, tuple(headings), texts, numeric)
        if texts:
            (self.summary_tables if summary else self.blocks).append(table)

    @contextmanager
    def figure(
        self, name: str, caption: str, *, rows: int = 1, columns: int = 1, height_in: float = 0.0
    ) -> Iterator[Canvas]:
        """Draw within the block. The figure is 7 inches wide, and saved as figures/<name>.svg."""
        with house_style():
            default_in = 3.7 if rows == columns == 1 else min(3.2 * rows, 2.3 * rows + 0.9, 8.0)
            canvas = Canvas(rows, columns, height_in or default_in)
            yield canvas
            self.blocks.append(ReportFigure(slug(name), caption, canvas.svg(), canvas))

    def mark(self, words: str, *, within_figures: bool = True) -> None:
        """Puts the words on each key number, table and figure, as any may be read alone."""
        self.key_numbers = [replace(k, label=f"{words}: {k.label}") for k in self.key_numbers]
        self.summary_tables = [
            replace(table, caption=f"{words}. {table.caption}") for table in self.summary_tables
        ]
        for index, block in enumerate(self.blocks):
            if isinstance(block, ReportFigure) and within_figures:
                self.blocks[index] = replace(block, svg=block.canvas.svg_with_title(words))
            elif isinstance(block, ReportTable | ReportFigure):
                self.blocks[index] = replace(block, caption=f"{words}. {block.caption}")

    def detailed(self, by_site: Sequence[_Item]) -> Sequence[_Item]:
        """Of things given site by site, those that get figures. Summary tables hold every site."""
        if len(by_site) > DETAILED_SITES:
            self.paragraph(
                f"Details follow for the first {DETAILED_SITES} of {len(by_site):,} sites. The "
                "tables of the results folder hold them all."
            )
        return by_site[:DETAILED_SITES]
