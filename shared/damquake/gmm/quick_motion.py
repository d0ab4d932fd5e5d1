"""Ground motion in the form that the hazard integral takes."""

from dataclasses import dataclass

from damquake.arrays import Bools, Singles


@dataclass(frozen=True)
class QuickMotion:
    """Lognormal ground motion in single precision, which rounds it by under 0.01%."""

    ln_median: Singles
    """[branch, measure, scenario]: natural logarithm of the median, in g (PGV in cm/s)."""
    sigma: Singles
    """[branch, measure, scenario]: total standard deviation of the logarithm."""
    outside_valid_range: Bools
    """[scenario]: whether any input is outside the model's valid range."""
