"""A hazard file in any of its layouts, told apart by their content."""

from pathlib import Path

from damquake.errors import InputError, suggest
from damquake.formats.hazard_curves.common import Selection
from damquake.formats.hazard_curves.nshmp_csv import curve_files, levels_in_headings, read_nshmp_csv
from damquake.formats.hazard_curves.tidy import COLUMNS, read_tidy
from damquake.formats.hazard_curves.two_columns import read_two_columns
from damquake.formats.hazard_curves.usgs_json import read_usgs_json
from damquake.formats.table import Column, read_table
from damquake.formats.tables.numerals import looks_like_number
from damquake.formats.text import note, read_bytes
from damquake.imt import canonical
from damquake.study.hazard_file import GivenCurve, HazardFile

# A table of bare numbers takes these as its headings, which must say nothing of units.
_UNHEADED = [Column(name, required=False) for name in ("first column", "second column")]


def read_hazard_file(
    path: Path, *, site: str | None = None, imt: str | None = None, statistic: str = "mean"
) -> HazardFile:
    """The curves of a file, or those selected. HazardFile.curve gives the one to compute with."""
    wanted = Selection(site, canonical(imt) if imt else None, statistic)
    curves, origin = _read(path, wanted)
    places = list(dict.fromkeys(each.place for each in curves))
    if site is not None and places != [""]:
        if site not in places:
            raise InputError(
                f"has no site '{site}'. {suggest(site, places[:1000])}", file=str(path)
            )
        curves = [each for each in curves if each.place == site]
    if wanted.imt is not None:
        imts = list(dict.fromkeys(str(each.imt) for each in curves))
        if wanted.imt not in imts:
            raise InputError(f"has no {wanted.imt}, only {', '.join(imts)}.", file=str(path))
        curves = [each for each in curves if each.imt == wanted.imt]
    if len({(each.place, each.imt) for each in curves}) < len(curves):
        raise InputError("has two curves of one measure at one site. Remove one.", file=str(path))
    return HazardFile(
        site=site, imt=wanted.imt, statistic=statistic, origin=origin, curves=tuple(curves)
    )


def _read(path: Path, wanted: Selection) -> tuple[list[GivenCurve], str]:
    if path.is_dir():
        curves = [each for file in curve_files(path) for each in _read(file, wanted)[0]]
        return curves, f"USGS nshmp-haz ({path.name})"
    # Past any byte-order mark, in UTF-8 or UTF-16.
    if read_bytes(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"["):
        _check_mean_is_wanted(path, wanted)
        curves, model = read_usgs_json(path)
        return curves, f"{model} ({path.name})"
    table = read_table(path, [*_UNHEADED, *COLUMNS], header_optional=True)
    if not table.rows:
        raise InputError("has headings and no rows. Add the curve.", file=str(path))
    if "imt" in table or "statistic" in table:
        origin = path.name if wanted.statistic == "mean" else f"{path.name}, {wanted.statistic}"
        return read_tidy(table, wanted), origin
    _check_mean_is_wanted(path, wanted)
    if "lon" in table and "lat" in table and len(levels_in_headings(table)) > 1:
        return read_nshmp_csv(path, table, wanted), f"USGS nshmp-haz ({path.name})"
    beside = [cell for row in table.rows for cell in row[2:] if cell]
    if len(table.headings) < 2 or any(map(looks_like_number, beside)):
        raise InputError(
            "is no hazard file. Give two columns (level in g, annual rate), a hazard_curves.csv, "
            "a USGS download as JSON, or a curves.csv of nshmp-haz.",
            file=str(path),
        )
    if beside:
        note(f"The text beside the two columns of {path.name} was not read: '{beside[0][:40]}'.")
    return [read_two_columns(table, wanted)], path.name


def _check_mean_is_wanted(path: Path, wanted: Selection) -> None:
    if wanted.statistic != "mean":
        message = f"has no statistic '{wanted.statistic}': only a hazard_curves.csv has several."
        raise InputError(message, file=str(path))
