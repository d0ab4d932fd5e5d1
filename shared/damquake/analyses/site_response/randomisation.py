"""Seeded variations of a soil profile.

pystrata has its own, but they draw on numpy's global random state.
"""

import numpy as np
from scipy.special import ndtri

from damquake.arrays import Floats

# Toro (1995), by the USGS's classes of Vs30: rho_0, delta in m, rho_200 and b.
TORO_CORRELATION = {
    "A": (0.95, 3.4, 0.42, 0.063),
    "B": (0.97, 3.8, 1.0, 0.293),
    "C": (0.99, 3.9, 0.98, 0.344),
    "D": (0.0, 5.0, 0.5, 0.744),
}


def stratified_normals(generator: np.random.Generator, count: int, variables: int) -> Floats:
    """[draw, variable]: a Latin hypercube, each column with a mean of 0 and a deviation of 1."""
    quantiles = ndtri((np.arange(count) + 0.5) / count)
    columns = np.repeat(quantiles[:, None] / quantiles.std(ddof=1), variables, axis=1)
    return np.asarray(generator.permuted(columns, axis=0))


def layer_correlations(thickness_m: Floats, site_class: str) -> Floats:
    """[layer - 1]: the correlation of ln Vs between each layer and the next, from Toro (1995).

        rho = (1 - rho_d) * rho_0 * exp(-t / delta) + rho_d
        rho_d = rho_200 * min(d / 200, 1) ** b

    Here t is the distance between the middles of the two layers and d is their mean depth, both in
    m.
    """
    rho_0, delta_m, rho_200, power = TORO_CORRELATION[site_class]
    middle_m = np.cumsum(thickness_m) - thickness_m / 2
    by_depth = rho_200 * np.minimum((middle_m[1:] + middle_m[:-1]) / 2 / 200, 1.0) ** power
    return np.asarray((1 - by_depth) * rho_0 * np.exp(-np.diff(middle_m) / delta_m) + by_depth)


def velocity_epsilons(generator: np.random.Generator, count: int, correlations: Floats) -> Floats:
    """[profile, layer]: standard normal variables, each correlated with that of the layer above.

    Toro (1995): Z_i = rho * Z_(i-1) + sqrt(1 - rho^2) * e_i, with independent e_i. Each layer is
    then rescaled so that its sample standard deviation is exactly 1.
    """
    epsilons = stratified_normals(generator, count, len(correlations) + 1)
    for layer, rho in enumerate(correlations, 1):
        mixed = rho * epsilons[:, layer - 1] + np.sqrt(1 - rho**2) * epsilons[:, layer]
        epsilons[:, layer] = mixed / mixed.std(ddof=1)
    return epsilons
