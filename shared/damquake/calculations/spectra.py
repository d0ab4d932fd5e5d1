"""Target spectra without a study: the conditional mean spectrum and USACE's standard spectra."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from damquake.analyses.scenario_spectra import conditional, epsilon_correlation
from damquake.analyses.standard_spectra import spectrum as standard
from damquake.arrays import Floats
from damquake.calculations import arguments
from damquake.errors import InputError
from damquake.notices import Notice, caution

# The largest sigma that a study accepts for a GMM.
_HIGHEST_SIGMA = 3.0
# A judgement: a level this many standard deviations from the median points to a wrong unit or a
# wrong earthquake. A unit of m/s2 in place of g adds about 3.5.
_UNUSUAL_EPSILON = 3.0


@dataclass(frozen=True)
class ConditionalSpectrum:
    period_s: Floats
    cms_g: Floats
    cms_sigma: Floats
    """The conditional standard deviation of ln Sa."""
    correlation: Floats
    """Of epsilon at each period with epsilon at the conditioning period."""
    epsilon: float
    """How many standard deviations the given level lies above the median."""
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class StandardSpectra:
    period_s: Floats
    horizontal_g: Floats
    vertical_g: Floats
    epga_g: float
    """Effective peak ground acceleration."""
    fa: float
    fv: float
    """The site coefficient at 1 s; `fa` is that at short periods."""
    t0_s: float
    """Where the plateau starts."""
    ts_s: float
    """Where the horizontal plateau ends."""
    tsv_s: float
    """Where the vertical plateau ends."""
    notices: tuple[Notice, ...]


def conditional_mean_spectrum(
    *,
    period_s: ArrayLike,
    median_g: ArrayLike,
    sigma: ArrayLike,
    conditioning_period_s: float,
    level_g: float,
    correlation: Literal["baker_jayaram_2008", "ferc"] = "baker_jayaram_2008",
) -> ConditionalSpectrum:
    """The spectrum to expect of one earthquake, given that it reaches `level_g` at one period.

    FERC Engineering Guidelines, Chapter R20, with T0 the conditioning period:

        epsilon = ln(level / median(T0)) / sigma(T0)
        CMS(T) = median(T) exp(rho(T, T0) epsilon sigma(T))

    `median_g` and `sigma` (of ln Sa) have a value for each of `period_s`, in which 0 is PGA and T0
    must be present. rho is that of Baker and Jayaram (2008), or of FERC's Table 20B-1.
    """
    periods, medians = arguments.spectrum(period_s, median_g, "median_g")
    sigmas = arguments.one_for_each(sigma, "sigma", periods, "period_s")
    advice = f"Give the standard deviation of ln Sa, above 0 and up to {_HIGHEST_SIGMA:g}."
    arguments.require((sigmas > 0) & (sigmas <= _HIGHEST_SIGMA), sigmas, "sigma", advice)
    level_g = arguments.number(level_g, "level_g")
    arguments.check_spectral_acceleration(np.array([level_g]), "level_g")
    if correlation not in ("baker_jayaram_2008", "ferc"):
        raise InputError("give baker_jayaram_2008 or ferc.", key="correlation")
    wanted_s = arguments.number(conditioning_period_s, "conditioning_period_s")
    # Periods from numpy's geomspace or arange miss their round values in the last digits.
    column = int(np.abs(periods - wanted_s).argmin())
    if not np.isclose(periods[column], wanted_s, rtol=1e-9, atol=0):
        raise InputError(
            f"{wanted_s:g} s is not among period_s; the nearest is {periods[column]:.10g} s. Add "
            "it, with its median and sigma.",
            key="conditioning_period_s",
        )
    periods[column] = wanted_s

    rho = epsilon_correlation.correlation(correlation, periods, wanted_s)
    epsilon = conditional.epsilon_to_reach(level_g, medians[column], float(sigmas[column]))
    unusual = caution(
        "cms-epsilon-unusual",
        f"level_g is {epsilon:+.1f} standard deviations from the median at {wanted_s:g} s. Check "
        "that both are in g, and that this earthquake is the one that controls the hazard.",
    )
    return ConditionalSpectrum(
        period_s=periods,
        cms_g=conditional.conditional_mean_g(medians, sigmas, rho, epsilon),
        cms_sigma=sigmas * np.sqrt(1 - rho**2),
        correlation=rho,
        epsilon=epsilon,
        notices=(unusual,) if abs(epsilon) > _UNUSUAL_EPSILON else (),
    )


def standard_spectrum(
    *,
    ss_g: float,
    s1_g: float,
    site_class: str,
    damping_percent: float = 5.0,
    distance_km: float = standard.DEFAULT_DISTANCE_KM,
    period_s: ArrayLike | None = None,
) -> StandardSpectra:
    """USACE's horizontal and vertical spectra, as `damquake standard-spectrum` gives them.

    `ss_g` and `s1_g` are the spectral accelerations at 0.2 and 1 s on firm rock, and `site_class`
    is the NEHRP class, A to E. `distance_km`, to the source, sets the vertical spectrum. Unless
    given, the periods run from 0 to 4 s and include every corner.
    """
    ss_g, s1_g = arguments.number(ss_g, "ss_g"), arguments.number(s1_g, "s1_g")
    found = standard.standard_spectrum(
        ss_g,
        s1_g,
        str(site_class),
        arguments.number(damping_percent, "damping_percent"),
        arguments.number(distance_km, "distance_km"),
        None if period_s is None else arguments.numbers(period_s, "period_s").tolist(),
    )
    warnings = standard.swap_warnings(ss_g, s1_g)
    return StandardSpectra(
        period_s=found.period_s,
        horizontal_g=found.horizontal_g,
        vertical_g=found.vertical_g,
        epga_g=found.epga_g,
        fa=found.fa,
        fv=found.fv,
        t0_s=found.t0_s,
        ts_s=found.ts_s,
        tsv_s=found.tsv_s,
        notices=tuple(caution("standard-rock-motions", text) for text in warnings),
    )
