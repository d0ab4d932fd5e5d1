"""The risk chapter's account of one dam's total risk, beside its limits and alternatives."""

import math

from damquake.analyses.risk.chapter_parts.wording import percent, rare
from damquake.analyses.risk.results import CaseRisk, DamRisk
from damquake.analyses.risk.schema import Dam, RiskSection
from damquake.report.chapter import Chapter
from damquake.report.wording import number

_COMBINATIONS = {
    "common_cause": "shared among the modes in proportion to their chances (common cause)",
    "competing": "given to the mode that fails at the lowest load (competing)",
    "joint": "given to the deadliest of the modes that fail (joint)",
}
_QUANTITIES = {
    "annual_failure_probability": "Annual failure probability",
    "annual_life_loss": "Annualised life loss",
    "individual_risk": "Individual risk",
    "annual_economic_loss": "Annualised economic loss",
}


def key_numbers(out: Chapter, dam: DamRisk) -> None:
    case = dam.cases[0]
    for key, unit in (("annual_failure_probability", ""), ("annual_life_loss", "lives/yr")):
        if not math.isnan(mean := getattr(case.total, key)[0]):
            limits = [limit for limit in case.limits if limit.quantity == key]
            out.key_number(
                f"Mean {_QUANTITIES[key].lower()}",
                rare(mean),
                unit,
                note="; ".join(
                    f"{'Above' if limit.ratio > 1 else 'Not above'} the limit of {limit.limit:g}"
                    for limit in limits
                ),
                site=dam.name,
                alert=any(limit.ratio > 1 for limit in limits),
            )
    for limit in case.limits:
        if limit.ratio > 1 and limit.quantity in ("individual_risk", "fn_line"):
            out.key_number(limit.name, limit.ratio, "times the limit", site=dam.name, alert=True)


def modes_table(out: Chapter, dam: DamRisk) -> None:
    case = dam.cases[0]
    out.table(
        f"Mean annual risk of {dam.name} by failure mode. The column Alone is a mode's failure "
        "rate if there were no other mode. Beyond is the share of its failures that come from "
        "loads beyond the ends of the hazard curve.",
        [
            "Mode",
            "Load",
            "Failure probability",
            "N (lives)",
            "Life loss",
            "Individual risk",
            "Economic loss",
            "Alone",
            "Beyond",
        ],
        (
            [
                part.name,
                part.imt,
                rare(part.annual_failure_probability[0]),
                part.life_loss_per_failure,
                rare(part.annual_life_loss[0]),
                rare(part.individual_risk[0]),
                part.annual_economic_loss[0],
                rare(part.unadjusted_failure_rate),
                percent(part.share_below_curve + part.share_above_curve),
            ]
            for part in (*case.modes, case.total)
        ),
        file="risk.csv",
    )


def combination_text(case: CaseRisk, given: Dam) -> str:
    text = (
        "Modes are taken to be independent, given the load and the pool, and a failure is "
        f"{_COMBINATIONS[given.combination]}. Whatever their dependence, the mean failure rate "
        f"lies between {rare(case.lower_bound_rate)} and {rare(case.upper_bound_rate)} a year "
        "(the unimodal bounds)."
    )
    if case.total.imt:
        return text
    if given.between_measures == "same_return_period":
        return text + (
            " All loads are taken to reach the same return period in the same earthquake. Of all "
            "the ways in which they could be related, this gives the lowest total."
        )
    return text + (
        " Modes on different loads are added, as if no earthquake loaded more than one of them, "
        "which errs on the high side. If all loads reached the same return period together, the "
        f"rate would be {rare(case.same_return_period_rate)}."
    )


def fractiles_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    total = dam.cases[0].total
    out.table(
        f"Uncertainty of the total risk of {dam.name}, from {section.samples:,} samples of the "
        "hazard's logic tree, the fragilities and the losses.",
        ["Quantity", "Mean", *(f"{100 * fractile:g}%" for fractile in section.fractiles)],
        (
            [label, *map(rare, getattr(total, key))]
            for key, label in _QUANTITIES.items()
            if not math.isnan(getattr(total, key)[0])
        ),
        file="risk.csv",
    )


def limits_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    sources = {limit.name: limit.source for limit in section.limits}
    out.table(
        f"{dam.name} compared with the study's limits. Confidence is the share of the samples that "
        "do not exceed the limit. An FN line is compared at the life loss where the ratio of the "
        "mean curve to it is largest.",
        ["Case", "Limit", "Source", "Value", "Mean", "Mean is", "Confidence"],
        (
            [
                case.name,
                check.name + f", at N = {number(check.at_life_loss)}" * (check.at_life_loss > 0),
                sources[check.name],
                rare(check.limit),
                rare(check.mean),
                "above" if check.ratio > 1 else "not above",
                percent(check.confidence),
            ]
            for case in dam.cases
            for check in case.limits
        ),
        file="risk_limits.csv",
    )


def alternatives_table(out: Chapter, dam: DamRisk, section: RiskSection) -> None:
    money = f" Money is in {section.currency}." if section.currency else ""
    out.table(
        f"Alternatives for {dam.name}, for the ALARP argument; all values are annual means. The "
        "adjusted cost is net of the economic loss avoided, and disproportion is the adjusted cost "
        f"divided by the value of a statistical life.{money}",
        [
            "Alternative",
            "Failure probability",
            "Life loss",
            "Lives saved",
            "Cost",
            "Loss avoided",
            "Cost per life saved",
            "Adjusted",
            "Disproportion",
        ],
        (
            [
                benefit.name,
                rare(case.total.annual_failure_probability[0]),
                rare(case.total.annual_life_loss[0]),
                rare(benefit.life_loss_reduction),
                benefit.annual_cost,
                benefit.economic_loss_reduction,
                benefit.cost_per_life_saved,
                benefit.adjusted_cost_per_life_saved,
                benefit.disproportion,
            ]
            for benefit, case in zip(dam.benefits, dam.cases[1:], strict=True)
        ),
        file="risk_alternatives.csv",
    )
