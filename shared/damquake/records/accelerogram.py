"""One component of ground motion."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError

G_CM_S2 = 980.665


@dataclass(frozen=True)
class Accelerogram:
    """Ground acceleration at equal steps from time zero, linear between its samples."""

    name: str
    """A name that identifies it, such as the name of its file."""
    dt_s: float
    """The time step."""
    acceleration_g: Floats
    """The acceleration at each time step."""
    description: str = ""
    """Earthquake, station and direction, as far as known."""
    start_s: float | None = None
    """The time that its file gives the first sample. It serves only to line up components."""
    start_date: str = ""
    """The day from whose midnight start_s counts, as 2019-07-28; empty if the file gives none."""

    def __post_init__(self) -> None:
        if not (math.isfinite(self.dt_s) and self.dt_s > 0):
            raise InputError(f"{self.name} has a time step of {self.dt_s:g} s. Give one above 0.")
        if self.acceleration_g.ndim != 1 or len(self.acceleration_g) < 2:
            raise InputError(f"{self.name} needs a series of two samples or more.")
        if self.start_s is not None and not math.isfinite(self.start_s):
            raise InputError(f"the start time of {self.name} is not a number. Correct it.")
        if self.start_date:
            try:
                date.fromisoformat(self.start_date)
            except ValueError:
                message = f"{self.name} starts on '{self.start_date}'. Write a date as 2019-07-28."
                raise InputError(message) from None
        if len(bad := np.flatnonzero(~np.isfinite(self.acceleration_g))):
            raise InputError(f"sample {bad[0] + 1} of {self.name} is not a number.")

    @property
    def time_s(self) -> Floats:
        return np.arange(len(self.acceleration_g), dtype=np.float64) * self.dt_s

    @property
    def duration_s(self) -> float:
        return (len(self.acceleration_g) - 1) * self.dt_s

    @property
    def velocity_cm_s(self) -> Floats:
        """Integrated from rest, with no baseline correction."""
        return running_integral(self.acceleration_g * G_CM_S2, self.dt_s)

    @property
    def displacement_cm(self) -> Floats:
        return running_integral(self.velocity_cm_s, self.dt_s)

    def scaled(self, factor: float) -> "Accelerogram":
        return replace(self, acceleration_g=self.acceleration_g * factor)

    def padded(self, count: int) -> "Accelerogram":
        """With zeros after its end, up to `count` samples."""
        missing = max(count - len(self.acceleration_g), 0)
        return replace(self, acceleration_g=np.pad(self.acceleration_g, (0, missing)))

    def subdivided(self, parts: int) -> "Accelerogram":
        """The same piecewise-linear motion, at a step `parts` times shorter."""
        count = len(self.acceleration_g)
        at = np.arange((count - 1) * parts + 1) / parts
        finer = np.interp(at, np.arange(count), self.acceleration_g)
        return replace(self, dt_s=self.dt_s / parts, acceleration_g=finer)


def running_integral(values: Floats, dt_s: float) -> Floats:
    """The integral from time zero up to each sample, by the trapezoidal rule."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (dt_s / 2)])
