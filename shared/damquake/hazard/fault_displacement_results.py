"""Results of the study's fault_displacement section."""

from dataclasses import dataclass

from damquake.arrays import Floats


@dataclass(frozen=True)
class FaultDisplacementResults:
    """Displacement where a fault crosses the dam."""

    sites: tuple[str, ...]
    """Site names."""
    displacement_m: Floats
    """Rising levels of displacement."""
    mean: Floats
    """[site, level]: annual rates of exceedance."""
    end_branches: Floats
    """[site, end branch, level]: the enumerated or sampled curves of the logic tree."""
    end_branch_weights: tuple[float, ...]
    """Weights of end_branches."""
