"""The accelerograms that the record commands read and write."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from damquake.errors import InputError
from damquake.notices import Notice, gravest_first

if TYPE_CHECKING:
    from damquake.records.accelerogram import Accelerogram


def read_records(
    file: Path,
    units: str | None,
    dt_s: float | None,
    channel: int | None,
    pair: Path | None = None,
    pair_channel: int | None = None,
) -> "list[Accelerogram]":
    from damquake.formats.records.reader import read_record

    records = [read_record(file, units=units, dt_s=dt_s, channel=channel)]
    if pair is not None or pair_channel is not None:
        records.append(read_record(pair or file, units=units, dt_s=dt_s, channel=pair_channel))
        if records[0].acceleration_g.tolist() == records[1].acceleration_g.tolist():
            message = "both horizontals are the same accelerogram. Give the other one."
            raise InputError(message, key="--pair" if pair else "--pair-channel")
    return records


def print_notices(notices: Iterable[Notice]) -> None:
    for notice in gravest_first(notices):
        print(f"warning: {notice.message}", file=sys.stderr)


def check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    taken = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in taken or path.is_dir():
            raise InputError(
                "is in use already as an input, an output or a folder. Write to another file.",
                file=str(path),
            )
        taken.add(path.resolve())


def write_record(path: Path, record: "Accelerogram") -> None:
    from damquake.formats.records.writers import at2_text, two_column_text

    suffix = path.suffix.lower()
    text = (
        at2_text(record)
        if suffix == ".at2"
        else two_column_text(record, "," if suffix == ".csv" else " ")
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
