"""Seeded variations of a soil profile. pystrata's own draw on numpy's global state."""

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
    """Of ln Vs in each layer with that in the next, by their separation and depth: Toro (1995)."""
    rho_0, delta_m, rho_200, power = TORO_CORRELATION[site_class]
    middle_m = np.cumsum(thickness_m) - thickness_m / 2
    by_depth = rho_200 * np.minimum((middle_m[1:] + middle_m[:-1]) / 2 / 200, 1.0) ** power
    return np.asarray((1 - by_depth) * rho_0 * np.exp(-np.diff(middle_m) / delta_m) + by_depth)


def velocity_epsilons(generator: np.random.Generator, count: int, correlations: Floats) -> Floats:
    """[profile, layer]: standard normal, each layer depending on the one above."""
    epsilons = stratified_normals(generator, count, len(correlations) + 1)
    for layer, rho in enumerate(correlations, 1):
        mixed = rho * epsilons[:, layer - 1] + np.sqrt(1 - rho**2) * epsilons[:, layer]
        epsilons[:, layer] = mixed / mixed.std(ddof=1)
    return epsilons
