"""Scenarios that cover the active-crust models' ranges, with every hinge and both its sides."""

from dataclasses import replace

import numpy as np

from damquake.gmm.scenarios import Scenarios

MAG_HINGES = (4, 4.5, 4.97, 5, 5.5, 5.849, 6, 6.2, 6.5, 6.75, 6.9, 7, 7.25, 7.5, 8)
RAKE_HINGES = (-150, -135, -120, -60, -45, -30, 30, 45, 135, 150)
VS30_HINGES = (200, 225, 250, 300, 400, 500, 660, 700, 750, 760, 800, 865, 1000, 1100, 1130, 1200)


def sweep(count, seed=1, mags=(3.0, 8.5), vs30s=(150.0, 1500.0)):
    """Sites around rectangular ruptures, so that the distances are consistent with each other."""
    rng = np.random.default_rng(seed)

    def spread(low, high, hinges, log=False):
        """Half anywhere in the range; half at its ends, on a hinge or just beside one."""
        anywhere = rng.uniform(*(np.log([low, high]) if log else (low, high)), count)
        near = rng.choice([low, high, *hinges], count) * rng.choice([0.9999, 1, 1.0001], count)
        anywhere = np.exp(anywhere) if log else anywhere
        return np.clip(np.where(rng.random(count) < 0.5, anywhere, near), low, high)

    def sometimes_unknown(values):
        return np.where(rng.random(count) < 0.25, np.nan, values)

    dip, ztor = spread(15, 90, (30, 70)), spread(0, 21, (0, 0, 1, 2, 10, 16.66, 20))
    width = rng.uniform(1, 30, count)
    cosine, sine = np.sin(np.radians(90 - dip)), np.sin(np.radians(dip))
    beside = spread(0.1, 400, (30, 80, 100, 110, 270), log=True) * rng.choice([-1, 1], count)
    rx = np.where(rng.random(count) < 0.4, spread(0, 3.5, (1, 3)) * width * cosine, beside)
    ry0 = np.where(rng.random(count) < 0.5, 0, spread(0.1, 40, (5, 30), log=True))
    down = np.clip(rx * cosine - ztor * sine, 0, width)
    return Scenarios(
        mag=spread(*mags, MAG_HINGES),
        rrup_km=np.sqrt((rx - down * cosine) ** 2 + (ztor + down * sine) ** 2 + ry0**2),
        rjb_km=np.hypot(rx - np.clip(rx, 0, width * cosine), ry0),
        rx_km=rx,
        ry0_km=ry0,
        ztor_km=ztor,
        zhyp_km=ztor + rng.random(count) * width * sine,
        dip=dip,
        rake=spread(-180, 180, RAKE_HINGES),
        width_km=width,
        vs30=spread(*vs30s, (180, *VS30_HINGES), log=True),
        vs30_measured=rng.random(count) < 0.5,
        z1_km=sometimes_unknown(np.maximum(spread(0, 3, (0.015, 0.05, 0.2, 0.3, 0.5)), 0)),
        z2p5_km=sometimes_unknown(spread(0.05, 10, (1, 3), log=True)),
    )


def rows(scenarios, which):
    """Some of the scenarios; a column of length one stays as it is."""
    return Scenarios(**{k: x if len(x) == 1 else x[which] for k, x in vars(scenarios).items()})


def at_one_site(scenarios, vs30, z1_km=np.nan, z2p5_km=np.nan):
    site = {"vs30": float(vs30), "vs30_measured": True, "z1_km": z1_km, "z2p5_km": z2p5_km}
    return replace(scenarios, **{name: np.array([value]) for name, value in site.items()})
