"""Relations from other magnitude scales to moment magnitude."""

import re
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats


@dataclass(frozen=True)
class Conversion:
    """A relation M = c0 + c1 m + c2 m^2 from a magnitude m to moment magnitude M.

    Each piece is (the lowest m that it applies to, (c0, c1, ...)). `highest` is the largest m.
    """

    pieces: tuple[tuple[float, tuple[float, ...]], ...]
    highest: float
    citation: str

    def __call__(self, mag: Floats) -> Floats:
        """Moment magnitudes, which are NaN outside the relation's range."""
        converted = np.full(len(mag), np.nan)
        for lowest, coefficients in self.pieces:
            within = (mag >= lowest) & (mag <= self.highest)
            converted[within] = np.polynomial.polynomial.polyval(mag[within], coefficients)
        return converted


CONVERSIONS = {
    "same": Conversion(((-np.inf, (0.0, 1.0)),), np.inf, "taken as moment magnitude"),
    "BA87-mbLg": Conversion(((2.0, (2.689, -0.252, 0.127)),), 7.5, "Boore and Atkinson (1987)"),
    # FERC (2018), eq. 5, prints the constant as 2.45.
    "Frankel96-mbLg": Conversion(((2.0, (3.45, -0.473, 0.145)),), 7.5, "Frankel et al. (1996)"),
    "Johnston96-mb": Conversion(((2.0, (1.14, 0.24, 0.0933)),), 7.5, "Johnston (1996)"),
    "Scordilis06-mb": Conversion(((3.5, (1.03, 0.85)),), 6.2, "Scordilis (2006)"),
    "Scordilis06-Ms": Conversion(
        ((3.0, (2.07, 0.67)), (6.15, (0.08, 0.99))), 8.2, "Scordilis (2006)"
    ),
    "leave_out": Conversion((), np.inf, "left out, as the study asks"),
}
UNSTATED = "unstated"
MOMENT_TYPES = ("mw", "mww", "mwc", "mwb", "mwr", "mwp", "emw")
DEFAULT_CONVERSION = {
    **dict.fromkeys((*MOMENT_TYPES, UNSTATED, "m"), "same"),
    **dict.fromkeys(("ml", "mlr", "mlv", "md", "mc", "mh"), "same"),
    **dict.fromkeys(("mblg", "mlg", "lg", "mn"), "BA87-mbLg"),
    "mb": "Scordilis06-mb",
    **dict.fromkeys(("ms", "ms20"), "Scordilis06-Ms"),
}


def type_key(mag_type: str) -> str:
    """One spelling for all the ways to write a scale, such as mb_Lg, MbLg and mb(Lg)."""
    return re.sub(r"[\W_]", "", mag_type.lower()) or UNSTATED
