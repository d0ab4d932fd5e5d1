"""The parts of a chapter of the report.

Each analysis has a function `chapter(results: StudyResults) -> Chapter`. Pass all text as plain
text, because it is escaped when the page is written.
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
    """Whether each column holds numbers, and so is aligned to the right."""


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
    """A chapter of the report. Call its methods in the order in which the parts should appear."""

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
        """Adds a number to the report's first page. Give only a few for each site.

        Set `alert` if the number does not meet its limit.
        """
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
        """Adds a table, unless it has no rows. About ten columns fit on a page.

        A float is shown to three significant digits, and None or NaN as a dash. For any other
        format, pass text. After `most_rows` the table is cut, and its caption points to `file` for
        the rest. With `summary`, it goes on the first page instead of in the chapter.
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
        """Gives a canvas to draw on in a `with` block, and adds the figure when the block ends.

        The figure is 7 inches wide, and is also saved as figures/<name>.svg.
        """
        with house_style():
            default_in = 3.7 if rows == columns == 1 else min(3.2 * rows, 2.3 * rows + 0.9, 8.0)
            canvas = Canvas(rows, columns, height_in or default_in)
            yield canvas
            self.blocks.append(ReportFigure(slug(name), caption, canvas.svg(), canvas))

    def mark(self, words: str, *, within_figures: bool = True) -> None:
        """Labels every key number, table and figure with the words, as each may be read alone."""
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
        """The entries of the first few sites, which get figures. Says so if others are left out."""
        if len(by_site) > DETAILED_SITES:
            self.paragraph(
                f"Details follow for the first {DETAILED_SITES} of {len(by_site):,} sites. The "
                "tables of the results folder hold them all."
            )
        return by_site[:DETAILED_SITES]
