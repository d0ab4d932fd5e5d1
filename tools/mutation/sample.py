"""Which mutants are tried: all of those in the files of published formulas, and a sample."""

import random
from pathlib import Path

from tools.mutation.mutants import Mutant, is_compiled, mutants_of

PUBLISHED_FORMULAS = (
    "sources/scaling.py",
    "sources/recurrence.py",
    "sources/seismicity/conversion.py",
    "sources/seismicity/declustering.py",
    "sources/seismicity/weichert.py",
    "hazard/surface_rupture.py",
    "hazard/fault_offsets.py",
    "spectra/standard_spectrum.py",
    "spectra/epsilon_correlation.py",
    "spectra/soil_randomisation.py",
    "spectra/conditional.py",
    "spectra/deterministic.py",
    "records/point_source.py",
    "records/stochastic_records.py",
    "records/sliding_block.py",
    "records/measures.py",
    "risk/displacement.py",
    "risk/hadjian.py",
    "risk/combination.py",
    "gmm/vertical.py",
)
_PACKAGES = ("geometry", "sources", "gmm", "hazard", "spectra", "records", "risk")
# The other files of study/ are its schema.
_COMPUTING_FILES_OF_STUDY = (
    *("branching", "catalogue_checks", "catalogue_cleaning", "catalogue_source"),
    *("composite_sources", "fault_crossings", "fault_file_sources", "mapped_fault"),
    *("model_selection", "plain_faults", "profile_response", "risk_hazard", "risk_model"),
    *("rock_motions", "soil_columns", "source_approaches", "source_branches"),
    *("source_earthquakes", "source_geometry", "source_model", "source_rates"),
)
_SHARE = 0.10
# GMMs are pinned by their fingerprints, and a compiled loop takes seconds to compile again.
_SHARE_OF_GMMS_AND_COMPILED_LOOPS = 0.03


def drawn_mutants(library: Path, seed: int) -> list[Mutant]:
    """The draw of a mutant depends on the seed and its own name, and not on the other mutants."""
    paths = [library / name for name in PUBLISHED_FORMULAS]
    paths += [path for package in _PACKAGES for path in sorted((library / package).rglob("*.py"))]
    paths += [library / "study" / f"{name}.py" for name in _COMPUTING_FILES_OF_STUDY]
    drawn = []
    for path in dict.fromkeys(paths):
        label = path.relative_to(library).as_posix()
        for mutant in mutants_of(path, label):
            is_light = label.startswith("gmm/") or is_compiled(mutant.top)
            share = _SHARE_OF_GMMS_AND_COMPILED_LOOPS if is_light else _SHARE
            if (
                label in PUBLISHED_FORMULAS
                or random.Random(f"{seed} {mutant.name}").random() < share
            ):
                drawn.append(mutant)
    return drawn
