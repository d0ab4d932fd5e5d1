"""The nodes of a grid, in its XML file or in a CSV file beside it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.text import read_text
from damquake.formats.usgs.files import source_files
from damquake.formats.usgs.mfds import gr_mags, listed, taper, with_defaults
from damquake.formats.xml import Element

MECHANISMS = {"STRIKE_SLIP": (0.0, 90.0), "REVERSE": (90.0, 50.0), "NORMAL": (-90.0, 50.0)}
"""The rake and the dip of each mechanism, in degrees."""
_SCALES = ("a", "rate")


@dataclass(frozen=True)
class Nodes:
    """Nodes whose distributions differ only in scale."""

    kind: str
    lon: Floats
    lat: Floats
    mags: Floats
    rates: Floats
    """Annual rates, shaped [node, magnitude]."""
    mechanisms: tuple[float, ...] | None = None
    """Their own shares of MECHANISMS, if they have them."""


def mechanism_shares(element: Element) -> tuple[float, ...]:
    try:
        pairs = (
            pair.split(":") for pair in element.attribute("focalMechMap").strip("[]").split(",")
        )
        shares = {name.strip(): float(share) for name, share in pairs}
    except ValueError:
        shares = {}
    if (
        shares.keys() != MECHANISMS.keys()
        or not abs(sum(shares.values()) - 1) < 0.005
        or min(shares.values()) < 0
    ):
        element.fail(
            "focalMechMap must give STRIKE_SLIP, REVERSE and NORMAL shares that add up to 1."
        )
    return tuple(shares[name] for name in MECHANISMS)


def read_nodes(nodes: Element, defaults: list[Element], rate_folder: Path) -> Iterator[Nodes]:
    nodes.allow(("Node",), ("path",))
    if "path" in nodes.attributes:
        if nodes.children:
            nodes.fail("has both a path and nodes of its own. Keep one.")
        path = rate_folder / nodes.attribute("path")
        # A change to any other file would not be noticed, and the cached model would be stale.
        if path.exists() and not any(map(path.samefile, source_files(rate_folder))):
            nodes.fail("path must name a .csv file within Grid/sources. Move or rename the file.")
        groups = _csv_groups(path)
    else:
        groups = _xml_groups(nodes)
    for model, (lon, lat, scale) in groups:
        parts = [_unit_rates(mfd) for mfd in with_defaults(model, defaults)]
        mags, column = np.unique(
            np.round(np.concatenate([mags for mags, _ in parts]), 5), return_inverse=True
        )
        rates = np.bincount(column, np.concatenate([rates for _, rates in parts]), len(mags))
        own = mechanism_shares(model) if "focalMechMap" in model.attributes else None
        yield Nodes(model.attribute("type"), lon, lat, mags, np.outer(scale, rates), own)


def _unit_rates(mfd: Element) -> tuple[Floats, Floats]:
    kind, weight = mfd.attribute("type"), mfd.number("weight")
    if kind == "INCR":
        return listed(mfd)
    if kind == "SINGLE":
        return np.array([mfd.number("m")]), np.array([weight * mfd.number("rate")])
    # On a grid, a is the rate in a bin at magnitude zero, not its logarithm.
    mags, b = gr_mags(mfd), mfd.number("b")
    rates = weight * mfd.number("a") * 10 ** (-b * mags)
    if kind == "GR_TAPER":
        rates *= taper(mags, mfd.number("dMag"), b, mfd.number("cMag"))
    return mags, rates


def _xml_groups(nodes: Element) -> Iterator[tuple[Element, Floats]]:
    """Groups the nodes that differ only in place and scale.

    For each group it yields a model node with a scale of 1, and an array whose three rows are the
    nodes' lon, lat and scale.
    """
    groups = defaultdict(list)
    for node in nodes.children:
        scale = next((key for key in _SCALES if key in node.attributes), None)
        kind = node.attributes | ({scale: "1"} if scale else {})
        lon, lat, _ = node.point(3)
        groups[tuple(kind.items())].append(
            (lon, lat, node.number(scale) if scale else 1.0, node.line)
        )
    for attributes, rows in groups.items():
        yield Element("Node", dict(attributes), nodes.path, rows[0][3]), np.array(rows).T[:3]


def _csv_groups(path: Path) -> Iterator[tuple[Element, Floats]]:
    header, *lines = read_text(path).split("\n")
    keys = [key.strip() for key in header.split(",")]
    scale = next((key for key in _SCALES if key in keys), None)
    if not {"lon", "lat", "type"} <= set(keys) or scale is None:
        raise InputError("needs the columns lon, lat, type, and a or rate.", file=str(path), line=1)
    numeric = [keys.index(key) for key in ("lon", "lat", scale)]
    numbers = [number for number, line in enumerate(lines, 2) if line.strip() and line[0] != "#"]
    if not numbers:
        return
    layout = [(str(index), "f8" if index in numeric else "U24") for index in range(len(keys))]
    try:
        rows = np.loadtxt([lines[n - 2] for n in numbers], layout, delimiter=",", ndmin=1)
        values = np.array([rows[str(index)] for index in numeric])
        if not np.isfinite(values).all():
            raise ValueError
    except ValueError:
        bad = next((n for n in numbers if not _is_row(lines[n - 2], len(keys), numeric)), 0)
        raise InputError(f"needs a value for each of {header}.", file=str(path), line=bad) from None
    others = {key: rows[str(index)] for index, key in enumerate(keys) if index not in numeric}
    left = np.arange(len(rows))
    while len(left):
        first = left[0]
        same = np.all([column[left] == column[first] for column in others.values()], axis=0)
        attributes = {key: str(column[first]) for key, column in others.items()}
        yield (
            Element("Node", attributes | {scale: "1"}, path, numbers[first]),
            values[:, left[same]],
        )
        left = left[~same]


def _is_row(line: str, count: int, numeric: list[int]) -> bool:
    cells = line.split(",")
    try:
        return len(cells) == count and all(np.isfinite(float(cells[index])) for index in numeric)
    except ValueError:
        return False
