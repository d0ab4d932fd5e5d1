"""The PEER records of the reference folder, PEER's own spectra of them, and targets to match."""

import csv
import gzip
import json
import re

import numpy as np

from damquake.formats.records.reader import read_record

TARGET_PERIODS_S = np.array(
    [0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4]
)
# Typical of rock near a large fault: a broad UHS, and a CMS that touches it at 1 s.
TARGETS_G = {
    "UHS": np.array([0.74, 0.98, 1.2, 1.46, 1.5, 1.42, 1.31,
                     1.12, 0.97, 0.69, 0.52, 0.32, 0.225, 0.135, 0.09]),
    "CMS": np.array([0.41, 0.49, 0.57, 0.72, 0.82, 0.85, 0.86,
                     0.83, 0.78, 0.63, 0.52, 0.29, 0.19, 0.1, 0.062]),
}  # fmt: skip


def _rows(path):
    with path.open(encoding="utf-8", errors="replace") as file:
        return list(csv.DictReader(file))


def large_earthquakes(peer):
    """The horizontal files of each recording with M of 6.5 or more."""
    rows = _rows(peer / "metadata.csv") + _rows(peer / "metadata-old-header.csv")
    return [
        [peer / row[key] for key in ("file_h1", "file_h2") if row.get(key)]
        for row in rows
        if row["M"] and float(row["M"]) >= 6.5
    ]


def published_spectra(peer):
    """(source, records, damping in percent, periods, PSA in g); a pair's spectrum is RotD50."""
    files = {path.name: path for path in (peer / "new-header").iterdir()}
    seen = set()
    for report in sorted(peer.glob("search-results/*/_SearchResults.csv")):
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(report.read_text().splitlines(), skipinitialspace=True)
        ]
        names = {row[2]: row[19:21] for row in rows if len(row) > 20 and row[19].endswith(".AT2")}
        start = next(at for at, row in enumerate(rows) if row and "Unscaled" in row[0]) + 1
        table = [row for row in rows[start + 1 :] if row and re.fullmatch(r"[\d.]+", row[0])]
        table = [row for row in table if float(row[0]) <= 10]
        for column, heading in enumerate(rows[start]):
            if found := re.match(r"RSN-(\d+) Horizontal-(\d)", heading):
                name = names[found[1]][int(found[2]) - 1]
                if name in files and name not in seen:
                    seen.add(name)
                    values = np.array([[float(row[0]), float(row[column])] for row in table])
                    yield "search reports", [read_record(files[name])], 5, *values.T
    for entry in json.loads(gzip.decompress((peer / "pyrotd/peer_nga_west2.json.gz").read_bytes())):
        pair = [read_record(peer / "pyrotd" / name) for name in entry["fnames"]]
        periods = np.array(entry["period"])
        for spectra in entry["spectra"]:
            for key, records in (("h1", pair[:1]), ("h2", pair[1:]), ("rotd50", pair)):
                if key in spectra:
                    values = np.array(spectra[key])[periods <= 10]
                    yield (
                        "Chino Hills",
                        records,
                        100 * spectra["damping"],
                        periods[periods <= 10],
                        values,
                    )
    pairs = {row["RSN"]: row for row in _rows(peer / "metadata.csv") if row["file_h2"]}
    for flatfile in sorted(peer.glob("flatfiles/*.csv")):
        for row in _rows(flatfile):
            if known := pairs.pop(next(iter(row.values())), None):
                found = [(re.fullmatch(r"T([\d.]+)S", key), value) for key, value in row.items()]
                values = np.array([[float(key[1]), float(value)] for key, value in found if key])
                pair = [read_record(peer / known[key]) for key in ("file_h1", "file_h2")]
                yield "flatfiles", pair, 5, *values[values[:, 0] <= 10].T
