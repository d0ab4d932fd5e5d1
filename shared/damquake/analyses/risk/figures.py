"""The fN and FN charts, and the other figures of the risk chapter."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT
from damquake.analyses.risk.results import CaseRisk, DamRisk, RiskEstimate
from damquake.analyses.risk.schema import RiskSettings
from damquake.arrays import Floats
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, Canvas, plot_curve
from damquake.report.wording import measure_with_unit

_MARKERS = "os^vP<>X"
_LIMIT_DASHES = ("--", "-.", ":")
_LIMIT_COLOUR = "#b00020"
_MOST_NAMED = 12

Span = tuple[float, float]


def load_label(imt: str) -> str:
    return "Fault displacement (m)" if imt == FAULT_DISPLACEMENT else measure_with_unit(imt)


def _decades(values: Iterable[float], low: float, high: float) -> Span:
    """An axis range of whole decades that holds the values and covers `low` to `high`."""
    logs = [math.log10(value) for value in values if 1e-15 < value < math.inf]
    lowest = min([math.floor(exponent - 0.1) for exponent in logs] + [math.log10(low)])
    highest = max([math.ceil(exponent + 0.1) for exponent in logs] + [math.log10(high)])
    return 10.0**lowest, 10.0**highest


def _limit_style(index: int) -> dict[str, Any]:
    return {"color": _LIMIT_COLOUR, "linestyle": _LIMIT_DASHES[index % 3], "linewidth": 1.4}


def _frame(axes: Axes, settings: RiskSettings, lives: Span, rates: Span) -> None:
    axes.set_xlim(lives)
    axes.set_ylim(rates)
    for region in settings.regions:
        across = [min(region.least_life_loss, lives[1]), lives[1]]
        top = max(region.most_annual_rate, rates[0])
        axes.fill_between(across, rates[0], top, color="#f3dfb5", zorder=0.3, label=region.name)


def _limit_rates(settings: RiskSettings) -> list[float]:
    rates = [limit.annual_failure_probability or 0.0 for limit in settings.limits]
    return rates + [region.most_annual_rate / 2 for region in settings.regions]


def _points(axes: Axes, settings: RiskSettings, points: Sequence[RiskEstimate]) -> None:
    """Draws the frame and the limit lines of an fN chart that holds these points."""
    lives = _decades((point.life_loss_per_failure for point in points), 1, 1e4)
    shown = [point.annual_failure_rate[0] for point in points]
    rates = _decades([*shown, *_limit_rates(settings)], 1e-7, 1e-2)
    _frame(axes, settings, lives, rates)
    styles = map(_limit_style, itertools.count())
    for limit in settings.limits:
        if chance := limit.annual_failure_probability:
            axes.plot(lives, [-math.log1p(-chance)] * 2, label=limit.name, **next(styles))
        elif most := limit.annual_life_loss:
            axes.plot(lives, most / np.array(lives), label=limit.name, **next(styles))


def _mark(axes: Axes, point: RiskEstimate, label: str, **style: Any) -> None:
    if point.life_loss_per_failure > 0:
        place = [point.life_loss_per_failure], [point.annual_failure_rate[0]]
        axes.plot(*place, linestyle="none", label=label, **({"zorder": 4, "ms": 6} | style))


def _look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % 8], "marker": _MARKERS[(index + index // 8) % 8]}


def _fn_point_axes(canvas: Canvas) -> Axes:
    across = "N, mean incremental life loss of a failure (lives)"
    return canvas.axes(across, "f, annual failure rate (1/yr)", xlog=True, ylog=True)


def fn_point_chart(out: Chapter, dam: DamRisk, settings: RiskSettings) -> None:
    case, *others = dam.cases
    caption = (
        f"fN chart of {dam.name}: mean values. Each diagonal is one annualised life loss. A mode "
        "with no life loss is not shown."
    )
    with out.figure(f"risk-fn-points-{dam.name}", caption, height_in=4.6) as canvas:
        axes = _fn_point_axes(canvas)
        _points(axes, settings, [*case.modes, *(dam_case.total for dam_case in dam.cases)])
        rates, lives = case.sample_failure_rate, case.sample_life_loss
        if (shown := (rates > 0) & (lives > 0)).any():
            cloud = lives[shown] / rates[shown], rates[shown]
            axes.plot(*cloud, ".", ms=2, color="#9a9a9a", alpha=0.5, label="Samples of the total")
        for index, mode in enumerate(case.modes):
            _mark(axes, mode, mode.name, **_look(index))
        _mark(axes, case.total, "Total", color="black", marker="D", ms=7, zorder=3.5)
        for index, other in enumerate(others, len(case.modes)):
            look = {"color": COLOURS[index % 8], "marker": "D", "mfc": "white", "mew": 1.5}
            _mark(axes, other.total, f"Total with {other.name}", **look)


def portfolio_chart(out: Chapter, dams: Sequence[DamRisk], settings: RiskSettings) -> None:
    caption = "fN chart of the portfolio: the mean total of each dam as it is."
    with out.figure("risk-portfolio", caption, height_in=4.6) as canvas:
        axes = _fn_point_axes(canvas)
        _points(axes, settings, [dam.cases[0].total for dam in dams])
        for index, dam in enumerate(dams):
            if index < _MOST_NAMED:
                _mark(axes, dam.cases[0].total, f"{index + 1}. {dam.name}", **_look(index))
            else:
                _mark(axes, dam.cases[0].total, "Other dams", color="#9a9a9a", marker=".")


def _outline(case: CaseRisk, rates: Floats, floor: float) -> tuple[Floats, Floats]:
    """An FN curve that starts level at the chart's left edge and ends by dropping to its floor."""
    lives = np.r_[1e-3, case.fn_life_loss, case.fn_life_loss[-1]]
    return lives, np.maximum(np.r_[rates[0], rates, 0.0], floor / 10)


