"""Records what this version promises: python -m tools.record_release

Run it once, at a release. It rewrites the folder of `damquake.__version__` under
tests/compatibility/releases, and no other.
"""

import json
import lzma
import os
import shutil
import sys
import tempfile
from pathlib import Path

import damquake
from damquake_services import Client
from tests.compatibility.numbers import HEADLINE_TABLES, computed_tables
from tests.compatibility.promises import broken, promises
from tests.compatibility.record import HERE, RELEASES, recorded_in, run_small_studies
from tests.formats.usgs import small_model

EXAMPLES = HERE.parents[1] / "examples"


def write_release(release):
    studies = shutil.copytree(HERE / "studies", release / "studies")
    for example in filter(Path.is_file, EXAMPLES.iterdir()):
        shutil.copy(example, studies)
    faults = small_model.faults(small_model.fault("Fault", small_model.single()))
    small_model.write(studies / "small-model", {"Fault/faults.xml": faults})
    for study in studies.glob("*.yaml"):
        Client().check(study)
    lines = promises(run_small_studies(studies, release / "results"), abridged=True)
    (release / "promises.txt").write_text("\n".join([*sorted(lines), ""]), encoding="utf-8")
    record_headline_tables(release, release.parent / "computed")


def main():
    release = RELEASES / damquake.__version__
    with tempfile.TemporaryDirectory() as scratch:  # A failure leaves the earlier record.
        os.environ["DAMQUAKE_CACHE"] = str(Path(scratch) / "cache")
        try:
            write_release(new := Path(scratch) / "release")
        except damquake.InputError as error:
            mistakes = str(error).replace(f"{new / 'studies'}{os.sep}", "")
            sys.exit(f"{mistakes}\nMend that study, in {HERE / 'studies'} or {EXAMPLES}.")
        if release.exists():
            print(*broken(recorded_in(release), recorded_in(new)), sep="\n")
            shutil.rmtree(release)
        shutil.copytree(new, release)
    print(f"Recorded {len(recorded_in(release)):,} promises in {release}")


if __name__ == "__main__":
    main()


def record_headline_tables(release, scratch):
    """For the studies whose whole results the release does not keep."""
    (release / "numbers").mkdir()
    for study in sorted((release / "studies").glob("*.yaml")):
        if not (release / "results" / study.stem).exists():
            tables = computed_tables(study, scratch / study.stem, HEADLINE_TABLES)
            if tables:
                path = release / "numbers" / f"{study.stem}.json.xz"
                path.write_bytes(lzma.compress(json.dumps(tables).encode()))
