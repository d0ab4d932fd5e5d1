"""The plots that FERC asks for with time histories."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, MaxNLocator

from damquake.analyses.time_histories.results import RecordSuite, SuiteMotion, SuiteRecord
from damquake.arrays import Floats
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import fourier_amplitude, husid
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, Canvas, plot_curve, plot_spectrum

COMPONENT_NAMES = {
    "rotd50": "RotD50 spectrum",
    "rotd100": "RotD100 spectrum",
    "geometric_mean": "geometric mean of two horizontal spectra",
    "single": "spectrum of one horizontal",
}

# These names are short enough for a legend of one row, which is all the fixed layout has room for.
_SHORT_NAMES = {"rotd50": "RotD50", "rotd100": "RotD100", "geometric_mean": "geomean"}
_SEED: dict[str, Any] = {"color": "#8a8a8a", "linestyle": "-", "linewidth": 0.8}
_RESULT: dict[str, Any] = {"color": COLOURS[0], "linestyle": "-", "linewidth": 0.7, "alpha": 0.75}
_TARGET: dict[str, Any] = {"color": COLOURS[1], "linestyle": "--", "linewidth": 1.5, "zorder": 4}
_SERIES = {
    "acceleration_g": "Acceleration (g)",
    "velocity_cm_s": "Velocity (cm/s)",
    "displacement_cm": "Displacement (cm)",
}
# A long series is drawn as its extremes in this many strips, which keeps the figures small.
_STRIPS = 250
_ROW_IN, _BELOW_PANEL_IN, _TITLE_IN, _LEGEND_IN = 1.6, 0.48, 0.24, 0.275


class _Stage(NamedTuple):
    """The seed or the result, as it is drawn."""

    record: Accelerogram
    sa_g: Floats
    label: str
    style: dict[str, Any]


def suite_figure(out: Chapter, name: str, suite: RecordSuite) -> None:
    caption = (
        f"{suite.name}: the {COMPONENT_NAMES[suite.plan.component]} of each record and the suite's "
        "mean, against the target. The critical periods are shaded."
    )
    with out.figure(name, caption, columns=2) as canvas:
        spectra = canvas.spectrum_axes()
        ratios = canvas.spectrum_axes("Ratio to the target (-)", ylog=False)
        _target(spectra, suite)
        ratios.axhline(1, **_TARGET)
        for axes, divisor in ((spectra, 1.0), (ratios, suite.target_g)):
            for record in suite.records:
                plot_spectrum(
                    axes,
                    suite.period_s,
                    record.sa_g / divisor,
                    "Records",
                    **_SEED | {"linewidth": 0.5},
                )
            plot_spectrum(
                axes,
                suite.period_s,
                suite.geometric_mean_g / divisor,
                "Geometric mean",
                **EMPHASIS | {"linewidth": 1.4},
            )
            plot_spectrum(
                axes,
                suite.period_s,
                suite.arithmetic_mean_g / divisor,
                "Arithmetic mean",
                **_RESULT,
            )


def motion_figure(
    out: Chapter, name: str, suite: RecordSuite, record: SuiteRecord, motion: SuiteMotion
) -> None:
    """Time series, Fourier and response spectra, and Husid plot of one component.

    A matched motion is drawn beside its seed. A scaled one has the same shape as its seed, so it is
    drawn over it.
    """
    is_vertical, factor = motion.label == "V", record.scale_factor
    is_matched = suite.is_matched(motion)
    source = ", ".join(filter(None, (motion.seed.record.name, motion.seed.record.description)))
    caption = (
        f"{suite.name}: {record.recording.name} {motion.label} ({source}), scaled by {factor:.3f}"
    )
    caption += " and matched." if is_matched else "."
    caption += " The last panel is the Husid plot."
    caption += " THE MATCH FAILED." if is_matched and record.failures else ""
    # A matched motion is judged against the seed at the strength at which matching began.
    seed_factor = factor if is_matched else 1.0
    seed_label = f"Seed \N{MULTIPLICATION SIGN} {factor:.3f}" if is_matched else "Seed"
    seed = _Stage(
        motion.seed.record.scaled(seed_factor), motion.seed.sa_g * seed_factor, seed_label, _SEED
    )
    result_label = "Matched" if is_matched else "Scaled"
    result = _Stage(motion.result.record, motion.result.sa_g, result_label, _RESULT)
    panels = [[seed], [result]] if is_matched else [[seed, result]]
    rows = 5 if is_matched else 3
    with out.figure(name, caption, rows=rows, columns=2, height_in=rows * _ROW_IN) as canvas:
        _time_series(canvas, panels)
        highest_hz = max(0.5 / seed.record.dt_s, 2 / suite.plan.min_period_s)
        _fourier_spectra(canvas, panels, highest_hz)
        spectra = canvas.spectrum_axes("Spectral accel. (g)")
        energy = canvas.axes("Time (s)", "Arias intensity (%)")
        for stage in (seed, result):
            time_s = stage.record.time_s
            energy.plot(*_outline(time_s, 100 * husid(stage.record), time_s), **stage.style)
            plot_spectrum(spectra, suite.period_s, stage.sa_g, stage.label, **stage.style)
        energy.set_yticks([5, 50, 95])
        if not is_vertical:
            _target(spectra, suite)
        if not is_vertical and suite.plan.component != "single":
            label = f"Result's {_SHORT_NAMES[suite.plan.component]}"
            plot_spectrum(
                spectra, suite.period_s, record.sa_g, label, **EMPHASIS | {"linewidth": 0.8}
            )
        _fix_layout(canvas, rows)


def _time_series(canvas: Canvas, panels: Sequence[Sequence[_Stage]]) -> None:
    """Acceleration, velocity and displacement, with the same scale in the panels of a row."""
    records = [stage.record for panel in panels for stage in panel]
    for row, (quantity, ylabel) in enumerate(_SERIES.items()):
        peak = max(np.abs(getattr(record, quantity)).max() for record in records)
        for panel in panels:
            title = panel[0].label if row == 0 and len(panels) > 1 else ""
            axes = canvas.axes("Time (s)", ylabel, title=title)
            for stage in panel:
                time_s, series = stage.record.time_s, getattr(stage.record, quantity)
                axes.plot(*_outline(time_s, series, time_s), **stage.style)
            axes.set_ylim(-1.1 * peak, 1.1 * peak)


def _fourier_spectra(canvas: Canvas, panels: Sequence[Sequence[_Stage]], highest_hz: float) -> None:
    all_axes, peak = [], 0.0
    for panel in panels:
        all_axes.append(canvas.axes("Frequency (Hz)", "Fourier (cm/s)", xlog=True, ylog=True))
        for stage in panel:
            frequency_hz, amplitude = fourier_amplitude(stage.record)
            shown, peak = frequency_hz <= 1.001 * highest_hz, max(peak, amplitude.max())
            outline = _outline(frequency_hz[shown], amplitude[shown], np.log(frequency_hz[shown]))
            plot_curve(all_axes[-1], *outline, **stage.style)
    for axes in all_axes:
        axes.set_ylim(1e-4 * peak, 4 * peak)


def _fix_layout(canvas: Canvas, rows: int) -> None:
    """Sets fixed margins. A suite has dozens of these figures, and automatic layout is slow."""
    figure, height_in = canvas.figure, rows * _ROW_IN + _LEGEND_IN
    figure.set_layout_engine(None)
    figure.subplots_adjust(
        left=0.105,
        right=0.985,
        bottom=(_BELOW_PANEL_IN + _LEGEND_IN) / height_in,
        top=1 - _TITLE_IN / height_in,
        wspace=0.29,
        hspace=_BELOW_PANEL_IN / (_ROW_IN - _BELOW_PANEL_IN),
    )
    for axes in figure.axes:
        axes.xaxis.set_label_coords(0.5, -0.225)
        axes.yaxis.set_label_coords(-0.205, 0.5)
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_locator(), AutoLocator):
                axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _target(axes: Axes, suite: RecordSuite) -> None:
    plan = suite.plan
    shown = plan.target.period_s > 0
    plot_spectrum(axes, plan.target.period_s[shown], plan.target.sa_g[shown], "Target", **_TARGET)
    axes.axvspan(plan.min_period_s, plan.max_period_s, color="#f3efe2", zorder=0)


def _outline(x: Floats, y: Floats, position: Floats) -> tuple[Floats, Floats]:
    """Thins a curve to the lowest and highest point of each strip, which keeps every peak."""
    strip = ((position - position[0]) / (np.ptp(position) or 1) * _STRIPS).astype(int)
    order = np.lexsort((y, strip))
    first = np.flatnonzero(np.diff(strip[order], prepend=-1))
    kept = np.unique(np.concatenate([[0, len(x) - 1], order[first], order[first - 1]]))
    return x[kept], y[kept]
