"""Compares the risk with its limits, and works out the costs and benefits of alternatives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from damquake.analyses.risk.numerics.fn_curve import Outcomes
from damquake.analyses.risk.results import (
    AlternativeBenefit,
    LimitedQuantity,
    RiskEstimate,
)
from damquake.arrays import Floats

_FAR_FACTOR = 1e6
"""An FN line is continued to this multiple of its last life loss."""
_LEAST_RATE = 1e-300


@dataclass(frozen=True)
class Limit:
    """One value, or for an FN line a rate at each life loss, straight between them in log-log."""

    name: str
    quantity: LimitedQuantity
    values: tuple[float, ...]
    life_loss: tuple[float, ...] = ()

    def rate_at(self, life_loss: Floats) -> Floats:
        ln_lives = np.log(np.maximum(life_loss, self.life_loss[0]))
        return np.exp(np.interp(ln_lives, np.log(self.life_loss), np.log(self.values)))

    def continued(self) -> "Limit":
        """The FN line with its last segment continued past any loss that a dam could cause."""
        slope = math.log(self.values[-1] / self.values[-2]) / math.log(
            self.life_loss[-1] / self.life_loss[-2]
        )
        rate = max(self.values[-1] * _FAR_FACTOR**slope, _LEAST_RATE)
        lives = self.life_loss[-1] * _FAR_FACTOR
        return replace(self, values=(*self.values, rate), life_loss=(*self.life_loss, lives))

    def worst(self, outcomes: Outcomes) -> tuple[Floats, Floats]:
        """For each row of outcomes: the largest ratio of its FN curve to the line, and the life
        loss there.

        The line never rises, so the largest ratio is at the top of a step or at the line's last
        point.
        """
        ends = np.zeros((*outcomes.loss.shape[:-1], 1))
        lives = np.atleast_2d(np.concatenate([outcomes.loss, ends + self.life_loss[0]], axis=-1))
        rates = np.atleast_2d(np.concatenate([outcomes.annual_rate, ends], axis=-1))
        order = np.argsort(-lives, axis=1)
        lives = np.take_along_axis(lives, order, axis=1)
        ratio = np.cumsum(np.take_along_axis(rates, order, axis=1), axis=1) / self.rate_at(lives)
        ratio[lives < self.life_loss[0] * (1 - 1e-9)] = -1.0
        rows, place = np.arange(len(lives)), ratio.argmax(axis=1)
        return ratio[rows, place], np.minimum(lives[rows, place], self.life_loss[-1])


def annuity(capital_cost: float, discount_rate: float, life_yr: float) -> float:
    """The payment at the end of each year that repays a cost C: C r / (1 - (1 + r)^-years)."""
    if not discount_rate:
        return capital_cost / life_yr
    return capital_cost * discount_rate / -math.expm1(-life_yr * math.log1p(discount_rate))


def benefit(
    name: str,
    existing: RiskEstimate,
    improved: RiskEstimate,
    annual_cost: float,
    value_of_life: float | None,
) -> AlternativeBenefit:
    """Compares the mean risk with an alternative, `improved`, with that of the existing dam."""

    def reduction(before: Floats, after: Floats) -> float:
        # Equal risks can differ by this much because they were integrated on different cells.
        same = math.isclose(before[0], after[0], rel_tol=1e-5)
        return 0.0 if same else float(before[0] - after[0])

    lives = reduction(existing.annual_life_loss, improved.annual_life_loss)
    money = reduction(existing.annual_economic_loss, improved.annual_economic_loss)
    net_cost = annual_cost if math.isnan(money) else annual_cost - money
    adjusted = net_cost / lives if lives > 0 else math.nan
    return AlternativeBenefit(
        name=name,
        annual_cost=annual_cost,
        failure_rate_reduction=reduction(
            existing.annual_failure_rate, improved.annual_failure_rate
        ),
        life_loss_reduction=lives,
        economic_loss_reduction=money,
        cost_per_life_saved=annual_cost / lives if lives > 0 else math.nan,
        adjusted_cost_per_life_saved=adjusted,
        benefit_cost_ratio=money / annual_cost if annual_cost else math.nan,
        disproportion=adjusted / value_of_life if value_of_life else math.nan,
    )
