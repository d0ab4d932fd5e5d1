"""The files of a project's own GMM: coefficients for each measure, or a table of medians."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.tables.remarks import clauses, lowered
from damquake.formats.text import note
from damquake.imt import canonical

MEASURE = Column("imt", ("period_s", "period", "T", "measure"), units={"s": 1.0})
_STARTS_AS_NUMBER = re.compile(r"\W*\d")


def measures(table: Table) -> list[str]:
    """Each row's measure: a name, or a period in seconds with 0 for PGA."""
    table.factor(MEASURE.name)  # Refuses periods that are headed as Hz or ms.
    found = []
    for text, line in zip(table.texts(MEASURE.name), table.lines, strict=True):
        try:
            is_period = text[:1].isdigit() or text[:1] == "."
            found.append(canonical(f"SA({text.replace(',', '.')})" if is_period else text))
        except InputError as error:
            raise InputError(str(error), key=MEASURE.name, file=table.file, line=line) from None
    return found


def attach_coefficients(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "coefficients" in given:
        raise InputError(
            "give the coefficients in the study or in this file, not both.", file=str(path)
        )
    table = read_table(path, [MEASURE])
    columns: dict[str, list[float]] = {}
    for index, name in enumerate(table.headings):
        if index == table.found[MEASURE.name] or not (name or any(table.texts(index))):
            continue
        if not any(map(_STARTS_AS_NUMBER.match, table.texts(index))):
            note(f"The column '{name[:40]}' of {path.name} holds no numbers, and was not read.")
            continue
        if not name.isidentifier() or name in columns:
            raise InputError(
                f"'{name}' cannot name a coefficient. Give each column a name of its own, made of "
                "letters, digits and _.",
                file=table.file,
            )
        columns[name] = table.true_numbers(index).tolist()
    rows = [
        {"imt": imt, "values": {name: values[row] for name, values in columns.items()}}
        for row, imt in enumerate(measures(table))
    ]
    return given | {"coefficients": rows}


_DISTANCES = ("rrup_km", "rjb_km", "rhyp_km", "repi_km")


def _check_logarithms(table: Table) -> None:
    says_ln = "sigma_ln" not in table or "ln" in table.headings[table.found["sigma_ln"]].lower()
    for clause in map(lowered, clauses(table.remarks)):
        of_medians = re.search(r"\b(ln|log|log10|logs|logarithms?)\b", clause) and (
            re.search(r"median|values|motion", clause) and not re.search(r"sig|deviation", clause)
        )
        if of_medians or (not says_ln and re.search(r"log ?10|base[ -]10|common log", clause)):
            raise InputError(
                f"the table says '{clause[:80]}'. Give the medians themselves and sigma in natural "
                "logarithms, and remove those words.",
                file=table.file,
            )


def attach_table(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "rows" in given or "distances_km" in given:
        raise InputError("give the table in the study or in this file, not both.", file=str(path))
    table = read_table(
        path,
        [
            MEASURE,
            Column("mag", ("magnitude", "Mw", "M")),
            Column("median", units={str(given.get("unit", "g")): 1.0}),
            Column("sigma_ln", ("sigma",), required=False, resembles="sig|^sd|^std|deviation"),
            *(Column(name, (name.removesuffix("_km"),), required=False) for name in _DISTANCES),
        ],
    )
    table.refuse_lookalikes(*(() if "sigma_ln" in given else ("sigma_ln",)))
    table.note_unread()
    _check_logarithms(table)
    if table.factors.get("median", 1.0) is None:
        message = "the heading's unit differs from the study's key `unit`. Make them agree."
        raise InputError(message, key="median", file=table.file, line=table.header_line)
    named = [name for name in _DISTANCES if name in table and given.get("distance", name) == name]
    if len(named) != 1:
        wanted = given.get("distance") or "one of " + ", ".join(_DISTANCES)
        raise InputError(f"needs one column of distances, headed {wanted}.", file=table.file)
    has_sigma = "sigma_ln" in table
    mag, distance_km = (table.numbers(name).tolist() for name in ("mag", *named))
    median = table.true_numbers("median").tolist()
    sigma = table.true_numbers("sigma_ln").tolist() if has_sigma else []
    places: dict[tuple[str, float], dict[float, int]] = defaultdict(dict)
    for row, (imt, line) in enumerate(zip(measures(table), table.lines, strict=True)):
        if places[imt, mag[row]].setdefault(distance_km[row], row) != row:
            message = "repeats an earlier row's measure, magnitude and distance. Remove one."
            raise InputError(message, file=table.file, line=line)
        if median[row] <= 0:
            message = (
                f"{median[row]:g} is not a valid median, which must be above zero. Give the motion "
                "itself, not its logarithm."
            )
            raise InputError(message, key="median", file=table.file, line=line)
    distances_km = sorted(set(distance_km))
    rows = []
    for (imt, magnitude), by_distance in places.items():
        if missing := [km for km in distances_km if km not in by_distance]:
            message = f"has no row for {imt} at magnitude {magnitude:g} and {missing[0]:g} km."
            raise InputError(f"{message} Add it.", file=table.file)
        own = [by_distance[km] for km in distances_km]
        sigmas = [sigma[row] for row in own] if has_sigma else []
        medians = [median[row] for row in own]
        rows.append({"imt": imt, "mag": magnitude, "medians": medians, "sigmas_ln": sigmas})
    return given | {"distance": named[0], "distances_km": distances_km, "rows": rows}
