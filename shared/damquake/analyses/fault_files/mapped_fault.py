"""One published fault as a source, with an account of every value that was assumed."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from damquake.analyses.fault_files.results import FaultAssumption
from damquake.analyses.fault_files.schema import (
    FaultFileSection,
    FaultValues,
    MappedFault,
    MappedRange,
)
from damquake.errors import InputError
from damquake.geometry.compass import azimuth, dips_right
from damquake.model.sources.branches import branched_sources
from damquake.model.sources.geometry import surface_of
from damquake.model.sources.rates import magnitude_rates
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import AlternativeSources, FaultSource, Source, SourceModelBranch
from damquake.schema.uncertain import NumberBranch, Numbers, names_of, number
from damquake.weights import normalised

USUAL_RECURRENCE = Recurrence(type="characteristic", b=1.0, mag_from="WC94-area")
_RAKES = {"normal": -90.0, "reverse": 90.0, "thrust": 90.0, "dextral": 180.0, "sinistral": 0.0}
_NOT_CRUSTAL = ("subduction", "spreading")
# The following values are judgements. fault_assumptions.csv tells where the first two were used.
# How far the second sense of a slip type such as Dextral-Normal turns the rake.
_OBLIQUE_DEGREES = 30.0
_USUAL_DEPTHS_KM = {"top_km": 0.0, "bottom_km": 15.0}
# One component of slip is scaled up to the net slip only if it is at least half of it. The limit
# is just under a half, so that a rake of 30 degrees passes in spite of rounding.
_LEAST_SHARE = 0.49
# On a steeper fault, dividing a horizontal rate by cos(dip) would magnify its error too much.
_STEEPEST_DIP_FOR_HEAVE = 80.0

Value = float | Numbers


def value_text(value: Value | str) -> str:
    if isinstance(value, Numbers):
        return ", ".join(f"{branch.value:.4g} ({branch.weight:.3g})" for branch in value.branches)
    return value if isinstance(value, str) else f"{value:.4g}"


def _preferred(value: Value) -> float:
    if isinstance(value, Numbers):
        return max(value.branches, key=lambda branch: branch.weight).value
    return value


def _alternatives(pairs: Iterable[tuple[float, float]]) -> Value:
    """Branches from pairs of value and weight. Equal values merge, and a single one stays plain."""
    weights: dict[float, float] = defaultdict(float)
    for value, weight in pairs:
        if weight:
            weights[value] += weight
    if len(weights) == 1:
        return next(iter(weights))
    shares = zip(weights, normalised(list(weights.values())), strict=True)
    return Numbers(
        branches=tuple(NumberBranch(value=value, weight=weight) for value, weight in shares)
    )


def _low_preferred_high(given: MappedRange) -> tuple[float, float, float]:
    low, high = (given.value if bound is None else bound for bound in (given.low, given.high))
    return low, given.value, high


def _unsigned_range(given: MappedRange) -> tuple[float, float, float]:
    """The range of a rate without its sign, which is its sense. One across zero starts at zero."""
    low, value, high = _low_preferred_high(given)
    least = 0.0 if low * high < 0 else min(abs(low), abs(high))
    return least, abs(value), max(abs(low), abs(high))


def _wrapped_degrees(degrees: float) -> float:
    """The same angle, above -180 and up to 180 degrees."""
    return 180 - (180 - degrees) % 360


def rake_of(slip_type: str) -> float | None:
    """The rake in degrees of a slip type, or None if it cannot be told.

    The first sense that is named sets the rake. A second one turns it by 30 degrees, so
    Dextral-Normal is -150.
    """
    text = re.sub("[^a-z]+", " ", slip_type.lower())
    if not re.search("dextral|sinistral|lateral", text):
        text = text.replace("strike slip", "sinistral")
    text = text.replace("right lateral", "dextral").replace("left lateral", "sinistral")
    rakes = list(dict.fromkeys(_RAKES[word] for word in text.split() if word in _RAKES))
    if len(rakes) == 2 and abs(apart := _wrapped_degrees(rakes[1] - rakes[0])) == 90:
        return _wrapped_degrees(rakes[0] + math.copysign(_OBLIQUE_DEGREES, apart))
    return rakes[0] if len(rakes) == 1 else None


class FaultTranslation:
    """Turns one mapped fault into a source.

    Each value is taken from the first of these that has it: the study's `corrections`, the file,
    the study's `assume`, and the usual value for such a fault.
    """

    def __init__(self, fault: MappedFault, section: FaultFileSection) -> None:
        self._fault, self._section = fault, section
        self._corrections = section.corrections.get(fault.name, FaultValues())
        self.assumptions: list[FaultAssumption] = []
        self.largest_mag = 0.0

    def source(self) -> Source:
        """Raises an InputError with the reason if the fault cannot be used."""
        fault = self._fault
        for key, problem in fault.unreadable.items():
            if getattr(self._corrections, key, None) is None:
                raise InputError(problem)
        if any(word in (fault.slip_type or "").lower() for word in _NOT_CRUSTAL):
            raise InputError(f"it is a {fault.slip_type}, which needs a source of its own")
        if len(fault.trace) < 2:
            raise InputError("it has no trace")
        azimuth(fault.trace[0], fault.trace[-1])
        rake = self._value("rake", self._file_rake(), None)
        dip = self._value("dip", self._branches("dip"), self._usual_dip(_preferred(rake)))
        depths = {
            key: self._value(key, self._branches(key), (km, "the usual depth"))
            for key, km in _USUAL_DEPTHS_KM.items()
        }
        doubt = "the file doubts its activity" if fault.uncertain_activity else None
        keys = depths | {
            "name": fault.name,
            "region": self._section.region,
            "trace": fault.trace,
            "trace_at": fault.trace_at,
            "rake": rake,
            "dip": dip,
            "ruptures": self._section.ruptures,
            "recurrence": self._recurrence(_preferred(dip), _preferred(rake)),
            "probability_active": self._value("probability_active", None, (1.0, doubt)),
        }
        sides = [None] if dip == 90 else self._dip_directions(_preferred(rake))
        try:
            sources = [FaultSource.model_validate(keys | {"dip_direction": side}) for side in sides]
        except ValidationError as error:
            first = error.errors()[0]
            message = first["msg"].removeprefix("Value error, ")
            raise InputError(f"{first['loc'][0]}: {message}" if first["loc"] else message) from None
        self._try_rates(sources[0])
        if len(sources) == 1:
            return sources[0]
        models = tuple(
            SourceModelBranch(name=f"dips {side}", weight=0.5, sources=(source,))
            for side, source in zip(sides, sources, strict=True)
        )
        return AlternativeSources(name=fault.name, models=models)

    def _note(self, key: str, value: Any, basis: str | None) -> Any:
        if basis is not None:
            self.assumptions.append(
                FaultAssumption(self._fault.name, key, value_text(value), basis)
            )
        return value

    def _value(
        self,
        key: str,
        published: tuple[Any, str | None] | None,
        usual: tuple[Any, str | None] | None,
    ) -> Any:
        """Chooses a value. `published` and `usual` each hold a value and the basis to report."""
        for choice in (
            (getattr(self._corrections, key), "the study's correction"),
            published,
            (getattr(self._section.assume, key), "the study's assume"),
            usual,
        ):
            if choice is not None and choice[0] is not None:
                return self._note(key, *choice)
        raise InputError(f"it has no {key}")

    def _branches(self, key: str) -> tuple[Value, str | None] | None:
        given: MappedRange | None = getattr(self._fault, key)
        if given is None:
            return None
        value = _alternatives(
            zip(_low_preferred_high(given), self._section.range_weights, strict=True)
        )
        return value, "the file's range, weighted" if isinstance(value, Numbers) else None

    def _file_rake(self) -> tuple[float, str | None] | None:
        fault = self._fault
        implied = rake_of(fault.slip_type or "")
        if fault.rake is None:
            return None if implied is None else (implied, f"its slip type, {fault.slip_type}")
        # Left- and right-lateral slip give the same ground motion, so only dip slip is compared.
        dip_slips = [math.sin(math.radians(rake)) for rake in (fault.rake, implied or 0.0)]
        # Files write a rake of 0 or -1 for "not known", which would make a thrust strike slip.
        is_mark = fault.rake in (0, -1, -9) and abs(dip_slips[1]) > 0.8
        if (is_mark or dip_slips[0] * dip_slips[1] < -0.1) and self._corrections.rake is None:
            raise InputError(f"its rake {fault.rake:g} contradicts its slip type {fault.slip_type}")
        if not -180 <= fault.rake <= 360 and self._corrections.rake is None:
            raise InputError(f"its rake {fault.rake:g} is out of range")
        return (fault.rake if abs(fault.rake) <= 180 else _wrapped_degrees(fault.rake)), None

    @staticmethod
    def _usual_dip(rake: float) -> tuple[float, str]:
        """A typical dip in degrees for the style of faulting. The values are judgements."""
        dip_slip = math.sin(math.radians(rake))
        if abs(dip_slip) < 0.3:
            return 90.0, "usual for strike slip"
        if abs(dip_slip) < 0.7:
            return 70.0, "usual for oblique slip"
        return (45.0, "usual for reverse slip") if dip_slip > 0 else (50.0, "usual for normal slip")

    def _side(self, direction: str | None) -> bool | None:
        """Whether a direction lies to the right of the trace, or None if that is unclear."""
        try:
            return None if direction is None else dips_right(self._fault.trace, direction)
        except InputError:
            return None

    def _dip_directions(self, rake: float) -> list[Any]:
        fault, published = self._fault, None
        dip_slip, down_right = math.sin(math.radians(rake)), self._side(fault.downthrown_side)
        if self._side(fault.dip_direction) is not None:
            rule = "the USGS's right-hand rule" if fault.dip_direction == "right" else None
            published = fault.dip_direction, rule
        elif down_right is not None and abs(dip_slip) > 0.3:
            side = "right" if down_right == (dip_slip < 0) else "left"
            published = side, f"its downthrown side, {fault.downthrown_side}"
        both = "right (0.5), left (0.5)"
        why = (
            f"{fault.dip_direction} is not a side of it" if fault.dip_direction else "none is given"
        )
        direction = self._value("dip_direction", published, (both, why))
        return ["right", "left"] if direction is both else [direction]

    def _recurrence(self, dip: float, rake: float) -> tuple[Recurrence, ...]:
        fault, models = self._fault, self._section.recurrence
        if not models:
            self._note("recurrence", "characteristic, b 1, WC94-area", "the study gives none")
            models = (USUAL_RECURRENCE,)
        corrected = self._corrections.slip_rate_mm_yr is not None
        if fault.rate_type == "annual_rate" and fault.model_rates and not corrected:
            if any("exponential" in names_of(model.type) for model in models):
                raise InputError("its rate is of large earthquakes, so it cannot be exponential")
            if not all(fault.model_rates.values()):
                raise InputError("its annual rate is zero")
            years = self._by_model({name: 1 / rate for name, rate in fault.model_rates.items()})
            key = "recurrence_interval_yr"
            rate = self._note(key, years, "the file's annual rate")
        else:
            key = "slip_rate_mm_yr"
            rate = self._value(key, None if corrected else self._slip_rate(dip, rake), None)
        try:
            return tuple(Recurrence.model_validate(dict(model) | {key: rate}) for model in models)
        except ValidationError as error:
            message = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise InputError(f"{key}: {message}") from None

    def _by_model(self, rates: dict[str, float]) -> Value:
        """All faults take the same deformation model together."""
        weights = self._section.model_weights
        if len(set(rates.values())) == 1:
            return next(iter(rates.values()))
        if not set(weights) <= set(rates):
            raise InputError(f"its rates are for {', '.join(rates)}. Give those as model_weights")
        branches = tuple(
            NumberBranch(value=rates[name], weight=weight) for name, weight in weights.items()
        )
        label = ", ".join(f"{name} {weight:g}" for name, weight in weights.items())
        return Numbers(branches=branches, shared=f"deformation model ({label})")

    def _slip_rate(self, dip: float, rake: float) -> tuple[Value, str | None] | None:
        """The net slip rate on the fault plane in mm/yr, and its basis, at the preferred dip.

        A net rate in the file is used as it is. Otherwise the dip slip is the first non-zero one of
        the dip rate, the vertical rate / sin(dip) and the horizontal rate / cos(dip). Then

            net = hypot(dip slip, strike slip)    if both are given
            net = dip slip / |sin(rake)|          with dip slip alone
            net = strike slip / |cos(rake)|       with strike slip alone
        """
        fault = self._fault
        if not 1 <= dip <= 90:
            raise InputError(f"its dip {dip:g} is out of range")
        sine, cosine = math.sin(math.radians(dip)), math.cos(math.radians(dip))
        if fault.model_rates and fault.rate_type is not None:
            if fault.rate_type == "net":
                return self._by_model(fault.model_rates), None
            share = self._share(abs(math.sin(math.radians(rake))), "vertical")
            rates = {name: rate / sine / share for name, rate in fault.model_rates.items()}
            return self._by_model(rates), f"its vertical rate, at dip {dip:g} and rake {rake:g}"
        parts = {key: _unsigned_range(given) for key, given in fault.rates_mm_yr.items()}
        if "net" in parts:
            return self._weighted(parts["net"], "the file's range, weighted", plain=None)
        on_plane = {"dip": 1.0, "vertical": sine, "horizontal": cosine}
        usable = [key for key in on_plane if key in parts]
        usable.sort(key=lambda key: not any(parts[key]))
        if usable[:1] == ["horizontal"] and dip > _STEEPEST_DIP_FOR_HEAVE:
            if "strike" not in parts:
                raise InputError(f"its only rate is horizontal, across a dip of {dip:g}")
            self._note("slip_rate_mm_yr", "no dip slip", "too steep for its horizontal rate")
            usable = []
        used = {key: [size / on_plane[key] for size in parts[key]] for key in usable[:1]}
        if "strike" in parts:
            used["strike"] = list(parts["strike"])
        if not used:
            return None
        share = 1.0
        if len(used) == 1:
            along = math.cos if "strike" in used else math.sin
            share = self._share(abs(along(math.radians(rake))), next(iter(used)))
        net = [math.hypot(*components) / share for components in zip(*used.values(), strict=True)]
        basis = f"its {' and '.join(used)} slip rate, at dip {dip:g} and rake {rake:g}"
        return self._weighted(net, basis, plain=basis)

    @staticmethod
    def _share(share: float, component: str) -> float:
        if share < _LEAST_SHARE:
            raise InputError(f"it has only a {component} slip rate, a small part of its slip")
        return share

    def _weighted(
        self, rates: Iterable[float], basis: str, plain: str | None
    ) -> tuple[Value, str | None]:
        value = _alternatives(zip(rates, self._section.range_weights, strict=True))
        if value == 0:
            raise InputError("its slip rate is zero")
        return value, basis if isinstance(value, Numbers) else plain

    def _try_rates(self, source: FaultSource) -> None:
        """Computes the rates now, so that a fault too small for its recurrence is named."""
        _, branched = branched_sources([source])
        for geometry in (geometry for active in branched for geometry in active.geometries):
            surface = surface_of(geometry.source)
            for _, recurrence in geometry.branches:
                mags, _ = magnitude_rates(
                    recurrence, surface, number(getattr(geometry.source, "rake", 0))
                )
                self.largest_mag = max(self.largest_mag, float(mags.max()))
