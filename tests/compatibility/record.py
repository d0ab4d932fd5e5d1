"""Records what this version promises: python -m tests.compatibility.record

Run it once, at a release. It rewrites the folder of `damquake.__version__`, and no other.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import damquake
from damquake_services import Client
from tests.compatibility.numbers import record_headline_tables
from tests.compatibility.promises import broken, promises
from tests.usgs import small_model

HERE = Path(__file__).parent
RELEASES = HERE / "releases"
EXAMPLES = HERE.parents[1] / "examples"


def run_small_studies(studies, out):
    """Between them they have every section. Returns the results, by their folder."""
    ran = {out / path.stem: Client().run(path) for path in sorted(studies.glob("small-*.yaml"))}
    for folder, results in ran.items():
        damquake.write_results(results, folder, report=False)
    return ran


def recorded_in(release):
    return set((release / "promises.txt").read_text(encoding="utf-8").splitlines())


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
