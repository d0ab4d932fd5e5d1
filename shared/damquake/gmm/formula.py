"""A project's own GMM, given as formulas with coefficients by measure."""

import graphlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, suggest
from damquake.gmm.declaration import Declaration
from damquake.gmm.expression import Expression
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import COLUMNS, GroundMotion, Scenarios


class FormulaModel(GroundMotionModel):
    """A GMM given by formulas. Its inputs are the scenario columns that the formulas use."""

    defaulted_inputs = ()

    def __init__(
        self,
        declaration: Declaration,
        outputs: Mapping[str, str],
        terms: Mapping[str, str],
        coefficients: Mapping[str, Mapping[str, float]],
        ln_base: float,
        ln_units: Mapping[str, float],
    ) -> None:
        """`outputs` holds the formulas for log_median, and for either sigma or both tau and phi.

        `coefficients` is by measure and then by name. Each output is multiplied by `ln_base` to
        make it a natural logarithm. `ln_units`, by measure, is then added to convert the median to
        g or cm/s.
        """
        self._outputs = {name: _parsed(name, text) for name, text in outputs.items()}
        parsed = {name: _parsed(name, text) for name, text in terms.items()}
        self._coefficients, self._ln_base, self._ln_units = coefficients, ln_base, ln_units
        self._coefficient_names = _same_names(coefficients)
        known = [*COLUMNS, *self._coefficient_names, *parsed]
        if twice := [name for name in known if known.count(name) > 1]:
            raise InputError(
                f"'{twice[0]}' has two meanings among the inputs, coefficients and terms. "
                "Rename one of them."
            )
        used: set[str] = set()
        for owner, expression in [*self._outputs.items(), *parsed.items()]:
            if unknown := expression.names.difference(known):
                raise InputError(
                    f"{owner} uses '{min(unknown)}', which is not an input, coefficient or term. "
                    + suggest(min(unknown), known)
                )
            used |= expression.names
        if unused := sorted({*self._coefficient_names, *parsed} - used):
            raise InputError(
                f"no formula uses {', '.join(unused)}. Complete the formula, or remove what it "
                "does not need."
            )
        self._terms = _in_order_of_need(parsed)
        used |= {"mag", *(span.input for span in declaration.valid_ranges)}
        self.declaration = replace(
            declaration,
            inputs=tuple(name for name in COLUMNS if name in used),
            imts=tuple(coefficients),
        )
        super().__init__()

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        values: dict[str, Floats] = {
            name: np.asarray(getattr(scenarios, name), np.float64)
            for name in self.declaration.inputs
        }
        for name in self._coefficient_names:
            values[name] = np.array([[self._coefficients[imt][name]] for imt in imts], np.float64)
        # Both sides of an `if` are evaluated, and the unused one may be undefined. The caller
        # checks the final result.
        with np.errstate(all="ignore"):
            for name, term in self._terms:
                values[name] = term(values)
            found = {
                name: self._ln_base * formula(values) for name, formula in self._outputs.items()
            }
        ln_median = found["log_median"] + np.array([[self._ln_units[imt]] for imt in imts])
        if "sigma" in found:
            return GroundMotion(ln_median, found["sigma"])
        tau, phi = found["tau"], found["phi"]
        # A negative tau or phi is passed on as sigma, so that the caller's check refuses it.
        sigma = np.where(np.minimum(tau, phi) < 0, np.minimum(tau, phi), np.hypot(tau, phi))
        return GroundMotion(ln_median, sigma, tau, phi)


def _parsed(name: str, text: str) -> Expression:
    try:
        return Expression(text)
    except InputError as error:
        raise InputError(f"in {name}, {error}") from None


def _same_names(coefficients: Mapping[str, Mapping[str, float]]) -> list[str]:
    names = sorted({name for row in coefficients.values() for name in row})
    for imt, row in coefficients.items():
        if missing := [name for name in names if name not in row]:
            raise InputError(
                f"{imt} has no coefficient {missing[0]}. Give every measure the same coefficients."
            )
    return names


def _in_order_of_need(terms: Mapping[str, Expression]) -> list[tuple[str, Expression]]:
    needs = {name: term.names & terms.keys() for name, term in terms.items()}
    try:
        return [(name, terms[name]) for name in graphlib.TopologicalSorter(needs).static_order()]
    except graphlib.CycleError as error:
        circle = " -> ".join(error.args[1])
        raise InputError(
            f"the terms are defined in a circle: {circle}. Define one of them without the others."
        ) from None
