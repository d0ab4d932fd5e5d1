"""Site amplification: linear by Stewart et al. (2020), nonlinear by Hashash et al. (2017)."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.imt import PGV, period_s

_TABLE = CoefficientTable("nga_east_site.csv")
_SOFTEST_VS30, _HARD_ROCK_VS30 = 150.0, 3000.0
# The USGS averages three amplifications: one standard deviation lower, central and one higher, with
# weights of 0.185, 0.63 and 0.185.
_WEIGHT_OF_BOTH_TAILS = 0.37


def _ramp(vs30: Floats, start: float, end: float) -> Floats:
    """From 0 at one velocity to 1 at another, linear in ln Vs30."""
    share: Floats = np.clip(np.log(vs30 / start) / math.log(end / start), 0, 1)
    return share


def _linear(c: Coefficients, vs30: Floats) -> tuple[Floats, Floats]:
    """ln amplification from hard rock for weak shaking, and its epistemic variance.

    It is the sum of two steps: from 3000 to 760 m/s, and c ln(Vs30 / 760) from there to the site.
    Both fade to zero between 2000 and 3000 m/s.
    """
    impedance = 0.1 + 0.667 * _ramp(vs30, 400, 600)
    to_760 = c.f760_gradient + impedance * (c.f760_impedance - c.f760_gradient)
    sigma_760 = c.sigma_gradient + impedance * (c.sigma_impedance - c.sigma_gradient)
    from_760 = c.c * np.log(np.clip(vs30, c.v1, c.v2) / 760)
    soft = np.maximum((c.vf - vs30) / (c.vf - 200), 0)
    stiff = np.clip((vs30 - c.v2) / (2000 - c.v2), 0, 1)
    sigma = c.sigma_vc + (c.sigma_l - c.sigma_vc) * soft**2 + (c.sigma_u - c.sigma_vc) * stiff**2
    remaining = 1 - _ramp(vs30, 2000, _HARD_ROCK_VS30)
    variance = (sigma * remaining) ** 2 + sigma_760**2 * (vs30 < _HARD_ROCK_VS30)
    return (to_760 + from_760) * remaining, variance


def _nonlinear(c: Coefficients, imts: Sequence[str], vs30: Floats) -> tuple[Floats, Floats]:
    """f2 of the nonlinear term f2 ln(1 + PGA / f3), and its epistemic standard deviation."""
    # PGV goes with the long periods, as in OpenQuake; nshmp-haz puts it with the short ones.
    is_long = [imt == PGV or (period_s(imt) or 0) >= 0.4 for imt in imts]
    reference = np.where(is_long, 3000.0, 760.0)[:, None]
    softness = np.exp(c.f5 * (np.minimum(vs30, reference) - 360)) - np.exp(c.f5 * (reference - 360))
    return c.f4 * softness * (vs30 < c.vc), c.sigma_c * (1 - _ramp(vs30, 300, 1000))


def amplify(
    ln_medians: Floats, rock_pga_g: Floats, imts: Sequence[str], vs30: Floats, uncertain: bool
) -> None:
    """Converts ln medians [median, measure, scenario] from hard rock to the site, in place.

    `rock_pga_g` is [median, scenario]. With v the epistemic variance of the two site terms,

        ln amplification = linear + f2 ln(1 + PGA / f3) + ln(1 + 0.37 (cosh(sqrt(v)) - 1)).

    The last term makes it the weighted mean of the USGS's three amplifications. It is left out
    unless `uncertain` is true.
    """
    c = _TABLE.at(imts)
    velocities, site = np.unique(np.maximum(vs30, _SOFTEST_VS30), return_inverse=True)
    terms = np.stack([*_linear(c, velocities), *_nonlinear(c, imts, velocities)], axis=-1)
    site = np.broadcast_to(site, ln_medians.shape[-1]).astype(np.int64)
    tails = _WEIGHT_OF_BOTH_TAILS if uncertain else 0.0
    _amplify(ln_medians, rock_pga_g, 1 / c.f3[:, 0], terms, site, tails)


@compiled
def _amplify(
    ln_medians: Floats,
    rock_pga_g: Floats,
    per_f3: Floats,
    terms: Floats,
    site: Ints,
    tails: float,
) -> None:
    count = len(site)
    strength, mean_factor, ln_factor = np.empty(count), np.empty(count), np.empty(count)
    for measure in range(ln_medians.shape[1]):
        own = terms[measure][site]
        linear, variance = own[:, 0].copy(), own[:, 1].copy()
        slope, deviation = own[:, 2].copy(), own[:, 3].copy()
        is_nonlinear = slope.any() or deviation.any()
        for median in range(ln_medians.shape[0]):
            if is_nonlinear or median == 0:
                for i in range(count):
                    strength[i] = math.log(1 + rock_pga_g[median, i] * per_f3[measure])
                for i in range(count):
                    v = variance[i] + (deviation[i] * strength[i]) ** 2
                    # The series of cosh(sqrt(v)) - 1 is good to 1e-8 up to v = 2, and v stays near
                    # 1 or below.
                    rise = 1 / 720 + v * (1 / 40_320 + v * (1 / 3_628_800 + v / 479_001_600))
                    mean_factor[i] = 1 + tails * v * (1 / 2 + v * (1 / 24 + v * rise))
                for i in range(count):
                    ln_factor[i] = linear[i] + slope[i] * strength[i] + math.log(mean_factor[i])
            line = ln_medians[median, measure]
            for i in range(count):
                line[i] += ln_factor[i]
