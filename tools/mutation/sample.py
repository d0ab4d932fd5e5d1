"""Which mutants are tried: all of those in the files of published formulas, and a sample."""

import random
from pathlib import Path

from tools.mutation.mutants import Mutant, is_compiled, mutants_of

PUBLISHED_FORMULAS = (
    "sources/scaling.py",
    "sources/recurrence.py",
    "analyses/catalogues/conversion.py",
    "analyses/catalogues/declustering.py",
    "analyses/catalogues/weichert.py",
    "analyses/fault_displacement/surface_rupture.py",
    "analyses/fault_displacement/offsets.py",
    "analyses/standard_spectra/spectrum.py",
    "analyses/scenario_spectra/epsilon_correlation.py",
    "analyses/site_response/randomisation.py",
    "analyses/scenario_spectra/conditional.py",
    "analyses/deterministic/spectra.py",
    "analyses/simulation/point_source.py",
    "analyses/simulation/stochastic_records.py",
    "records/sliding_block.py",
    "records/measures.py",
    "analyses/risk/numerics/displacement.py",
    "analyses/risk/numerics/hadjian.py",
    "analyses/risk/numerics/combination.py",
    "gmm/vertical.py",
)
_PACKAGES = ("geometry", "sources", "gmm", "hazard", "records", "model", "analyses")
# These hold keys, files and the report, and no numerics.
_NOT_NUMERICS = frozenset(
    {"schema", "results", "inputs", "tables", "chapter", "chapter_parts", "figures", "keys"}
)
_SHARE = 0.10
# GMMs are pinned by their fingerprints, and a compiled loop takes seconds to compile again.
_SHARE_OF_GMMS_AND_COMPILED_LOOPS = 0.03


def drawn_mutants(library: Path, seed: int) -> list[Mutant]:
    """The draw of a mutant depends on the seed and its own name, and not on the other mutants."""
    paths = [library / name for name in PUBLISHED_FORMULAS]
    paths += [path for package in _PACKAGES for path in sorted((library / package).rglob("*.py"))]
    paths = [path for path in paths if _NOT_NUMERICS.isdisjoint({path.stem, path.parent.name})]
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
