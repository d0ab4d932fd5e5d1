"""The tables that a release's studies gave, and how today's differ from them."""

import csv
import json
import lzma
import math
from itertools import zip_longest

import damquake
from damquake_services import Client

# The design values of each analysis. Matched records are left out: their iteration amplifies
# the last bit of a sum, which differs between processors.
HEADLINE_TABLES = (
    "catalogue_recurrence.csv",
    "deaggregation_summary.csv",
    "deterministic.csv",
    "fault_displacement.csv",
    "fault_offsets.csv",
    "hadjian_capacities.csv",
    "hazard_curves.csv",
    "maps.csv",
    "risk.csv",
    "risk_targeted.csv",
    "scenario_spectra.csv",
    "simulation_spectra.csv",
    "slope_displacement.csv",
    "soil_amplification.csv",
    "soil_hazard_curves.csv",
    "standard_spectra_parameters.csv",
    "uhs.csv",
)
# GMMs are evaluated in single precision, so another processor may move the fifth digit.
SAME_WITHIN = 1e-4
# A rate, a share or a residual that is smaller than this is rounding, whatever its digits.
NEGLIGIBLE = 1e-10
ROWS = "(rows)"


def tables_in(folder, names=None):
    """Each CSV file of a results folder, as rows of text under their header."""
    return {
        path.name: list(csv.reader(path.read_text(encoding="utf-8").splitlines(keepends=True)))
        for path in sorted(folder.glob("*.csv"))
        if names is None or path.name in names
    }


def computed_tables(study, out, names=None):
    damquake.write_results(Client().run(study), out, report=False)
    return tables_in(out, names)


def recorded_tables(path):
    return tables_in(path) if path.is_dir() else json.loads(lzma.decompress(path.read_bytes()))


def _change(old, new):
    """Relative to the larger of two numbers; 1 where text differs, or a cell is empty or gone."""
    if old == new:
        return 0.0
    try:
        old, new = float(old), float(new)
    except (TypeError, ValueError):
        return 1.0
    if not (math.isfinite(old) and math.isfinite(new)):
        return 1.0
    return 0.0 if abs(new - old) < NEGLIGIBLE else abs(new - old) / max(abs(old), abs(new))


def changes(recorded, computed):
    """The largest change in each (file, column) that moved. A new file or column is no change."""
    found = {}
    for name, (header, *old_rows) in recorded.items():
        new_rows = computed.get(name, [])[1:]
        if name not in computed or len(new_rows) != len(old_rows):
            found[name, ROWS] = 1.0
            continue
        for old_row, new_row in zip(old_rows, new_rows, strict=True):
            for column, old, new in zip_longest(header, old_row, new_row[: len(header)]):
                if (change := _change(old, new)) > SAME_WITHIN:
                    found[name, column] = max(change, found.get((name, column), 0.0))
    return found
