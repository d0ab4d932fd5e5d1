"""Five western dams on the USGS 2018 model, and a fault system of California's size.

python benchmarks/national_model.py REFERENCE, the folder of reference data
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from timing import study

IMTS = ("--imts", "PGA,SA(0.2),SA(1.0),SA(2.0)")
RUPTURES = 300_000


def large_system(sample, folder):
    """The sample's sections, with made-up ruptures of 2 to 120 of them."""
    shutil.copytree(sample, folder, copy_function=shutil.copyfile)
    path = folder / "System/sample/fault_ruptures.xml"
    sections = len(re.findall("<Section ", path.with_name("fault_sections.xml").read_text()))
    spans = [(first, first + more) for more in range(1, 120) for first in range(sections - more)]
    ruptures = (
        f'<Source><IncrementalMfd m="{6.3 + (last - first) / 60:.3f}" rate="1e-6" type="SINGLE"/>'
        f'<Geometry depth="1" dip="{60 + first % 31}" indices="{first}:{last}" '
        'rake="180" width="12"/></Source>\n'
        for first, last in spans[:RUPTURES]
    )
    path.write_text(
        path.read_text().partition("<Source>")[0] + "".join(ruptures) + "</SystemSourceSet>"
    )
    return folder


def main(reference):
    results = reference / "usgs-2018-results"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        west = (reference / "usgs-2018/Western US", "--sites", results / "west-sites.csv", *IMTS)
        (folder / "one.csv").write_text(
            "\n".join((results / "fault-system-sites.csv").read_text().split("\n")[:2])
        )
        system = (
            large_system(reference / "usgs-fault-system-sample", folder / "system"),
            "--sites",
            folder / "one.csv",
            *IMTS,
        )
        for label, arguments in (
            ("five western dams", west),
            (f"{RUPTURES:,} ruptures, one site", system),
        ):
            study(
                *arguments,
                repeats=1,
                env=os.environ | {"DAMQUAKE_CACHE": str(folder / "compiling")},
            )
            environment = os.environ | {"DAMQUAKE_CACHE": str(folder / "cache")}
            first, later = (study(*arguments, repeats=count, env=environment) for count in (1, 3))
            print(
                f"{label}: parsed {later}; "
                f"first run {first}, {first.seconds / later.seconds:.1f} times as long"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
