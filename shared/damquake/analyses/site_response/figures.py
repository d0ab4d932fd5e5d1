"""Figures of the site response."""

import numpy as np

from damquake.analyses.site_response.results import ProfileResponse
from damquake.analyses.site_response.schema import SoilProfile
from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_curve, plot_spectrum
from damquake.report.hazard_figures import curves_near, frame_curves
from damquake.report.wording import measure, measure_with_unit, years

_MOST_LINES = 7
_PROFILES_DRAWN = 60


def _spread(count: int) -> list[int]:
    """Evenly spread indexes, few enough for the lines of one figure."""
    return sorted(set(np.linspace(0, count - 1, _MOST_LINES).round().astype(int).tolist()))


def profiles(out: Chapter, profile: SoilProfile, response: ProfileResponse) -> None:
    bottom_m = 1.15 * response.base_depth_m.max()

    def steps(base_m: Floats, vs_m_s: Floats) -> tuple[Floats, Floats]:
        depths_m = np.repeat([0.0, *base_m, bottom_m], 2)[1:-1]
        return np.repeat([*vs_m_s, profile.half_space.vs_m_s], 2), depths_m

    caption = "Velocity profiles, and the small-strain transfer function of the profile as given."
    with out.figure("soil-profile", caption, columns=2) as canvas:
        axes = canvas.axes("Shear-wave velocity (m/s)", "Depth (m)")
        drawn = list(zip(response.base_depth_m, response.vs_m_s, strict=True))[:_PROFILES_DRAWN]
        for layers in drawn if len(drawn) > 1 else ():
            axes.plot(*steps(*layers), color="#b0b0b0", ls="-", lw=0.6, label="Randomised")
        thickness_m, vs_m_s = np.array(
            [(layer.thickness_m, layer.vs_m_s) for layer in profile.layers]
        ).T
        axes.plot(*steps(np.cumsum(thickness_m), vs_m_s), label="As given", **EMPHASIS)
        axes.set(ylim=(bottom_m, 0), xlim=(0, None))
        axes = canvas.axes("Frequency (Hz)", "Surface over rock outcrop (ratio)", xlog=True)
        axes.plot(response.frequency_hz, response.transfer_function, **EMPHASIS)
        axes.set_ylim(0, None)


def amplification(out: Chapter, response: ProfileResponse) -> None:
    by_period = {
        period: amplified
        for amplified in response.measures
        if (period := period_s(amplified.imt)) is not None
    }
    periods = sorted(by_period)
    labels = {"median": "Median amplification (ratio)", "sigma_ln": "Standard deviation (ln units)"}
    if len(periods) > 1:
        caption = "Amplification of the rock's spectrum and its scatter, by period."
        with out.figure("soil-amplification-by-period", caption, columns=2) as canvas:
            for name, label in labels.items():
                axes = canvas.spectrum_axes(label, ylog=False)
                for level in _spread(len(response.rock_pga_g)):
                    values = [getattr(by_period[period], name)[level] for period in periods]
                    plot_spectrum(
                        axes, periods, values, f"Rock PGA {response.rock_pga_g[level]:g} g"
                    )
                axes.set_ylim(0, None)
    caption = "Amplification and its scatter, by the strength of the rock's motion."
    with out.figure("soil-amplification-by-level", caption, columns=2) as canvas:
        for name, label in labels.items():
            axes = canvas.axes("Rock PGA (g)", label, xlog=True)
            for amplified in (response.measures[at] for at in _spread(len(response.measures))):
                axes.plot(
                    response.rock_pga_g, getattr(amplified, name), label=measure(amplified.imt)
                )
            axes.set_ylim(0, None)


def strains(out: Chapter, response: ProfileResponse, limit_percent: float) -> None:
    with out.figure("soil-strains", "Peak shear strain: the median over the profiles.") as canvas:
        axes = canvas.axes("Peak shear strain (%)", "Depth (m)", xlog=True)
        for level in _spread(len(response.rock_pga_g)):
            label = f"Rock PGA {response.rock_pga_g[level]:g} g"
            axes.plot(response.strain_percent[level], response.depth_m, marker=".", label=label)
        axes.axvline(limit_percent, color="black", linestyle="--", label="Limit of the method")
        axes.set_ylim(1.05 * response.depth_m[-1], 0)


def hazard(
    out: Chapter, rock: HazardCurves, soil: HazardCurves, site: int, periods_yr: tuple[float, ...]
) -> None:
    name, shown = rock.sites.name[site], curves_near(soil, (0, 1))[:2]
    caption = f"Mean hazard curves on rock and on soil at site {name}."
    with out.figure(f"soil-hazard-{name}", caption, columns=len(shown)) as canvas:
        for on_soil in shown:
            axes, on_rock = (
                canvas.hazard_axes(measure_with_unit(on_soil.imt)),
                rock.measure(on_soil.imt),
            )
            plot_curve(axes, on_soil.levels, on_soil.mean[site], "Soil surface", **EMPHASIS)
            plot_curve(axes, on_soil.levels, on_rock.mean[site], "Rock", color=COLOURS[0], ls="--")
            frame_curves(axes, [on_soil, on_rock], site)
    imts = {
        period: curves.imt
        for curves in soil.measures
        if (period := period_s(curves.imt)) is not None
    }
    if len(periods_s := sorted(imts)) < 2:
        return
    caption = f"Mean uniform hazard spectra on rock and on soil at site {name}."
    with out.figure(f"soil-uhs-{name}", caption) as canvas:
        axes = canvas.spectrum_axes()
        for row, period_yr in enumerate(periods_yr[-4:]):
            for curves, ground, line in ((soil, "Soil", "-"), (rock, "Rock", "--")):
                sa_g = [curves.mean_motion(imts[period], period_yr)[site] for period in periods_s]
                label = f"{ground}, {years(period_yr)}"
                plot_spectrum(axes, periods_s, sa_g, label, color=COLOURS[row], ls=line)
