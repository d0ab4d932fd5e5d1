"""The one spectrum that stands for a recording's horizontal components."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.records.accelerogram import Accelerogram
from damquake.records.oscillator import PEER_STEPS_PER_PERIOD
from damquake.records.recording import SuiteComponent
from damquake.records.response_spectrum import response_spectrum, rotated_spectra


def component_spectrum(
    horizontals: Sequence[Accelerogram],
    component: SuiteComponent,
    period_s: Floats,
    damping_percent: float = 5.0,
    steps_per_period: int = PEER_STEPS_PER_PERIOD,
) -> Floats:
    """Pseudo-spectral acceleration in g, as [period], for the chosen definition of component.

    `single` takes one horizontal and the others take two. The geometric mean is sqrt(SA1 SA2) of
    the components as recorded. For RotD50 and RotD100, see `rotated_spectra`.
    """
    oscillators = (period_s, damping_percent, steps_per_period)
    if component == "single":
        (only,) = horizontals
        return response_spectrum(only, *oscillators)
    first, second = horizontals
    if component == "geometric_mean":
        first_g, second_g = (response_spectrum(record, *oscillators) for record in horizontals)
        return np.sqrt(first_g * second_g)
    rotated = rotated_spectra(first, second, *oscillators)
    return rotated.rotd50_g if component == "rotd50" else rotated.rotd100_g
