"""Coefficient tables: CSV files in gmm/tables, one row per intensity measure."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.precision import float_type

TABLES = Path(__file__).with_name("tables")
_SELECTIONS_KEPT = 64


class Coefficients:
    """Coefficients by name, each of shape [measure, 1] so that it broadcasts over scenarios."""

    def __init__(self, columns: dict[str, Floats]) -> None:
        self.__dict__.update(columns)

    def __getattr__(self, name: str) -> Floats:
        raise AttributeError(f"the table has no coefficient {name}")


class CoefficientTable:
    """A CSV table with a row for each measure, named in its first column, `imt`.

    Lines that start with # cite the source of the coefficients.
    """

    def __init__(self, file_name: str) -> None:
        self._path = TABLES / file_name
        self._selections: dict[tuple[str, ...], Coefficients] = {}

    @cached_property
    def _rows(self) -> dict[str, list[str]]:
        lines = self._path.read_text(encoding="utf-8").splitlines()
        rows = (line.split(",") for line in lines if line and not line.startswith("#"))
        return {row[0]: row[1:] for row in rows}

    @property
    def imts(self) -> tuple[str, ...]:
        return tuple(name for name in self._rows if name != "imt")

    def at(self, imts: Sequence[str]) -> Coefficients:
        """The coefficients at these tabulated measures, read-only and in the current precision."""
        key = (*imts, float_type().__name__)
        selection = self._selections.get(key)
        if selection is None:
            values = np.array([self._rows[imt] for imt in imts], np.float64).astype(float_type())
            names = self._rows["imt"]
            selection = Coefficients({n: values[:, i, None].copy() for i, n in enumerate(names)})
            for column in vars(selection).values():
                column.flags.writeable = False
            if len(self._selections) >= _SELECTIONS_KEPT:
                self._selections.clear()
            self._selections[key] = selection
        return selection
