"""The two models of aleatory variability that the USGS pairs with NGA-East."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import CoefficientTable

TABLE = CoefficientTable("nga_east_sigma.csv")


def _piecewise(x: Floats, nodes: Sequence[float], values: Sequence[Floats]) -> Floats:
    """Linear between the nodes and level beyond them; each value is [measure, 1]."""
    shares = np.array([np.interp(x, nodes, unit) for unit in np.eye(len(nodes))])
    between: Floats = np.hstack(values) @ shares
    return between


def epri(imts: Sequence[str], mag: Floats, vs30: Floats) -> tuple[Floats, Floats]:
    """Tau and phi of EPRI (2013) as updated by Goulet et al. (2017)."""
    c = TABLE.at(imts)
    return (
        _piecewise(mag, (5, 6, 7), (c.tau_m5, c.tau_m6, c.tau_m7)),
        _piecewise(mag, (5, 6, 7), (c.phi_m5, c.phi_m6, c.phi_m7)),
    )


def panel(imts: Sequence[str], mag: Floats, vs30: Floats) -> tuple[Floats, Floats]:
    """The global tau and single-station phi, with the site-to-site phi of Stewart et al. (2019)."""
    c = TABLE.at(imts)
    tau = _piecewise(mag, (4.5, 5, 5.5, 6.5), (c.tau1, c.tau2, c.tau3, c.tau4))
    single_station = _piecewise(mag, (5, 6.5), (c.ss_a, c.ss_b))
    site_to_site = _piecewise(vs30, (1200, 1500), (c.s2s_soil, c.s2s_rock))
    return tau, np.sqrt(single_station**2 + site_to_site**2)
