"""The style of faulting for a rake. Papers and programs put the limits in different places."""

from dataclasses import dataclass

from damquake.arrays import Bools, Floats


@dataclass(frozen=True)
class RakeBounds:
    """How far rake may be from pure dip slip, in degrees; any other rake is strike-slip."""

    reverse_within: float
    """A rake within this many degrees of 90 is reverse."""
    normal_within: float
    """A rake within this many degrees of -90 is normal."""
    inclusive: bool
    """Whether a rake exactly on a limit counts as dip slip."""

    def reverse(self, rake: Floats) -> Bools:
        return self._within(rake, 90, self.reverse_within)

    def normal(self, rake: Floats) -> Bools:
        return self._within(rake, -90, self.normal_within)

    def _within(self, rake: Floats, centre: float, reach: float) -> Bools:
        if self.inclusive:
            return (rake >= centre - reach) & (rake <= centre + reach)
        return (rake > centre - reach) & (rake < centre + reach)


OBLIQUE_AS_DIP_SLIP = RakeBounds(60, 60, inclusive=False)
"""Strike-slip within 30 degrees of horizontal, as most NGA models have it."""

NORMAL_OBLIQUE_AS_STRIKE_SLIP = RakeBounds(60, 30, inclusive=True)
"""Reverse from 30 to 150 and normal from -120 to -60, as Chiou and Youngs have it."""

QUADRANTS = RakeBounds(45, 45, inclusive=True)
"""The nearest pure mechanism, as nshmp-haz has it for every model."""
