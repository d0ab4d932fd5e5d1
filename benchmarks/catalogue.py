"""Declustering and Weichert's fit, beside OpenQuake's toolkit, in CPU seconds.

    DAMQUAKE_OPENQUAKE_PYTHON=... [DAMQUAKE_REFERENCE=...] python benchmarks/catalogue.py

The catalogue is ComCat's 65,000 Californian events; without the reference folder, a synthetic one.
"""

import os
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from damquake.analyses.catalogues.schema import CatalogueSection, SmoothingKernel
from damquake.analyses.catalogues.source import analyse_catalogue
from tests.analyses.catalogues.openquake_toolkit import toolkit
from tests.analyses.catalogues.real import peer_job, real_section
from tests.analyses.catalogues.synthetic import catalogue, section


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def main():
    if folder := os.environ.get("DAMQUAKE_REFERENCE"):
        given, seconds = timed(real_section, Path(folder), "ComCat, M 2.5+")
        print(f"reading the files: {seconds:.2f} s")
    else:
        given = CatalogueSection.model_validate(section(catalogue(1, a=5.8, side_km=5000)[0]))
    (_, ours, _), seconds = timed(analyse_catalogue, given)
    events = ours.earthquakes
    print(
        f"{len(events.mag):,} events cleaned, declustered and fitted: {seconds:.2f} s, "
        f"{events.mainshock.sum():,} mainshocks, b {ours.fit.b:.3f}"
    )
    kernels = tuple(SmoothingKernel(type=kind, weight=0.5) for kind in ("fixed", "adaptive"))
    smooth = given.model_copy(update={"smoothing": kernels, "spacing_km": 5 if folder else 20})
    (_, gridded, _), whole = timed(analyse_catalogue, smooth)
    print(f"the same, and smoothed twice onto {len(gridded.cell_lon):,} cells: {whole:.2f} s")
    if python := os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON"):
        (peer,) = toolkit(python, [peer_job(given)])
        print(
            f"OpenQuake's toolkit, declustered and fitted: {peer['seconds']:.2f} s, "
            f"{peer['mainshocks']:,} mainshocks, b {peer['b']:.3f}\n"
            f"damquake is {peer['seconds'] / seconds:.1f} times as fast"
        )


if __name__ == "__main__":
    main()
