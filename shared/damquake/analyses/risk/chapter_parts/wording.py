"""Rates and shares as the risk chapter prints them."""

import math

from damquake.report.wording import NO_VALUE, number


def rare(value: float) -> str:
    """Always with an exponent, so that a column can be compared at a glance."""
    if math.isnan(value) or not value:
        return number(value)
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def percent(share: float) -> str:
    """Never rounded up to certainty."""
    if math.isnan(share):
        return NO_VALUE
    return f"{min(share, 0.999) if share < 1 - 1e-9 else 1:.1%}"
