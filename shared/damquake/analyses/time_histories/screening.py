"""Which recordings may stand for an earthquake: FERC (2018), Appendix F."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from damquake.errors import InputError
from damquake.records.recording import Recording

# The limits of FERC (2018), sections F.2 and F.3. Some differ between scaling and matching.
FERC_MAG_TOLERANCE = 0.25
FERC_DISTANCE_SHARES = (0.5, 1.5)
FERC_MIN_VS30 = {"scale": 600.0, "match": 400.0}
FERC_MAX_FACTOR = {"scale": 2.0, "match": 3.0}

# Limits are inclusive. This margin keeps them so, although 7.1 - 0.25 is not exactly 6.85.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class SelectionRules:
    """The rules of one suite, with every default filled in."""

    count: int
    """The number of records in the suite."""
    components: int
    """Horizontal components that a recording must have."""
    min_vs30: float
    """The lowest Vs30 of a station, in m/s."""
    min_mag: float
    """The smallest magnitude."""
    max_mag: float
    """The largest magnitude."""
    min_rrup_km: float
    """The smallest distance."""
    max_rrup_km: float
    """The largest distance."""
    min_scale_factor: float
    """The smallest scale factor."""
    max_scale_factor: float
    """The largest scale factor."""
    max_per_earthquake: int
    """The most records from one earthquake."""
    usable_to_s: float | None = None
    """The period up to which a recording must be usable, if that is asked."""
    exclude: tuple[str, ...] = ()
    """Recordings or earthquakes to leave out."""


@dataclass(frozen=True)
class ScreeningStep:
    """What one rule did to the recordings that had passed the rules before it."""

    rule: str
    """What the rule requires of a recording."""
    key: str
    """The setting that governs it."""
    removed: tuple[str, ...]
    """The recordings that it removed."""
    left: int
    """How many remained."""


def is_named(recording: Recording, name: str) -> bool:
    own = (recording.name, recording.name.removeprefix("RSN"), recording.earthquake)
    return name.strip().casefold() in (text.casefold() for text in own if text)


def between(value: float | None, low: float, high: float) -> bool:
    return value is not None and low - _ROUNDING <= value <= high + _ROUNDING


def screen(
    library: Sequence[Recording], rules: SelectionRules
) -> tuple[list[Recording], list[ScreeningStep]]:
    """The recordings that pass the rules that need no spectra, and what each rule removed.

    A recording fails a rule about a value that is not known for it.
    """
    left, steps = list(library), []

    def apply(
        rule: str, key: str, passes: Callable[[Recording], bool], always: bool = True
    ) -> None:
        removed = tuple(recording.name for recording in left if not passes(recording))
        left[:] = filter(passes, left)
        if removed or always:
            steps.append(ScreeningStep(rule, key, removed, len(left)))

    apply(
        "not excluded",
        "exclude",
        lambda recording: not any(is_named(recording, name) for name in rules.exclude),
        False,
    )
    apply(
        "accelerograms available", "library", lambda recording: bool(recording.horizontals), False
    )
    apply(
        "two horizontals",
        "component",
        lambda recording: len(recording.horizontals) >= rules.components,
        False,
    )
    if rules.min_vs30 > 0:
        apply("Vs30 known", "library", lambda recording: recording.vs30 is not None, False)
        rule = f"Vs30 of {rules.min_vs30:g} m/s or more"
        apply(rule, "min_vs30", lambda recording: (recording.vs30 or 0) >= rules.min_vs30)
    apply("magnitude known", "library", lambda recording: recording.mag is not None, False)
    rule = f"magnitude from {rules.min_mag:.2f} to {rules.max_mag:.2f}"
    apply(
        rule,
        "mag_tolerance",
        lambda recording: between(recording.mag, rules.min_mag, rules.max_mag),
    )
    apply("distance known", "library", lambda recording: recording.rrup_km is not None, False)
    near_km, far_km = rules.min_rrup_km, rules.max_rrup_km
    rule = f"distance from {near_km:.4g} to {far_km:.4g} km"
    apply(
        rule,
        "min_rrup_km, max_rrup_km",
        lambda recording: between(recording.rrup_km, near_km, far_km),
    )
    if (period_s := rules.usable_to_s) is not None:
        rule = f"known to be usable up to {period_s:g} s"
        apply(
            rule,
            "usable_periods_only",
            lambda recording: between(recording.lowest_usable_hz, 0, 1 / period_s),
        )
    if rules.max_per_earthquake < rules.count:
        apply(
            "earthquake named",
            "max_per_earthquake",
            lambda recording: bool(recording.earthquake),
            False,
        )
    return left, steps


def require_enough(
    left: Sequence[Recording], steps: Sequence[ScreeningStep], rules: SelectionRules
) -> None:
    """Raises if too few recordings are left, and says how many each rule removed."""
    earthquakes = [recording.earthquake.casefold() for recording in left]
    usable = sum(
        min(earthquakes.count(name), rules.max_per_earthquake) for name in set(earthquakes)
    )
    if usable >= rules.count:
        return
    removals = [f"'{step.rule}' ({step.key}) removed {len(step.removed)}" for step in steps]
    if usable < len(left):
        rule = f"at most {rules.max_per_earthquake} from one earthquake"
        removals.append(f"'{rule}' (max_per_earthquake) removed {len(left) - usable}")
    total = len(left) + sum(len(step.removed) for step in steps)
    raise InputError(
        f"{usable} of {total} recordings qualify, and the suite needs {rules.count}. In turn, "
        f"{'; '.join(removals)}. Add recordings, or relax a rule by its key."
    )