def fn_curve_chart(out: Chapter, dam: DamRisk, settings: RiskSettings) -> None:
    case, *others = dam.cases
    lines = [(limit.name, limit.fn_line) for limit in settings.limits if limit.fn_line]
    top = case.total.fn_annual_rate[0]
    edges = [rate for _, line in lines for rate in line.annual_rate]
    rates = _decades([top, top / 100, *edges, *_limit_rates(settings)], 1e-7, 1e-2)
    seen = case.fn_life_loss[case.total.fn_annual_rate > rates[0]]
    reach = [*seen[-1:], *(line.life_loss[-1] for _, line in lines)]
    lives = _decades(reach, 1 if seen[-1:].sum() > 2 else 0.1, 1e4)
    caption = f"FN chart of {dam.name}. The mean curves include the uncertainty of the life loss."
    with out.figure(f"risk-fn-curve-{dam.name}", caption, height_in=4.6) as canvas:
        axes = canvas.axes(
            "N, incremental life loss (lives)",
            "F, annual rate of N or more (1/yr)",
            xlog=True,
            ylog=True,
        )
        _frame(axes, settings, lives, rates)
        if len(case.fn_fractiles) > 1:
            x, low = _outline(case, case.fn_fractiles[0], rates[0])
            _, high = _outline(case, case.fn_fractiles[-1], rates[0])
            label = f"{100 * settings.fractiles[0]:g}% to {100 * settings.fractiles[-1]:g}%"
            axes.fill_between(x, low, high, color="#00000018", lw=0, label=label)

        def draw(of: CaseRisk, part: RiskEstimate, label: str, **style: Any) -> None:
            if len(of.fn_life_loss):
                outline = _outline(of, part.fn_annual_rate, rates[0])
                plot_curve(axes, *outline, label, **style)

        for index, mode in enumerate(case.modes if len(case.modes) > 1 else ()):
            draw(case, mode, mode.name, color=COLOURS[index % 8], linewidth=1.0, linestyle="-")
        draw(case, case.total, "Total", **EMPHASIS)
        for index, other in enumerate(others, len(case.modes)):
            look = {"color": COLOURS[index % 8], "linestyle": (0, (1, 1)), "linewidth": 2.0}
            draw(other, other.total, f"Total with {other.name}", **look)
        for index, (name, line) in enumerate(lines):
            axes.plot(line.life_loss, line.annual_rate, label=name, **_limit_style(index))


def fragility_figure(out: Chapter, dam: DamRisk) -> None:
    curves = dam.cases[0].fragilities
    loads = list(dict.fromkeys(curve.imt for curve in curves))
    columns = min(len(loads), 2)
    caption = (
        f"Mean fragility of each mode of {dam.name}, over all pools (solid), and the share of its "
        "failures that come from lower loads (dotted)."
    )
    rows = math.ceil(len(loads) / columns)
    with out.figure(f"risk-fragility-{dam.name}", caption, rows=rows, columns=columns) as canvas:
        for load in loads:
            axes = canvas.axes(load_label(load), "Probability, or share (fraction)", xlog=True)
            axes.set_ylim(0, 1.02)
            for index, curve in enumerate(curves):
                if curve.imt == load:
                    colour = COLOURS[index % 8]
                    axes.plot(curve.levels, curve.probability, "-", color=colour, label=curve.mode)
                    axes.plot(curve.levels, curve.share_from_lower_levels, ":", color=colour)


def displacement_figure(out: Chapter, dam: DamRisk) -> None:
    caption = f"Mean displacement hazard of {dam.name}."
    with out.figure(f"risk-displacement-{dam.name}", caption) as canvas:
        axes = canvas.hazard_axes("Shear displacement (cm)")
        for slope in dam.displacements:
            plot_curve(
                axes, slope.displacement_cm, slope.annual_rate, slope.name, marker="o", ms=2.5
            )
        top = max(slope.annual_rate[0] for slope in dam.displacements)
        if top > 0:
            axes.set_ylim(bottom=max(axes.get_ylim()[0], top * 1e-6), top=2 * top)
