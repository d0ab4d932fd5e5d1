"""A whole study with no shortcut: every rupture, a thousand levels a decade, and plain sums.

Motion is held as annual rates at points. With no scatter the points are the ruptures' own medians,
so no level enters at all. Only the ruptures, GMMs, amplification and seeded draws are damquake's.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from damquake.analyses.risk.numerics.sampling import Draws
from damquake.model.sources.building import build_source_model
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.local import LocalServices
from tests.hazard.plain_integrator import _every_rupture, exceedance

ROCK_EDGES = np.log(10) * np.arange(-3500, 1801) / 1000
SOIL_EDGES = np.log(10) * np.arange(-1500, 801) / 500


@dataclass
class Motion:
    """One measure's annual rates at rising ln levels: [path, point] and [magnitude, point]."""

    ln_levels: np.ndarray
    by_path: np.ndarray
    by_mag: np.ndarray
    weights: np.ndarray
    mags: np.ndarray
    is_stepped: bool

    def on_soil(self, amplification):
        nodes = np.log(amplification.rock_levels)
        used = self.by_mag.any(axis=0)
        ln_rock = self.ln_levels[used]
        median = ln_rock + np.interp(ln_rock, nodes, np.log(amplification.median))
        sigma = np.interp(ln_rock, nodes, amplification.sigma_ln)
        if sigma.max() < 1e-9:
            order = np.argsort(median)
            rates = (own[:, used][:, order] for own in (self.by_path, self.by_mag))
            return Motion(median[order], *rates, self.weights, self.mags, self.is_stepped)
        above = ndtr((median[:, None] - SOIL_EDGES) / sigma[:, None])
        rates = (_in_cells(own[:, used] @ above) for own in (self.by_path, self.by_mag))
        return Motion(_middles(SOIL_EDGES), *rates, self.weights, self.mags, False)

    def levels_at(self, annual_rate, fractiles):
        """The mean's, then each fractile's; NaN where earthquakes are rarer."""
        curves = np.cumsum(self.by_path[:, ::-1], axis=1)[:, ::-1]
        order = np.argsort(curves, axis=0)
        ranked, reached = np.take_along_axis(curves, order, 0), self.weights[order].cumsum(axis=0)
        columns = np.arange(curves.shape[1])
        own = [ranked[(reached < p - 1e-10).sum(axis=0), columns] for p in fractiles]
        return np.array(
            [self._level(curve, annual_rate) for curve in [self.weights @ curves, *own]]
        )

    def _level(self, curve, annual_rate):
        last = np.count_nonzero(curve >= annual_rate) - 1
        if last < 0:
            return np.nan
        if self.is_stepped:
            return np.exp(self.ln_levels[last])
        # A point's rate is spread over its cell.
        curve = np.append(curve, 0.0)
        way = (curve[last] - annual_rate) / (curve[last] - curve[last + 1])
        return np.exp(np.interp(last + way - 0.5, np.arange(len(curve) - 1), self.ln_levels))

    def failure_rates(self, median, beta_r, beta_u, mode, samples, fractiles):
        """The mean, then each fractile of the same samples as damquake draws."""
        excess = self.ln_levels - np.log(median)
        mean = self.weights @ self.by_path @ ndtr(excess / np.hypot(beta_r, beta_u))
        draws = Draws(samples, 1, np.arange(samples))
        strength = ndtri(draws.quantiles(f"{mode} 0 strength"))
        chances = ndtr((excess - beta_u * strength[:, None]) / beta_r)
        rates = (self.by_path[draws.choice("shaking", self.weights)] * chances).sum(axis=1)
        return np.r_[mean, np.quantile(rates, fractiles, method="inverted_cdf")]

    def sliding_rate(self, yield_coefficient, period_s, displacement_cm):
        """Bray and Macedo (2019), for periods from 0.1 to 0.7 s, with each rupture's magnitude."""
        x, y, t = np.log(yield_coefficient), self.ln_levels, period_s
        ln_cm = -5.981 - 2.482 * x - 0.244 * x**2 + 0.344 * x * y + 2.649 * y - 0.090 * y**2
        ln_cm = ln_cm + 3.223 * t - 0.945 * t**2 + 0.603 * self.mags[:, None]
        moves = ndtr(-2.48 - 2.97 * x - 0.12 * x**2 - 0.72 * t * x + 1.70 * t + 2.78 * y)
        return (self.by_mag * moves * ndtr((ln_cm - np.log(displacement_cm)) / 0.72)).sum()


def _middles(edges):
    return edges + (edges[1] - edges[0]) / 2


def _in_cells(exceeding):
    return np.maximum(-np.diff(exceeding, axis=-1, append=0.0), 0.0)


def rock_motions(study):
    """By measure, for one site and one region whose GMMs have one branch each."""
    settings, site, gmms = study.hazard, study.sites.sites(), study.ground_motion[0].gmms
    model, service = build_source_model(study.sources), LocalServices().ground_motion
    rows = []  # For each magnitude bin and GMM: source, bin, GMM, shares, medians, sigmas.
    for number, source in enumerate(model.sources):
        firsts = np.cumsum([0, *source.bin_counts])
        for geometry, first, count in zip(
            source.geometries, firsts, source.bin_counts, strict=False
        ):
            for own, only in enumerate(np.eye(count)):
                for scenarios, shares in _every_rupture(geometry, only, site, 500):
                    for index, gmm in enumerate(gmms if shares.any() else ()):
                        motion = service.evaluate(
                            EvaluateRequest(gmm, settings.imts, scenarios)
                        ).motion
                        kept = (part[0][:, shares > 0] for part in (motion.ln_median, motion.sigma))
                        rows.append((number, first + own, index, shares[shares > 0], *kept))
    trees = [source.branches for source in model.sources]
    # Each source has at most one choice. The first source's changes fastest, and the GMM slowest.
    choices = [*(tree.weights for tree in trees), [gmm.weight for gmm in gmms]]
    paths = np.array(list(itertools.product(*(range(len(c)) for c in choices[::-1]))))[:, ::-1]
    weights = np.prod([np.array(c)[taken] for c, taken in zip(choices, paths.T, strict=True)], 0)
    on_path = np.array(
        [
            trees[source].annual_rates[paths[:, source], own] * (paths[:, -1] == gmm)
            for source, own, gmm, *_ in rows
        ]
    ).T
    mags, which = np.unique([trees[row[0]].bin_mags[row[1]] for row in rows], return_inverse=True)
    on_mag = (which == np.arange(len(mags))[:, None]) * (weights @ on_path)
    motions, is_stepped = {}, settings.truncation == "zero_sigma"
    for measure, imt in enumerate(settings.imts):
        if is_stepped:
            points = np.unique(np.concatenate([row[4][measure] for row in rows]))
            cells = [
                np.bincount(np.searchsorted(points, median[measure]), shares, len(points))
                for *_, shares, median, _ in rows
            ]
        else:
            points = _middles(ROCK_EDGES)
            cells = [
                _in_cells(
                    exceedance((ROCK_EDGES[:, None] - median[measure]) / sigma[measure], settings)
                    @ shares
                )
                for *_, shares, median, sigma in rows
            ]
        cells = np.array(cells)
        motions[imt] = Motion(points, on_path @ cells, on_mag @ cells, weights, mags, is_stepped)
    return motions
