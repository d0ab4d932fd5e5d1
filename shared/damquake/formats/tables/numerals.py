"""Numbers as spreadsheets and people write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

UNKNOWN = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "\N{EN DASH}"})

_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{EM DASH}": "-"})
_PLAIN = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eEdD][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([ ,.'\u2019\xa0\u202f])[0-9]{3}(?:\2[0-9]{3})*)([.,][0-9]+)?"
)
# In a number such as 1,200, the mark may be a decimal mark or a thousands separator.
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_POINT_EITHER = re.compile(r"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$", re.MULTILINE)


def _bare(cell: str) -> str:
    """The cell without a spreadsheet's leading apostrophe, or a degree or percent sign."""
    return cell.translate(_SIGNS).removeprefix("'").rstrip("%°").strip()


def looks_like_number(cell: str) -> bool:
    text = _bare(cell)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def shows_decimal(mark: str, cells: Iterable[str]) -> bool:
    """Whether any cell is a number in which `mark` can only be the decimal mark."""
    marked = (_bare(cell) for cell in cells if mark in cell)
    return any(_PLAIN.fullmatch(text) and not _EITHER.fullmatch(text) for text in marked)


def may_group_by_points(lines: str) -> bool:
    return _POINT_EITHER.search(lines) is not None


@dataclass(frozen=True)
class Notation:
    """Decides what a number such as 1,200 means, from the table's other cells and separator."""

    has_decimal_commas: bool
    has_decimal_points: bool
    separator: str

    def _either(self, text: str, mark: str) -> str:
        commas, points = self.has_decimal_commas, self.has_decimal_points
        if mark == "." and not commas:
            return text
        if mark == "," and not points and (commas or self.separator == ";"):
            return text.replace(",", ".")
        if mark == "," and points and not commas and self.separator in (",", "\t", " "):
            return text.replace(",", "")
        raise ValueError(
            f"'{text}' may be {text.replace(',', '.')} or {text.replace(mark, '')}. Write it "
            "without a thousands separator, and with the same decimal mark as the other numbers."
        )

    def number(self, cell: str) -> float:
        """The value of a cell. It raises ValueError with a message for the user."""
        text = _bare(cell)
        if either := _EITHER.fullmatch(text):
            return float(self._either(text, either[1]))
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", ".").lower().replace("d", "e"))
        if (grouped := _GROUPED.fullmatch(text)) and grouped[2] != (grouped[3] or "?")[0]:
            return float(grouped[1].replace(grouped[2], "") + (grouped[3] or "").replace(",", "."))
        fix = "Correct it."
        if re.search(r"\d\s*[NSEW]$|^[NSEW]\s*\d|°.*\d", text):
            fix = "Write decimal degrees, with a minus sign for west and south."
        elif re.fullmatch(r"[-+]?[\d.,]+\s*[^\W\d][\w/^ ]*", text):
            fix = "Write the number alone, and any unit in the heading."
        raise ValueError(
            f"'{cell[:60]}' is not a number. {fix}" if cell else "is empty. Fill it in."
        )
