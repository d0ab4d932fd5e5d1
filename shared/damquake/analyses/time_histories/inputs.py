"""The files that a time_histories section names: a library of recordings, and targets."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from damquake.analyses.time_histories.library import LibraryRecording
from damquake.errors import InputError
from damquake.formats.records.library_table import FILE_COLUMNS, LibraryRow, read_library_table
from damquake.formats.records.reader import read_record
from damquake.formats.records.target_table import read_target
from damquake.schema.validation import validated

_METADATA = ("earthquake", "station", "mag", "rrup_km", "vs30", "lowest_usable_hz")


def attach_library(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Reads the library's table and its accelerograms into the section, under `recordings`."""
    rows = read_library_table(path)
    folder = path.parent / str(given.get("folder") or "")
    if not folder.is_dir():
        raise InputError(
            f"the library's folder, {folder}, does not exist. Correct it.", key="folder"
        )
    dt_s = given.get("dt_s")
    if dt_s is not None and not isinstance(dt_s, int | float):
        raise InputError(f"'{dt_s}' is not a time step. Give it in seconds.", key="dt_s")
    files = _Files(folder)
    recordings: dict[str, LibraryRecording] = {}
    for row in rows:
        recording = _recording(row, files, given, path)
        if recording.name in recordings:
            message = f"two recordings are named {recording.name}. Rename or remove one."
            raise InputError(message, file=str(path), line=row.line)
        recordings[recording.name] = recording
    return given | {"recordings": [*recordings.values(), *given.get("recordings", ())]}


class _Files:
    """Finds the files that a table names, in any letter case and with either kind of slash.

    It also tries the name that PEER's downloads give a file, which starts with the record number.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._by_name: dict[str, list[Path]] | None = None

    def find(self, named: str, rsn: str) -> Path | None:
        relative = PurePosixPath(named.replace("\\", "/"))
        if (self._folder / relative).is_file():
            return self._folder / relative
        if self._by_name is None:
            self._by_name = defaultdict(list)
            for path in sorted(self._folder.rglob("*")):
                self._by_name[path.name.lower()].append(path)
        # A station's file can have the same name for several earthquakes, so the folder has to
        # match too.
        for parts in (relative.parts, (f"RSN{rsn}_{'_'.join(relative.parts)}",)):
            ending = "/" + "/".join(parts).lower()
            named_so = self._by_name.get(parts[-1].lower(), ())
            found = [path for path in named_so if path.as_posix().lower().endswith(ending)]
            if len(found) > 1:
                raise InputError(
                    f"{named} could be {found[0]} or {found[1]}. Name its folder too.",
                    file=str(self._folder),
                )
            if found:
                return found[0]
        return None


def _recording(
    row: LibraryRow, files: _Files, given: dict[str, Any], table: Path
) -> LibraryRecording:
    known = row.known
    number = known.get("name", "")
    name = f"RSN{number}" if number.isdecimal() else number
    fields = {key: known[key] for key in _METADATA if key in known}
    first_file = known.get("file_h1", f"line {row.line}")
    fields["name"] = name or first_file.replace("\\", "/").removesuffix(".AT2")
    if "earthquake" in known and known.get("year", "") not in known["earthquake"]:
        fields["earthquake"] += f" {known['year']}"
    missing = []
    for column in FILE_COLUMNS:
        if column not in known:
            continue
        named, channel = known[column], None
        if match := re.fullmatch(r"(.+)#(\d+)", named):
            named, channel = match[1], int(match[2])
        if (path := files.find(named, number)) is None:
            missing.append(named)
            continue
        units = known.get("units", given.get("units"))
        record = read_record(
            path,
            units=None if units is None else str(units),
            dt_s=known.get("dt_s", given.get("dt_s")),
            channel=channel,
            file_wins=True,
        )
        fields[column.removeprefix("file_")] = {
            "name": record.name,
            "description": record.description,
            "dt_s": record.dt_s,
            "acceleration_g": record.acceleration_g,
            "start_s": record.start_s,
            "start_date": record.start_date,
        }
    try:
        return validated(LibraryRecording, fields | {"missing_files": missing})
    except InputError as error:
        placed = (replace(problem, file=str(table), line=row.line) for problem in error.problems)
        raise InputError(placed) from None


def attach_target(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Reads a target spectrum into the section. It is named after its file unless it has a name."""
    if "period_s" in given or "sa_g" in given:
        raise InputError(
            "give the spectrum in the study or in this file, not both.", file=str(path)
        )
    period_s, sa_g = read_target(path)
    return {"name": path.stem} | given | {"period_s": period_s.tolist(), "sa_g": sa_g.tolist()}
