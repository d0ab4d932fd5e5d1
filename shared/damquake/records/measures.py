"""Measures of an accelerogram's strength, duration and frequency content."""

import math
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.records.accelerogram import G_CM_S2, Accelerogram, running_integral

# The customary threshold of bracketed duration.
BRACKET_G = 0.05
# A record gets a warning if it ends with this fraction of its peak velocity or displacement. The
# value is a judgement.
_NOTABLE_DRIFT = 0.25


@dataclass(frozen=True)
class RecordMeasures:
    """The usual single numbers of one component."""

    pga_g: float
    """Peak acceleration."""
    pgv_cm_s: float
    """Peak velocity."""
    pgd_cm: float
    """Peak displacement."""
    arias_m_s: float
    """Arias intensity."""
    d5_75_s: float
    """Time from 5% to 75% of the Arias intensity."""
    d5_95_s: float
    """Significant duration: time from 5% to 95% of the Arias intensity."""
    bracketed_s: float
    """Time from the first to the last sample that reaches the threshold, by default 0.05 g."""
    cav_m_s: float
    """Cumulative absolute velocity."""
    final_velocity_cm_s: float
    """Velocity at the last sample; near zero unless the baseline drifts."""
    final_displacement_cm: float
    """Displacement at the last sample."""


def measure(record: Accelerogram, bracket_g: float = BRACKET_G) -> RecordMeasures:
    """Peaks, intensity and durations of one component.

    Velocity and displacement are integrated from rest by the trapezoidal rule. Cumulative absolute
    velocity is the integral of |a| dt, in m/s.
    """
    velocity, displacement = record.velocity_cm_s, record.displacement_cm
    magnitude_g = np.abs(record.acceleration_g)
    return RecordMeasures(
        pga_g=float(magnitude_g.max()),
        pgv_cm_s=float(np.abs(velocity).max()),
        pgd_cm=float(np.abs(displacement).max()),
        arias_m_s=float(arias_m_s(record)[-1]),
        d5_75_s=significant_duration_s(record, 0.05, 0.75),
        d5_95_s=significant_duration_s(record),
        bracketed_s=bracketed_duration_s(record, bracket_g),
        cav_m_s=float(np.trapezoid(magnitude_g, dx=record.dt_s)) * G_CM_S2 / 100,
        final_velocity_cm_s=float(velocity[-1]),
        final_displacement_cm=float(displacement[-1]),
    )


def drift(record: Accelerogram) -> float:
    """The final velocity or displacement as a fraction of its peak, whichever is greater."""
    series = (np.abs(record.velocity_cm_s), np.abs(record.displacement_cm))
    return max(
        float(magnitude[-1] / magnitude.max()) if magnitude.any() else 0.0 for magnitude in series
    )


def drift_warning(record: Accelerogram) -> str | None:
    if (fraction := drift(record)) < _NOTABLE_DRIFT:
        return None
    return (
        f"{record.name} ends with {fraction:.0%} of its peak velocity or displacement, integrated "
        "from rest. Unless that is a real offset, correct its baseline before relying on either."
    )


def arias_m_s(record: Accelerogram) -> Floats:
    """Arias intensity in m/s up to each sample: pi / (2 g) times the integral of a^2 dt."""
    return math.pi / 2 * G_CM_S2 / 100 * running_integral(record.acceleration_g**2, record.dt_s)


def husid(record: Accelerogram) -> Floats:
    """The fraction of the Arias intensity that has arrived by each sample."""
    require_motion(record)
    arias = arias_m_s(record)
    return arias / float(arias[-1])


def require_motion(record: Accelerogram) -> None:
    if not np.any(record.acceleration_g**2):
        raise InputError(f"{record.name} is zero throughout. Give a record of some motion.")


def significant_duration_s(record: Accelerogram, start: float = 0.05, end: float = 0.95) -> float:
    """The time in which Arias intensity grows from the fraction `start` to the fraction `end`."""
    start_s, end_s = np.interp([start, end], husid(record), record.time_s)
    return float(end_s - start_s)


def bracketed_duration_s(record: Accelerogram, threshold_g: float = BRACKET_G) -> float:
    """The time from the first to the last sample that reaches the threshold; zero if none does."""
    if not 0 < threshold_g < math.inf:
        raise InputError(
            f"{threshold_g:g} g is not a valid threshold of duration. Give one above 0."
        )
    strong = np.flatnonzero(np.abs(record.acceleration_g) >= threshold_g)
    return float(strong[-1] - strong[0]) * record.dt_s if len(strong) else 0.0


def fourier_amplitude(record: Accelerogram) -> tuple[Floats, Floats]:
    """Frequencies in Hz above zero, and the amplitude of acceleration at each in cm/s."""
    frequency_hz = np.fft.rfftfreq(len(record.acceleration_g), record.dt_s).astype(np.float64)
    amplitude = np.abs(np.fft.rfft(record.acceleration_g)) * (record.dt_s * G_CM_S2)
    return frequency_hz[1:], amplitude[1:]
