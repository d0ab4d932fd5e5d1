"""Point-source stochastic simulation: the description of a project's model that R20 asks for."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.simulation.results import SimulatedScenario, SimulatedTable
from damquake.analyses.simulation.schema import PointSourceModel
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, plot_curve, plot_spectrum
from damquake.report.wording import listed, measure_with_unit

if TYPE_CHECKING:
    from damquake.study import StudyResults

_SCENARIOS_DRAWN = 3


def chapter(results: StudyResults) -> Chapter:
    simulated, section = results.simulation, results.study.simulation
    assert simulated is not None and section is not None
    out = Chapter("Stochastic simulation")
    out.paragraph(
        "The point-source stochastic method (Boore, 2003) gives one horizontal component on rock "
        "from a single-corner source spectrum, the path and the site. Expected peaks come from "
        "random-vibration theory (Boore and Thompson, 2015). A point source has no directivity, "
        "velocity pulse or hanging-wall effect."
    )
    _parameters(out, section.model)
    out.table(
        "The simulated earthquakes. Peaks are by random vibration.",
        [
            "M",
            "Rrup (km)",
            "Point distance (km)",
            "Corner (Hz)",
            "Duration (s)",
            "PGA (g)",
            "PGV (cm/s)",
        ],
        [
            (
                f"{motion.mag:g}",
                f"{motion.rrup_km:g}",
                motion.point_distance_km,
                motion.corner_frequency_hz,
                motion.duration_s,
                motion.sa_g[0],
                motion.pgv_cm_s,
            )
            for motion in (scenario.motion for scenario in simulated.scenarios)
        ],
    )
    if len(simulated.scenarios) > _SCENARIOS_DRAWN:
        out.paragraph(
            f"The first {_SCENARIOS_DRAWN} scenarios are drawn. simulation_spectra.csv has them "
            "all."
        )
    for scenario in simulated.scenarios[:_SCENARIOS_DRAWN]:
        _scenario(out, scenario)
    if simulated.table and section.table:
        regions = [
            region.region
            for region in results.study.ground_motion
            if any(gmm.simulated for gmm in region.gmms)
        ]
        out.heading("The table as a ground-motion model")
        out.paragraph(
            "The expected peaks serve as medians, with a standard deviation of "
            f"{section.table.sigma_ln:g} in ln units, which the study states and the simulation "
            "does not derive. Within about 10 km, they depend strongly on the pseudo-depth. "
            + (f"It is a GMM of: {listed(regions)}." if regions else "This study does not use it.")
        )
        _table_figure(out, simulated.table)
    return out


def _parameters(out: Chapter, model: PointSourceModel) -> None:
    source = model.point_source()

    def origin(*given: object) -> str:
        return "Campbell (2003)" if all(value in (None, ()) for value in given) else "The study"

    ends = [*(f" to {km:g} km" for km in source.spreading_hinges_km), ""]
    spreading = ", then ".join(
        f"R^{0.0 - power:g}{end}"
        for power, end in zip(source.spreading_exponents, ends, strict=True)
    )
    depth_km = source.pseudo_depth_km
    rows = [
        ("Stress parameter", f"{source.stress_bar:g} bar", origin(model.stress_bar)),
        ("Geometric spreading", spreading, origin(model.spreading_exponents)),
        ("Q", f"{source.q0:g} f^{source.q_exponent:g}", origin(model.q0, model.q_exponent)),
        ("Kappa", f"{source.kappa_s:g} s", origin(model.kappa_s)),
        ("Crustal amplification", f"For a Vs30 of {source.vs30:g} m/s", origin(model.vs30)),
        ("Pseudo-depth", f"{depth_km:g} km", "The study")
        if depth_km
        else ("Pseudo-depth", "10^(0.15 M - 0.05) km", "Atkinson and Silva (2000)"),
    ]
    out.table(f"The {model.region} model.", ["Parameter", "Value", "From"], rows)


def _scenario(out: Chapter, scenario: SimulatedScenario) -> None:
    motion = scenario.motion
    title = f"M {motion.mag:g} at {motion.rrup_km:g} km"
    out.heading(title)
    caption = f"Fourier spectrum and 5%-damped response spectra of {title}."
    with out.figure(f"simulation-spectra-{title}", caption, columns=2) as canvas:
        axes = canvas.axes("Frequency (Hz)", "Fourier amplitude (g s)", xlog=True, ylog=True)
        shown = motion.fourier_g_s > 1e-3 * motion.fourier_g_s.max()
        plot_curve(axes, motion.frequency_hz[shown], motion.fourier_g_s[shown], **EMPHASIS)
        axes = canvas.spectrum_axes()
        for simulated in scenario.records[:30]:
            plot_spectrum(
                axes, motion.period_s, simulated.sa_g, "Records", color="#b0b0b0", ls="-", lw=0.6
            )
        plot_spectrum(axes, motion.period_s, motion.sa_g, "Random vibration", **EMPHASIS)
        if scenario.records:
            label = f"Mean of {len(scenario.records)} records"
            plot_spectrum(
                axes, motion.period_s, scenario.mean_sa_g, label, color="#d55e00", zorder=4
            )
    if not scenario.records:
        return
    record = scenario.records[0].record
    series = {
        "Acceleration (g)": record.acceleration_g,
        "Velocity (cm/s)": record.velocity_cm_s,
        "Displacement (cm)": record.displacement_cm,
    }
    caption = f"The first simulated record, {record.name}."
    with out.figure(f"simulation-record-{title}", caption, rows=3, height_in=4.8) as canvas:
        for label, values in series.items():
            canvas.axes("Time (s)", label).plot(record.time_s, values, linewidth=0.5)


def _table_figure(out: Chapter, table: SimulatedTable) -> None:
    imts = ["PGA", "SA(1.0)" if "SA(1.0)" in table.imts else table.imts[-2]]
    rows = np.unique(np.linspace(0, len(table.magnitudes) - 1, 5).round().astype(int))
    away = table.rrup_km > 0
    with out.figure("simulation-gmm", "Medians of the simulated table.", columns=2) as canvas:
        for imt in imts:
            axes = canvas.axes("Rrup (km)", measure_with_unit(imt), xlog=True, ylog=True)
            for row in rows:
                medians = table.medians[table.imts.index(imt), row, away]
                plot_curve(axes, table.rrup_km[away], medians, f"M {table.magnitudes[row]:g}")
