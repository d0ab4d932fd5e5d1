"""The limit on the size of a whole study."""

from damquake.errors import InputError

# A rupture takes 50 to 120 bytes in the process that builds the model, so this is 5 to 12 GB.
MAX_STUDY_RUPTURES = 100_000_000


class LimitError(InputError):
    """The request is beyond one of the stated limits."""
