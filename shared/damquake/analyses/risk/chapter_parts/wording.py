"""Rates and shares as the risk chapter prints them."""

import math

from damquake.report.wording import NO_VALUE, number


def rare(value: float) -> str:
    """A rate written with an exponent, so that a column can be compared at a glance."""
    if math.isnan(value) or not value:
        return number(value)
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def percent(share: float) -> str:
    """A share as a percentage. One just short of certainty is never rounded up to 100%."""
    if math.isnan(share):
        return NO_VALUE
    return f"{min(share, 0.999) if share < 1 - 1e-9 else 1:.1%}"
