"""Reads a hazard file in any of its layouts, which are recognised from the content."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError, suggest
from damquake.formats.hazard_curves.common import Selection
from damquake.formats.hazard_curves.fractile_columns import (
    header_of_fractiles,
    read_fractile_columns,
    statistic_columns,
)
from damquake.formats.hazard_curves.nshmp_csv import curve_files, levels_in_headings, read_nshmp_csv
from damquake.formats.hazard_curves.openquake_csv import (
    is_openquake,
    openquake_files,
    read_openquake_csv,
)
from damquake.formats.hazard_curves.statistics import (
    canonical_statistic,
    missing_statistic,
    split_statistic,
)
from damquake.formats.hazard_curves.tidy import COLUMNS, read_tidy
from damquake.formats.hazard_curves.two_columns import HeadedColumn, read_two_columns
from damquake.formats.hazard_curves.usgs_json import read_usgs_json
from damquake.formats.table import Column, Table, read_table
from damquake.formats.tables.numerals import looks_like_number
from damquake.formats.text import read_bytes
from damquake.imt import canonical
from damquake.model.hazard_file import GivenCurve, HazardFile

# The headings given to a table of bare numbers. They must not suggest any unit.
_UNHEADED = [Column(name, required=False) for name in ("first column", "second column")]


def read_hazard_file(
    path: Path, *, site: str | None = None, imt: str | None = None, statistic: str = "mean"
) -> HazardFile:
    """Reads all curves of a file or folder, or those of one site or measure.

    Use `HazardFile.curve` to get a single curve to compute with.
    """
    wanted = Selection(site, canonical(imt) if imt else None, canonical_statistic(statistic))
    curves, origin = _read(path, wanted)
    places = list(dict.fromkeys(curve.place for curve in curves))
    if site is not None and places != [""]:
        site = site if site in places else _place_named(site)
        if site not in places:
            raise InputError(
                f"has no site '{site}'. {suggest(site, places[:1000])}", file=str(path)
            )
        curves = [curve for curve in curves if curve.place == site]
    if wanted.imt is not None:
        imts = list(dict.fromkeys(str(curve.imt) for curve in curves))
        if wanted.imt not in imts:
            raise InputError(f"has no {wanted.imt}, only {', '.join(imts)}.", file=str(path))
        curves = [curve for curve in curves if curve.imt == wanted.imt]
    if len({(curve.place, curve.imt) for curve in curves}) < len(curves):
        raise InputError("has two curves of one measure at one site. Remove one.", file=str(path))
    return HazardFile(
        site=site, imt=wanted.imt, statistic=statistic, origin=origin, curves=tuple(curves)
    )


def _place_named(site: str) -> str:
    """Formats 'lon,lat' as GivenCurve.place does, so that trailing zeros do not matter."""
    try:
        lon, lat = map(float, site.split(","))
    except ValueError:
        return site
    return f"{lon:g},{lat:g}"


def _read(path: Path, wanted: Selection) -> tuple[list[GivenCurve], str]:
    origin = path.name if wanted.statistic == "mean" else f"{path.name}, {wanted.statistic}"
    if path.is_dir():
        exports = openquake_files(path, wanted)
        curves = [
            curve for file in exports or curve_files(path) for curve in _read(file, wanted)[0]
        ]
        return curves, f"{'OpenQuake' if exports else 'USGS nshmp-haz'} ({origin})"
    # JSON starts with a bracket, after any byte-order mark of UTF-8 or UTF-16.
    if read_bytes(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"["):
        _check_mean_is_wanted(path, wanted)
        curves, model = read_usgs_json(path)
        return curves, f"{model} ({path.name})"
    columns = [*_UNHEADED, *COLUMNS]
    table = read_table(path, columns, header_optional=True, spell_out=header_of_fractiles)
    if not table.rows:
        raise InputError("has headings but no rows. Add the curve.", file=str(path))
    if table.header_line and is_openquake(table):
        return read_openquake_csv(path, table, wanted), f"OpenQuake ({origin})"
    if table.header_line and ("imt" in table or "statistic" in table):
        return read_tidy(table, wanted), origin
    if "lon" in table and "lat" in table and len(levels_in_headings(table)) > 1:
        _check_mean_is_wanted(path, wanted)
        return read_nshmp_csv(path, table, wanted), f"USGS nshmp-haz ({path.name})"
    return [_one_curve(table, wanted)], origin


def _one_curve(table: Table, wanted: Selection) -> GivenCurve:
    if len(table.headings) > 2 and statistic_columns(table):
        return read_fractile_columns(table, wanted)
    beside = range(2, len(table.headings))
    if len(table.headings) < 2 or any(
        looks_like_number(cell) for row in table.rows for cell in row[2:]
    ):
        raise InputError(
            "is not a hazard file in a known layout. Give one of these: two columns (level in g, "
            "annual rate); a column of levels beside columns for the mean and the fractiles; a "
            "hazard_curves.csv; OpenQuake's hazard curves; a USGS download as JSON; or a "
            "curves.csv from nshmp-haz.",
            file=table.file,
        )
    statistics, headings = zip(*map(split_statistic, table.headings[:2]), strict=True)
    held = next((name for name in statistics if name not in (None, "mean")), "mean")
    if held != wanted.statistic:
        raise missing_statistic(wanted.statistic, [held], table.file)
    first, second = (
        HeadedColumn(at, headings[at] if statistics[at] else table.headings[at]) for at in (0, 1)
    )
    return read_two_columns(table, wanted, first, second, beside)


def _check_mean_is_wanted(path: Path, wanted: Selection) -> None:
    if wanted.statistic != "mean":
        raise missing_statistic(wanted.statistic, ["mean"], str(path))


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "curves" in given:
        raise InputError("give a file or curves, not both.")
    selection = {
        key: str(given[key]) for key in ("site", "imt", "statistic") if given.get(key) is not None
    }
    read = read_hazard_file(path, **selection)
    site = {"site": read.site} if "site" in selection else {}
    return {"origin": read.origin} | given | site | {"curves": read.curves}


def attach_curve(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if any(key in given for key in ("levels_g", "levels_cm_s", "annual_rates")):
        raise InputError("give a file or the curve's points, not both.")
    selection = {key: str(given[key]) for key in ("site", "imt") if given.get(key) is not None}
    read = read_hazard_file(path, **selection)
    try:
        return read.curve().model_dump(exclude_none=True) | given
    except InputError as error:
        raise InputError(str(error), file=str(path)) from None
