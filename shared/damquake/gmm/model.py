"""The base of every GMM: checks on its input, and interpolation between its periods."""

import bisect
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError, suggest
from damquake.gmm.declaration import Declaration, GmmBranch
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.imt import period_s

# The tabulated measures to predict, the two around each measure, and the weight of the second.
_Interpolation = tuple[tuple[str, ...], list[int], list[int], Floats | None]


class GroundMotionModel(ABC):
    """A pure function from scenarios to lognormal ground motion.

    A model sets `declaration` and writes `predict`. Threads share it, so it keeps no state.
    """

    declaration: Declaration
    branches: tuple[GmmBranch, ...] = (GmmBranch("", 1.0),)
    """The first axis of its motion, with weights that add up to one."""
    options: dict[str, str]
    """The value of each declared option: the study's, or else the first."""
    defaulted_inputs: tuple[str, ...] = ("z1_km", "z2p5_km", "vs30_measured")
    """Inputs that may be unknown, and so NaN: `predict` supplies its own default for them."""

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        allowed = {option.name: option.values for option in self.declaration.options}
        name = self.declaration.name
        for key, value in (options or {}).items():
            if key not in allowed:
                fix = suggest(key, allowed) if allowed else "It has no options."
                raise InputError(f"{name} has no option '{key}'. {fix}")
            if value not in allowed[key]:
                raise InputError(f"{name} has no {key} '{value}'. {suggest(value, allowed[key])}")
        self.options = {key: values[0] for key, values in allowed.items()} | dict(options or {})

    @abstractmethod
    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        """Motion at tabulated measures, in arrays that broadcast to [branch, measure, scenario]."""

    def evaluate(
        self, scenarios: Scenarios, imts: Sequence[str], *, components: bool = True
    ) -> GroundMotion:
        """The motion [branch, measure, scenario] at any measures within the model's periods.

        Between the tabulated periods T1 and T2, ln median and each standard deviation are

            y = y1 + (y2 - y1) ln(T / T1) / ln(T2 / T1).

        Without `components`, tau and phi are left out.
        """
        self._check_inputs(scenarios)
        needed, below, above, weight = self._interpolation(tuple(imts))
        motion = self.predict(scenarios, list(needed))
        shape = (len(self.branches), len(imts), len(scenarios))

        def at_imts(values: Floats, is_median: bool = False) -> Floats:
            if weight is not None and np.ndim(values) > 1 and values.shape[-2] > 1:
                shorter = values[..., below, :]
                values = values[..., above, :]
                values -= shorter
                values *= weight
                values += shorter
            return np.broadcast_to(self._to_branches(values, is_median), shape)

        return GroundMotion(
            at_imts(motion.ln_median, is_median=True),
            at_imts(motion.sigma),
            at_imts(motion.tau) if components and motion.tau is not None else None,
            at_imts(motion.phi) if components and motion.phi is not None else None,
        )

    def _to_branches(self, values: Floats, is_median: bool) -> Floats:
        """Expands predicted values to one row for each branch.

        A model whose branches pair several medians with several sigmas overrides this, so that it
        has to predict each of them only once.
        """
        return values

    def branch_weights(self, imts: Sequence[str]) -> Floats:
        """[branch, measure]. A model whose weights depend on the measure overrides this."""
        return np.array([[branch.weight] * len(imts) for branch in self.branches])

    def _interpolation(self, imts: tuple[str, ...]) -> _Interpolation:
        last: tuple[tuple[str, ...], _Interpolation] | None = vars(self).get("_last_interpolation")
        if last is not None and last[0] == imts:
            return last[1]
        brackets = [self.bracket(imt) for imt in imts]
        needed = tuple(dict.fromkeys(name for bracket in brackets for name in bracket[:2]))
        found = (
            needed,
            [needed.index(bracket[0]) for bracket in brackets],
            [needed.index(bracket[1]) for bracket in brackets],
            None if needed == imts else np.array([[bracket[2]] for bracket in brackets]),
        )
        self._last_interpolation = imts, found
        return found

    def bracket(self, imt: str) -> tuple[str, str, float]:
        """The tabulated measures on either side of `imt`, and the weight of the longer period."""
        tabulated = self.declaration.imts
        if imt in tabulated:
            return imt, imt, 0.0
        by_period = {period: name for name in tabulated if (period := period_s(name))}
        periods, period = sorted(by_period), period_s(imt)
        if not (period and periods and periods[0] < period < periods[-1]):
            offered = [name for name in tabulated if not period_s(name)]
            offered += [f"SA from {periods[0]:g} to {periods[-1]:g} s"] if periods else []
            raise InputError(
                f"{self.declaration.name} does not give {imt}; it gives {', '.join(offered)}. "
                "Leave out that measure or choose another model."
            )
        index = bisect.bisect(periods, period)
        shorter, longer = periods[index - 1], periods[index]
        weight = math.log(period / shorter) / math.log(longer / shorter)
        return by_period[shorter], by_period[longer], weight

    def outside_valid_range(self, scenarios: Scenarios) -> Bools:
        """[scenario]: whether any input is outside the model's valid range."""
        outside = np.zeros(len(scenarios), np.bool_)
        for span in self.declaration.valid_ranges:
            values = getattr(scenarios, span.input)
            outside |= (values < span.lowest) | (values > span.highest)
        return outside

    def _check_inputs(self, scenarios: Scenarios) -> None:
        for name in self.declaration.inputs:
            if (
                name not in self.defaulted_inputs
                and not np.isfinite(getattr(scenarios, name)).all()
            ):
                raise InputError(f"{self.declaration.name} needs {name} for every scenario.")
