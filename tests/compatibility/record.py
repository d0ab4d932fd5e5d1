"""Where the record of each release is kept, and how its small studies are run."""

from pathlib import Path

import damquake
from damquake_services import Client

HERE = Path(__file__).parent
RELEASES = HERE / "releases"


def run_small_studies(studies, out):
    """Between them they have every section. Returns the results, by their folder."""
    ran = {out / path.stem: Client().run(path) for path in sorted(studies.glob("small-*.yaml"))}
    for folder, results in ran.items():
        damquake.write_results(results, folder, report=False)
    return ran


def recorded_in(release):
    return set((release / "promises.txt").read_text(encoding="utf-8").splitlines())
