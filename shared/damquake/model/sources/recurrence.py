"""How often a source produces which magnitudes."""

from typing import Annotated, Self

from pydantic import model_validator

from damquake.schema.base import NonNegative, Section, Weight
from damquake.schema.uncertain import Uncertain, UncertainName, among, names_of, numbers_of, within
from damquake.sources.scaling import MAGNITUDE_FROM_SIZE

DEFAULT_MIN_MAG = 5.0
RATE_KEYS = ("annual_rate", "recurrence_interval_yr", "slip_rate_mm_yr", "a_value", "annual_rates")

_SIZE_KEYS = {"char_mag", "mag_from", "mag_offset", "displacement_m"}
# For each type: the keys that it needs, and those that it may also use.
_KEYS = {
    "exponential": ({"b"}, {"max_mag", "a_value", *_SIZE_KEYS}),
    "characteristic": ({"b"}, {"a_value", *_SIZE_KEYS}),
    "maximum_magnitude": (set(), _SIZE_KEYS),
    "truncated_normal": ({"mag_sigma"}, {"max_mag", *_SIZE_KEYS}),
    "tabulated": ({"mags"}, {"annual_rates", "relative_rates"}),
}
_TYPED_KEYS = {key for needed, optional in _KEYS.values() for key in needed | optional}

Magnitude = Annotated[float, within(0, 10)]
UncertainMagnitude = Annotated[Uncertain, within(2, 10)]


