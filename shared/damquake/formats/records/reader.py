"""Reads an accelerogram in any supported format, which is recognised from the content."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records.columns import read_columns
from damquake.formats.records.esm import is_esm, read_esm
from damquake.formats.records.fields import G_PER_UNIT, Channel, stated_units
from damquake.formats.records.knet import is_knet, read_knet
from damquake.formats.records.peer import is_at2, read_at2
from damquake.formats.records.smc import is_smc, read_smc
from damquake.formats.records.volume2 import is_cosmos, is_csmip, read_cosmos, read_csmip
from damquake.formats.text import read_text
from damquake.records.accelerogram import Accelerogram

_FORMATS = (
    (is_cosmos, read_cosmos),
    (is_csmip, read_csmip),
    (is_smc, read_smc),
    (is_esm, read_esm),
    (is_knet, read_knet),
    (is_at2, read_at2),
)
# A longer step or a higher peak than these is taken as a wrong unit. Both are judgements.
_LONGEST_STEP_S = 0.1
_GREATEST_PEAK_G = 20.0


def read_channels(
    path: Path, *, units: str | None = None, dt_s: float | None = None, file_wins: bool = False
) -> list[Accelerogram]:
    """Reads every channel of the file, in g.

    `units` and `dt_s` are used if the file does not state them. If it states different ones, that
    is an error, unless `file_wins` is set, as it is for a library of mixed formats.
    """
    if path.suffix.lower() in (".xls", ".xlsx"):
        raise InputError("is a workbook. Save the accelerogram as CSV.", file=str(path))
    lines = read_text(path).replace("\x1a", "").replace("\u2212", "-").split("\n")
    try:
        read = next((read for fits, read in _FORMATS if fits(lines)), read_columns)
        channels = read(lines)
        records = []
        for channel in channels:
            name = f"{path.name} {channel.label}" if len(channels) > 1 else path.name
            records.append(_completed(channel, name, units, dt_s, file_wins))
    except InputError as error:
        raise InputError([replace(problem, file=str(path)) for problem in error.problems]) from None
    return records


def read_record(
    path: Path,
    *,
    units: str | None = None,
    dt_s: float | None = None,
    channel: int | None = None,
    file_wins: bool = False,
) -> Accelerogram:
    """Reads one channel. `channel` counts from 1, and is required if the file has several."""
    records = read_channels(path, units=units, dt_s=dt_s, file_wins=file_wins)
    if channel is None and len(records) == 1:
        return records[0]
    if channel is None or not 1 <= channel <= len(records):
        listed = ", ".join(
            f"{number} ({record.name.removeprefix(path.name).strip() or 'the only one'})"
            for number, record in enumerate(records, 1)
        )
        raise InputError(
            f"has these channels: {listed}. Choose one with --channel, or in a library's table "
            f"as {path.name}#1.",
            file=str(path),
        )
    return records[channel - 1]


def _completed(
    channel: Channel, name: str, units: str | None, dt_s: float | None, file_wins: bool
) -> Accelerogram:
    units = None if units is None else stated_units(units)
    if not file_wins:
        if units and channel.units and units != channel.units:
            raise InputError(f"states its unit as {channel.units}, not {units}. Leave out --units.")
        if dt_s is not None and channel.dt_s and not math.isclose(dt_s, channel.dt_s, rel_tol=1e-4):
            raise InputError(f"states a step of {channel.dt_s:g} s, not {dt_s:g}. Leave out --dt.")
    units, dt_s = channel.units or units, dt_s if channel.dt_s is None else channel.dt_s
    if units is None or dt_s is None:
        needs = [
            *([f"no unit: give --units ({', '.join(G_PER_UNIT)})"] if units is None else []),
            *(["no time step: give --dt in seconds"] if dt_s is None else []),
        ]
        raise InputError(
            f"states {'; and '.join(needs)}. In a library, the keys are units and dt_s."
        )
    if dt_s > _LONGEST_STEP_S:
        raise InputError(
            f"a step of {dt_s:g} s is too long for an accelerogram (at most {_LONGEST_STEP_S} s). "
            "Give time in seconds."
        )
    start_s, start_date = channel.start or (None, "")
    acceleration_g = channel.values * G_PER_UNIT[units]
    record = Accelerogram(name, dt_s, acceleration_g, channel.description, start_s, start_date)
    if (peak_g := np.abs(record.acceleration_g).max()) > _GREATEST_PEAK_G:
        raise InputError(
            f"when it is read in {units}, its peak is {peak_g:.4g} g, which is implausible. Check "
            "the unit."
        )
    return record


def record_of_samples(name: str, acceleration_g: Floats, dt_s: float) -> Accelerogram:
    """Samples that did not come from a file get the same checks of their step and their peak."""
    return _completed(Channel(acceleration_g, "g", dt_s), name, None, None, file_wins=False)
