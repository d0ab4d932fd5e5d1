"""The two models of aleatory variability that the USGS pairs with NGA-East."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.terms import interpolated

TABLE = CoefficientTable("nga_east_sigma.csv")


def epri(imts: Sequence[str], mag: Floats, vs30: Floats) -> tuple[Floats, Floats]:
    """Tau and phi of EPRI (2013) as updated by Goulet et al. (2017)."""
    c = TABLE.at(imts)
    return (
        interpolated(mag, (5, 6, 7), (c.tau_m5, c.tau_m6, c.tau_m7)),
        interpolated(mag, (5, 6, 7), (c.phi_m5, c.phi_m6, c.phi_m7)),
    )


def panel(imts: Sequence[str], mag: Floats, vs30: Floats) -> tuple[Floats, Floats]:
    """The global tau and single-station phi, with the site-to-site phi of Stewart et al. (2019)."""
    c = TABLE.at(imts)
    tau = interpolated(mag, (4.5, 5, 5.5, 6.5), (c.tau1, c.tau2, c.tau3, c.tau4))
    single_station = interpolated(mag, (5, 6.5), (c.ss_a, c.ss_b))
    site_to_site = interpolated(vs30, (1200, 1500), (c.s2s_soil, c.s2s_rock))
    return tau, np.sqrt(single_station**2 + site_to_site**2)