class Recurrence(Section):
    """A distribution of magnitudes, and one measure of how often they occur."""

    type: Annotated[UncertainName, among(_KEYS)]
    """exponential, characteristic, maximum_magnitude, truncated_normal or tabulated."""
    weight: Weight = 1.0
    """Its weight, where a source lists alternative recurrences."""
    b: Annotated[Uncertain, within(0, 3)] | None = None
    """Gutenberg and Richter's b, without the minus sign of the slope."""
    min_mag: Magnitude | None = None
    """The smallest magnitude that counts: 5.0 unless given; listed magnitudes all count."""
    max_mag: UncertainMagnitude | None = None
    """Where the distribution ends; else char_mag + 0.25 (exponential) or + 2 mag_sigma (normal)."""
    char_mag: UncertainMagnitude | None = None
    """The mean characteristic magnitude."""
    mag_from: Annotated[UncertainName, among(MAGNITUDE_FROM_SIZE)] | None = None
    """A relation that gives char_mag from the fault's area, length or displacement_m."""
    mag_offset: Annotated[Uncertain, within(-2, 2)] | None = None
    """Added to char_mag and max_mag, such as {-0.2: 0.2, 0: 0.6, 0.2: 0.2}."""
    displacement_m: Annotated[Uncertain, within(0.001, 50, "m")] | None = None
    """Displacement in one earthquake, for a mag_from relation that takes it."""
    mag_sigma: Annotated[Uncertain, within(0.001, 1)] | None = None
    """Standard deviation of the truncated normal distribution."""
    mags: tuple[Magnitude, ...] | None = None
    """Tabulated magnitudes."""
    annual_rates: tuple[NonNegative, ...] | None = None
    """Earthquakes a year at each tabulated magnitude; not cumulative."""
    relative_rates: tuple[NonNegative, ...] | None = None
    """Relative rates of the tabulated magnitudes, where another key sets the total rate."""
    annual_rate: Annotated[Uncertain, within(0, 1000, "a year")] | None = None
    """Earthquakes a year of min_mag or more."""
    recurrence_interval_yr: Annotated[Uncertain, within(0.01, 1e9, "years")] | None = None
    """Years between characteristic earthquakes; for the other types, between any that count."""
    slip_rate_mm_yr: Annotated[Uncertain, within(0, 300, "mm/yr")] | None = None
    """Seismic slip rate on the fault plane, which the earthquakes' moment balances."""
    a_value: Annotated[Uncertain, within(-20, 15)] | None = None
    """The rate between magnitudes m1 and m2 is 10^(a - b m1) - 10^(a - b m2)."""
    rate_factor: Annotated[Uncertain, within(0, 1000)] = 1.0
    """Multiplies every rate."""
    moment_from_mag: Magnitude = 0.0
    """Earthquakes from this magnitude up share the slip rate's moment, as in PEER's tests."""
    mag_step: Annotated[float, within(0.001, 0.5)] = 0.05
    """Width of the magnitude bins."""

    @property
    def has_rate(self) -> bool:
        return any(getattr(self, key) is not None for key in RATE_KEYS)

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = {key for key, value in self if value is not None}
        usable: set[str] = set()
        for kind in names_of(self.type):
            needed, optional = _KEYS[kind]
            usable |= needed | optional
            if missing := needed - given:
                raise ValueError(f"the type {kind} needs {', '.join(sorted(missing))}. Add it.")
            sizes = [key for key in ("max_mag", "char_mag", "mag_from") if key in optional]
            if kind == "truncated_normal":
                sizes.remove("max_mag")
            if sizes and not given.intersection(sizes):
                raise ValueError(f"the type {kind} needs {' or '.join(sizes)}. Add one.")
            for key in given.intersection(RATE_KEYS) & _TYPED_KEYS - optional:
                raise ValueError(f"{key} cannot set the rate of the type {kind}. Use annual_rate.")
        if "max_mag" in given and names_of(self.type) == ["exponential"]:
            usable -= {"char_mag", "mag_from"}
        if unused := given & _TYPED_KEYS - usable:
            raise ValueError(f"{', '.join(sorted(unused))} would have no effect here. Remove it.")
        for exclusive in (RATE_KEYS, ("char_mag", "mag_from"), ("annual_rates", "relative_rates")):
            if len(both := given.intersection(exclusive)) > 1:
                raise ValueError(f"give only one of {' and '.join(sorted(both))}.")
        self._check_rate_fits_all_types(given)
        self._check_mag_order()
        self._check_lists()
        return self

    def _check_rate_fits_all_types(self, given: set[str]) -> None:
        """A rate must count the same earthquakes for every alternative type."""
        types = set(names_of(self.type))
        for key, large_only in (
            ("annual_rate", {"maximum_magnitude", "truncated_normal"}),
            ("recurrence_interval_yr", {"characteristic", "maximum_magnitude", "truncated_normal"}),
        ):
            if key in given and types & large_only and types - large_only:
                raise ValueError(
                    f"{key} would count the large earthquakes for {min(types & large_only)}, and "
                    f"all from min_mag for {min(types - large_only)}. Use slip_rate_mm_yr, or list "
                    "whole recurrences, each with its own rate and weight."
                )

    def _check_mag_order(self) -> None:
        if "truncated_normal" not in names_of(self.type) or not (self.max_mag and self.char_mag):
            return
        if max(numbers_of(self.max_mag)) < min(numbers_of(self.char_mag)):
            raise ValueError("max_mag is below char_mag, the mean. Are they swapped?")

    def _check_lists(self) -> None:
        relations = names_of(self.mag_from) if self.mag_from else []
        by_slip = any(MAGNITUDE_FROM_SIZE[name].size == "displacement_m" for name in relations)
        if by_slip != (self.displacement_m is not None):
            raise ValueError("displacement_m goes with a mag_from relation that takes it.")
        for rates in (self.annual_rates, self.relative_rates):
            if rates is not None and len(rates) != len(self.mags or ()):
                raise ValueError("give one rate for each of the mags.")
        if self.mags is None:
            return
        if not self.mags:
            raise ValueError("mags is empty. List at least one magnitude.")
        if self.has_rate and len(self.mags) > 1 and not (self.annual_rates or self.relative_rates):
            raise ValueError("add relative_rates, to share the rate among the mags.")
