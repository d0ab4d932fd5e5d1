"""The risk chapter's tables of design levels."""

from collections.abc import Sequence

from damquake.analyses.risk.numerics.loads import load_unit
from damquake.analyses.risk.results import DamRisk
from damquake.report.chapter import DETAILED_SITES, Chapter
from damquake.report.wording import number, years


def target_table(out: Chapter, dams: Sequence[DamRisk]) -> None:
    for dam in dams[:DETAILED_SITES]:
        for target in dam.targets:
            label, note = f"{target.name}, {target.imt}", years(target.return_period_yr)
            out.key_number(label, target.level, load_unit(target.imt), note=note, site=dam.name)
    out.table(
        "Risk-targeted motions (FERC R20.12.2). If a dam's probability of failure at this level "
        "equals the anchor, the dam fails at the target rate. This interim method treats a single "
        "mode.",
        [
            "Dam",
            "Target",
            "Rate (1/yr)",
            "Beta",
            "Anchor",
            "Measure",
            "Level",
            "Median capacity",
            "Return period (yr)",
        ],
        (
            [
                dam.name,
                target.name,
                target.target_rate,
                f"{target.beta:g}",
                f"{target.anchor:g}",
                f"{target.imt} ({load_unit(target.imt)})",
                target.level,
                target.median,
                target.return_period_yr,
            ]
            for dam in dams
            for target in dam.targets
        ),
        file="risk_targeted.csv",
    )


def design_tables(out: Chapter, dam: DamRisk) -> None:
    for design in dam.designs:
        unit = load_unit(design.imt)
        out.paragraph(
            f"{design.name}, by Hadjian's method: the design basis {design.imt} at "
            f"{years(1 / design.design_rate)} is {number(design.design_level)} {unit}. The hazard "
            f"curve has A_R = {number(design.a_r)} and K_H = {number(design.k_h)}, or "
            f"{number(design.a_r_centred)} and {number(design.k_h_centred)} about the design "
            f"level; log H = b a^n fits it with b = {number(design.b)} and n = {number(design.n)}. "
            f"Zeta is {number(design.zeta)}."
        )
        out.table(
            f"{design.name}: annual failure rates of given capacities.",
            [
                f"Median ({unit})",
                "Design factor",
                "Exact",
                "Closed form",
                "Closed form, centred",
                "Failure return period (yr)",
            ],
            (
                [
                    row.median,
                    row.design_factor,
                    row.exact_rate,
                    row.closed_form_rate,
                    row.closed_form_rate_centred,
                    row.failure_return_period_yr,
                ]
                for row in design.capacities
            ),
            file="hadjian_capacities.csv",
        )
        out.table(
            f"{design.name}: what each failure return period requires. Resistances and load "
            "factors follow from the exact design factor.",
            [
                "Failure return period (yr)",
                "Design factor, exact",
                "Closed form",
                "Envelope",
                f"Median resistance ({unit})",
                f"Nominal resistance ({unit})",
                "Load factor",
            ],
            (
                [
                    row.failure_return_period_yr,
                    row.design_factor,
                    row.design_factor_closed_form,
                    row.design_factor_envelope,
                    row.median_resistance,
                    row.nominal_resistance,
                    row.load_factor,
                ]
                for row in design.requirements
            ),
            file="hadjian_requirements.csv",
        )
