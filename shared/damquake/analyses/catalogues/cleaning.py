"""From the rows of catalogue files to distinct earthquakes in moment magnitude."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from damquake.analyses.catalogues.conversion import (
    CONVERSIONS,
    DEFAULT_CONVERSION,
    MOMENT_TYPES,
    Conversion,
    type_key,
)
from damquake.analyses.catalogues.declustering import DAYS_PER_YEAR, repeated
from damquake.analyses.catalogues.results import CatalogueTally, MagnitudeTally
from damquake.analyses.catalogues.schema import CatalogueEvents, CatalogueSection
from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError
from damquake.notices import Notice, caution, messages, note

_NO_RULE = Conversion((), np.inf, "no rule")
# If a larger share of the earthquakes cannot be converted, the run stops. This is a judgement.
_MOST_SHARE_NOT_CONVERTED = 0.1
_PLAINLY_NO_EARTHQUAKE = ("blast", "explosion", "quarry", "collapse", "slide", "sonic", "burst")


@dataclass(frozen=True)
class Events:
    """Events as columns, in order of time. An unknown value is NaN or empty text."""

    year: Floats
    lon: Floats
    lat: Floats
    depth_km: Floats
    given_mag: Floats
    mag: Floats
    counts_for: Floats
    mag_type: NDArray[np.str_]
    event_type: NDArray[np.str_]
    id: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.year)

    def __getitem__(self, which: Bools | Ints) -> "Events":
        return Events(*(getattr(self, field.name)[which] for field in fields(self)))


def _joined(files: Sequence[CatalogueEvents]) -> Events:
    def column(key: str, missing: float | str) -> NDArray[Any]:
        parts = [(getattr(table, key), len(table.year)) for table in files]
        return np.concatenate(
            [np.broadcast_to(values if len(values) else missing, count) for values, count in parts]
        )

    year, depth_km, first = column("year", 0), column("depth_km", np.nan), 0
    for table in files:
        depth_km[first + table.without_depth] = np.nan
        first += len(table.year)
    spellings, spelling = np.unique(column("mag_type", ""), return_inverse=True)
    events = Events(
        year=year,
        lon=column("lon", 0),
        lat=column("lat", 0),
        depth_km=depth_km,
        given_mag=column("mag", 0),
        mag=np.full(len(year), np.nan),
        counts_for=column("counts_for", 1.0),
        mag_type=np.array([type_key(name) for name in spellings])[spelling],
        event_type=np.char.lower(column("event_type", "")),
        id=column("id", ""),
    )
    return events[np.argsort(year, kind="stable")]


def _earthquakes_by_id(events: Events) -> Ints:
    """Numbers the earthquakes. Listings with one id and within a day share a number."""
    order = np.argsort(events.id, kind="stable")
    ids, days = events.id[order], events.year[order] * DAYS_PER_YEAR
    is_another = (ids[1:] != ids[:-1]) | (np.diff(days) > 1)
    numbers = np.empty(len(events), np.int64)
    numbers[order] = np.append(0, np.cumsum(is_another))
    return numbers


def _is_midnight(year: Floats) -> Bools:
    whole = np.floor(year)
    is_leap = (whole % 4 == 0) & ((whole % 100 != 0) | (whole % 400 == 0))
    days = (year - whole) * (365 + is_leap)
    return np.asarray(np.abs(days - np.round(days)) < 1e-7)


class Sieve:
    """The events that remain, with a count of those that each step has removed."""

    def __init__(self, section: CatalogueSection) -> None:
        self.section = section
        self.events = _joined(section.events)
        self.first_year, self.last_year = map(float, self.events.year[[0, -1]])
        self.is_undated = bool(np.mean(self.events.year % 1 == 0) > 0.5)
        """Whether most events have only a year, and so may have happened on any day of it."""
        if self.is_undated and self.last_year % 1 == 0:
            self.last_year += 1
        self.listed_twice = 0
        self.untimed_twice = 0
        """How many events were taken as duplicates by their time, though they have only a date."""
        self.notices: list[Notice] = []
        self.magnitudes: list[MagnitudeTally] = []
        without_mag = sum(table.rows_without_mag for table in section.events)
        self.tallies = [CatalogueTally("Rows read", 0, len(self.events) + without_mag)]
        if without_mag:
            self.tallies.append(CatalogueTally("No magnitude", without_mag, len(self.events)))
            self.notices.append(
                caution(
                    "catalogue-no-magnitude",
                    f"{without_mag:,} rows have no magnitude, and were left out.",
                )
            )

    @property
    def warnings(self) -> tuple[str, ...]:
        return messages(self.notices)

    def remove(self, step: str, unwanted: Bools, hint: str = "") -> None:
        self.events = self.events[~unwanted]
        self.tallies.append(CatalogueTally(step, int(unwanted.sum()), len(self.events)))
        if not len(self.events):
            raise InputError(f"no event is left after the step '{step}'. {hint}".strip())

    def clean(self) -> None:
        """Removes blasts, duplicates and deep events, and converts to moment magnitude."""
        section = self.section
        wanted = {"", *(event_type.lower() for event_type in section.event_types)}
        for kind in sorted(set(self.events.event_type.tolist()) - wanted):
            hint = "If these are earthquakes, add their type to event_types."
            self.remove(f"No earthquake: {kind}", self.events.event_type == kind, hint)
            if not any(word in kind for word in _PLAINLY_NO_EARTHQUAKE):
                count = self.tallies[-1].removed
                self.notices.append(
                    caution(
                        "catalogue-event-type-left-out",
                        f"{count:,} events of the type '{kind}' were left out. {hint}",
                    )
                )
        rules = self._rules()
        for kind, rule in rules.items():
            alike = self.events.mag_type == kind
            self.events.mag[alike] = rule(self.events.given_mag[alike])
        self.remove("Listed twice", self._repeated_listings())
        self.listed_twice = self.tallies[-1].removed
        self._account_for_magnitudes(rules)
        self.remove("No moment magnitude", np.isnan(self.events.mag), "Check magnitudes.")
        if section.max_depth_km is not None:
            deep = self.events.depth_km > section.max_depth_km
            self.remove(f"Deeper than {section.max_depth_km:g} km", deep, "Raise max_depth_km.")
            if unknown := int(np.isnan(self.events.depth_km).sum()):
                self.notices.append(
                    note(
                        "catalogue-no-depth",
                        f"{unknown:,} earthquakes have no depth, and were kept.",
                    )
                )

    def _rules(self) -> dict[str, Conversion]:
        rules = {kind: CONVERSIONS[name] for kind, name in DEFAULT_CONVERSION.items()}
        for given in self.section.magnitudes:
            if given.polynomial:
                text = f"the study's polynomial {list(given.polynomial)}"
                rule = Conversion(((-np.inf, given.polynomial),), np.inf, text)
            else:
                rule = CONVERSIONS[str(given.relation)]
            rules |= dict.fromkeys(map(type_key, given.types), rule)
        return {
            kind: rules.get(kind, _NO_RULE) for kind in sorted(set(self.events.mag_type.tolist()))
        }

    def _repeated_listings(self) -> Bools:
        """Marks duplicates. A listing in moment magnitude is kept before a converted one."""
        events, window = self.events, self.section.duplicates
        rank = np.where(np.isnan(events.mag), 2, ~np.isin(events.mag_type, MOMENT_TYPES))
        by_rank = np.argsort(rank, kind="stable")
        earthquake = _earthquakes_by_id(events)
        twice = events.id != ""
        twice[by_rank[np.unique(earthquake[by_rank], return_index=True)[1]]] = False
        named = events.id[~twice & (events.id != "")]
        if reused := len(named) - len(np.unique(named)):
            self.notices.append(
                note(
                    "catalogue-ids-reused",
                    f"{reused:,} events have the id of another that is over a day apart, as when "
                    "each file numbers its own rows. They count as different earthquakes.",
                )
            )
        rest, same_id = events[~twice], twice.copy()
        mag = np.where(np.isnan(rest.mag), rest.given_mag, rest.mag)
        limits = (window.within_s, window.within_km, window.within_mag)
        twice[~twice] = repeated(rest.year, rest.lon, rest.lat, mag, rank[~twice], *limits)
        self.untimed_twice = int(_is_midnight(events.year[twice & ~same_id]).sum())
        return np.asarray(twice)

    def _account_for_magnitudes(self, rules: dict[str, Conversion]) -> None:
        events = self.events
        failed = np.isnan(events.mag)
        if (events.mag > 10).any():
            raise InputError("a conversion gives a magnitude above 10. Check magnitudes.")
        counts = Counter(events.mag_type.tolist())
        for kind, count in counts.most_common():
            lost = int(failed[events.mag_type == kind].sum())
            self.magnitudes.append(MagnitudeTally(kind, rules[kind].citation, count - lost, lost))
        stated = {type_key(kind) for rule in self.section.magnitudes for kind in rule.types}
        usual = [
            f"{tally.mag_type} ({tally.converted:,}): {tally.rule}"
            for tally in self.magnitudes
            if tally.converted and tally.mag_type not in (*stated, *MOMENT_TYPES)
        ]
        if usual:
            self.notices.append(
                caution(
                    "catalogue-usual-conversion",
                    f"The study states no rule for these magnitude scales, so the usual ones were "
                    f"applied. {'; '.join(usual)}. Confirm or replace them under magnitudes.",
                )
            )
        asked = [kind for kind, rule in rules.items() if rule is CONVERSIONS["leave_out"]]
        failed &= ~np.isin(events.mag_type, asked)
        if failed.any():
            kinds = Counter(events.mag_type[failed].tolist()).most_common(8)
            message = (
                f"{failed.sum():,} of {len(events):,} earthquakes, up to magnitude "
                f"{events.given_mag[failed].max():g}, have no rule to moment magnitude or lie "
                f"outside its range ({', '.join(f'{kind}: {count:,}' for kind, count in kinds)})."
            )
            if failed.mean() > _MOST_SHARE_NOT_CONVERTED:
                raise InputError(f"{message} Give those scales a rule under magnitudes.")
            self.notices.append(
                caution(
                    "catalogue-not-converted",
                    f"{message} They were left out, which lowers the rates.",
                )
            )
