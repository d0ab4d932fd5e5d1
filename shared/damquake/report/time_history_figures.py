"""The plots that FERC asks for with time histories."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from damquake.arrays import Floats
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import fourier_amplitude, husid
from damquake.records.time_histories_results import RecordSuite, SuiteMotion, SuiteRecord
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, Canvas, plot_curve, plot_spectrum

COMPONENT_NAMES = {
    "rotd50": "RotD50 spectrum",
    "rotd100": "RotD100 spectrum",
    "geometric_mean": "geometric mean of two horizontal spectra",
    "single": "spectrum of one horizontal",
}

_SEED: dict[str, Any] = {"color": "#8a8a8a", "linestyle": "-", "linewidth": 0.8}
_RESULT: dict[str, Any] = {"color": COLOURS[0], "linestyle": "-", "linewidth": 0.7, "alpha": 0.75}
_TARGET: dict[str, Any] = {"color": COLOURS[1], "linestyle": "--", "linewidth": 1.5, "zorder": 4}
_SERIES = {
    "acceleration_g": "Acceleration (g)",
    "velocity_cm_s": "Velocity (cm/s)",
    "displacement_cm": "Displacement (cm)",
}
_STRIPS = 250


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
                suite.mean_g / divisor,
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
    is_vertical, factor = motion.label == "V", record.scale_factor
    is_matched = suite.plan.method == "match" and not is_vertical
    source = ", ".join(filter(None, (motion.seed.record.name, motion.seed.record.description)))
    caption = (
        f"{suite.name}: {record.recording.name} {motion.label} ({source}), scaled by {factor:.3f}"
    )
    caption += " and matched." if is_matched else "."
    caption += " The last panel is the Husid plot."
    caption += " THE MATCH FAILED." * bool(is_matched and record.failures)
    # A matched motion is judged against the seed at the strength at which matching began.
    seed_factor = factor if is_matched else 1.0
    seed_label = f"Seed \N{MULTIPLICATION SIGN} {factor:.3f}" if is_matched else "Seed"
    stages = (
        (motion.seed.record.scaled(seed_factor), motion.seed.sa_g * seed_factor, seed_label, _SEED),
        (motion.result.record, motion.result.sa_g, "Matched" if is_matched else "Scaled", _RESULT),
    )
    with out.figure(name, caption, rows=5, columns=2, height_in=7.8) as canvas:
        highest_hz = max(0.5 / motion.seed.record.dt_s, 2 / suite.plan.min_period_s)
        _side_by_side(
            canvas, [(each, label, style) for each, _, label, style in stages], highest_hz
        )
        spectra = canvas.spectrum_axes("Spectral accel. (g)")
        energy = canvas.axes("Time (s)", "Arias intensity (%)")
        for each, sa_g, label, style in stages:
            energy.plot(*_outline(each.time_s, 100 * husid(each), each.time_s), **style)
            plot_spectrum(spectra, suite.period_s, sa_g, label, **style)
        energy.set_yticks([5, 50, 95])
        if not is_vertical:
            _target(spectra, suite)
        if not is_vertical and suite.plan.component != "single":
            label = f"Result's {COMPONENT_NAMES[suite.plan.component]}"
            plot_spectrum(
                spectra, suite.period_s, record.sa_g, label, **EMPHASIS | {"linewidth": 0.8}
            )


def _side_by_side(
    canvas: Canvas, stages: list[tuple[Accelerogram, str, dict[str, Any]]], highest_hz: float
) -> None:
    """Seed and result on equal scales."""
    for row, (quantity, ylabel) in enumerate(_SERIES.items()):
        peak = max(np.abs(getattr(each, quantity)).max() for each, _, _ in stages)
        for each, label, style in stages:
            axes = canvas.axes("Time (s)", ylabel, title="" if row else label)
            axes.plot(*_outline(each.time_s, getattr(each, quantity), each.time_s), **style)
            axes.set_ylim(-1.1 * peak, 1.1 * peak)
    transforms = [fourier_amplitude(each) for each, _, _ in stages]
    peak = max(amplitude.max() for _, amplitude in transforms)
    for (frequency_hz, amplitude), (_, _, style) in zip(transforms, stages, strict=True):
        axes = canvas.axes("Frequency (Hz)", "Fourier (cm/s)", xlog=True, ylog=True)
        frequency_hz = frequency_hz[frequency_hz <= 1.001 * highest_hz]
        shown = _outline(frequency_hz, amplitude[: len(frequency_hz)], np.log(frequency_hz))
        plot_curve(axes, *shown, **style)
        axes.set_ylim(1e-4 * peak, 4 * peak)


def _target(axes: Axes, suite: RecordSuite) -> None:
    plan = suite.plan
    shown = plan.target.period_s > 0
    plot_spectrum(axes, plan.target.period_s[shown], plan.target.sa_g[shown], "Target", **_TARGET)
    axes.axvspan(plan.min_period_s, plan.max_period_s, color="#f3efe2", zorder=0)


def _outline(x: Floats, y: Floats, position: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest point of each narrow strip: the same picture, with every peak."""
    strip = ((position - position[0]) / (np.ptp(position) or 1) * _STRIPS).astype(int)
    order = np.lexsort((y, strip))
    first = np.flatnonzero(np.diff(strip[order], prepend=-1))
    kept = np.unique(np.concatenate([[0, len(x) - 1], order[first], order[first - 1]]))
    return x[kept], y[kept]
