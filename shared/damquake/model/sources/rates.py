"""The magnitudes and annual rates of one branch of a recurrence."""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.recurrence import DEFAULT_MIN_MAG, Recurrence
from damquake.schema.uncertain import name, number
from damquake.sources.recurrence import (
    CHARACTERISTIC_HALF_WIDTH,
    Characteristic,
    Magnitudes,
    Tabulated,
    TruncatedExponential,
    TruncatedNormal,
    moment_rate_dyne_cm,
)
from damquake.sources.scaling import MAGNITUDE_FROM_SIZE

Surface = FaultSurface | CellSurface


def characteristic_mag(
    recurrence: Recurrence, surface: Surface | None, rake: float
) -> float | None:
    """The mean characteristic magnitude, given or from the fault's size; None if there is none."""
    offset = number(recurrence.mag_offset or 0.0)
    if recurrence.mag_from is None:
        return None if recurrence.char_mag is None else number(recurrence.char_mag) + offset
    relation = MAGNITUDE_FROM_SIZE[name(recurrence.mag_from)]
    owner = recurrence if relation.size == "displacement_m" else surface
    return relation.function(math.log10(getattr(owner, relation.size)), rake) + offset


def distribution(recurrence: Recurrence, surface: Surface | None, rake: float) -> Magnitudes:
    """The shape of a recurrence's magnitude distribution, before it is scaled to a rate."""
    if recurrence.type == "tabulated":
        mags = np.array(recurrence.mags)
        counts = recurrence.annual_rates or recurrence.relative_rates or np.ones(len(mags))
        return Tabulated(mags, np.array(counts))
    char_mag = characteristic_mag(recurrence, surface, rake)

    def max_mag(above_char_mag: float) -> float:
        if recurrence.max_mag is None:
            return number(char_mag) + above_char_mag
        return number(recurrence.max_mag) + number(recurrence.mag_offset or 0.0)

    if recurrence.type == "exponential":
        return TruncatedExponential(number(recurrence.b), max_mag(CHARACTERISTIC_HALF_WIDTH))
    if recurrence.type == "characteristic":
        return Characteristic(number(recurrence.b), number(char_mag))
    if recurrence.type == "truncated_normal":
        sigma = number(recurrence.mag_sigma)
        return TruncatedNormal(number(char_mag), sigma, max_mag(2 * sigma))
    return Tabulated(np.array([char_mag]), np.ones(1))


def magnitude_rates(
    recurrence: Recurrence, surface: Surface | None, rake: float, refinement: int = 1
) -> tuple[Floats, Floats]:
    """The magnitude of each bin, and its annual rate.

    The distribution is scaled to whichever rate the recurrence gives. A slip rate S on a fault of
    area A is balanced by the moment of the earthquakes from `moment_from_mag` up:

        mu A S = N * integral of f(m) 10^(1.5 m + 16.05) dm,  with mu = 3e11 dyne/cm2

    Here f is the density of magnitude and N the annual rate. `rake` is in degrees.
    """
    magnitudes = distribution(recurrence, surface, rake)
    min_mag = recurrence.min_mag
    if min_mag is None:
        min_mag = 0.0 if isinstance(magnitudes, Tabulated) else DEFAULT_MIN_MAG
    mags, counts = magnitudes.bins(min_mag, recurrence.mag_step / refinement)
    if not len(mags):
        raise InputError(f"a branch has no earthquake above min_mag {min_mag:g}. Lower min_mag.")
    if recurrence.annual_rates is None and not counts.any():
        raise InputError("every relative rate is zero. Give at least one magnitude a rate.")

    if recurrence.annual_rates is not None:
        scale = 1.0
    elif recurrence.annual_rate is not None:
        scale = number(recurrence.annual_rate) / counts.sum()
    elif recurrence.recurrence_interval_yr is not None:
        recurring = counts.sum()
        if isinstance(magnitudes, Characteristic):
            recurring = magnitudes.characteristic_count
        scale = 1 / (number(recurrence.recurrence_interval_yr) * recurring)
    elif recurrence.a_value is not None:
        if number(recurrence.b) <= 0:
            raise InputError("a_value needs a b above zero. Give annual_rate in its place.")
        scale = 10 ** number(recurrence.a_value) * number(recurrence.b) * math.log(10)
    elif recurrence.slip_rate_mm_yr is not None and surface is not None:
        if recurrence.moment_from_mag > max(min_mag, mags.min()):
            raise InputError("moment_from_mag is above the smallest magnitude. Lower it.")
        moment_rate = moment_rate_dyne_cm(surface.area_km2, number(recurrence.slip_rate_mm_yr))
        scale = moment_rate / magnitudes.moment(recurrence.moment_from_mag)
    else:
        raise InputError(
            "hazard needs a rate. Add annual_rate, recurrence_interval_yr or slip_rate_mm_yr."
        )
    return mags, counts * scale * number(recurrence.rate_factor)
