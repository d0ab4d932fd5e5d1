"""The whole East Bay example, report included, beside OpenQuake's curves for one site.

python benchmarks/east_bay.py [--oq path/to/oq]
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from hazard import openquake, warm_up
from timing import study

HERE = Path(__file__).parent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--oq", help="OpenQuake's oq command; without it, only damquake is timed")
    oq = parser.parse_args().oq
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        example = HERE.resolve().parent / "examples/east-bay.yaml"
        ours = study(example, report=True)
        print(f"East Bay example: damquake {ours}", flush=True)
        if oq:
            site = shutil.copytree(HERE / "bay", folder / "bay") / "site.ini"
            warm_up(oq, site)
            theirs = openquake(oq, site)
            print(f"bay/site.ini: OpenQuake {theirs}; ratio {ours.seconds / theirs.seconds:.3f}")


if __name__ == "__main__":
    main()
