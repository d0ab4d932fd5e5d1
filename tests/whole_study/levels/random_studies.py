"""Seeded whole studies, and how far damquake's default settings are from the plain calculation.

`python -m tests.whole_study.levels.random_studies [FIRST END]` prints the worst figures of the 200
studies.
"""

import sys

import numpy as np

from damquake.study import Study
from damquake_services import Client
from damquake_services.contracts.site_response import ComputeProfileResponseRequest
from damquake_services.local import LocalServices
from tests.hazard.random_models import CRUSTAL
from tests.studies import fault, place, point, site
from tests.whole_study.levels.plain_study import rock_motions

COUNT = 200
LIMITS = {
    "mean UHS": 0.01,
    "fractile UHS": 0.05,
    "mean failure rate": 0.02,
    "fractile failure rate": 0.05,
    "sliding rate": 0.02,
}
LEAST_RATE = 1e-7
TRUNCATIONS = ("none", "upper", "two_sided", "zero_sigma", "upper")
RETURN_PERIODS_YR = (475, 2475, 1e4, 1e5, 1e6, 1e7)
SAMPLES, PERIOD_S, SLIDING_IMT = 200, 0.23, "SA(0.3)"


def _source(random, name):
    mag, rate = random.uniform(6, 7.6), 10 ** random.uniform(-3.3, -1.3)
    rates = {f"{rate / 2:.4g}": 0.37, f"{rate * 2:.4g}": 0.63} if random.random() < 0.5 else rate
    recurrence = (
        {"type": "maximum_magnitude", "char_mag": mag},
        {"type": "characteristic", "b": 0.9, "char_mag": mag, "mag_step": 0.3},
        {"type": "exponential", "b": 1.0, "max_mag": mag, "mag_step": 0.3},
    )[random.integers(3)] | {"annual_rate": rates}
    east_km = np.exp(random.uniform(np.log(3), np.log(80)))
    if random.random() < 0.4:
        lon, lat = place(east_km, 0)
        return point(name, lon=lon, lat=lat, recurrence=recurrence)
    north_km = random.uniform(-20, 20)
    return fault(
        name,
        trace=[place(east_km, north_km - 20), place(east_km, north_km + 20)],
        dip=random.choice([90, 50]),
        dip_direction="W",
        rake=random.choice([0, 90, -90]),
        ruptures={"floats": bool(random.random() < 0.6), "spacing_km": 8},
        recurrence=recurrence,
    )


def _site_response(random):
    layer = {"thickness_m": random.uniform(6, 20), "vs_m_s": random.uniform(170, 400)}
    layer |= {"unit_weight_kn_m3": 19, "curves": "darendeli", "plasticity_index": 15}
    scatter = ({}, {}, {"added_sigma_ln": 0.2}, {"randomisation": {"profiles": 5}})
    return scatter[random.integers(4)] | {
        "earthquake": {"mag": 7, "rrup_km": 20, "model": {"region": "western"}},
        "profile": {"water_table_m": 3, "layers": [layer], "half_space": {"vs_m_s": 760}},
        "rock_pga_g": [0.02, 0.1, 0.25, 0.5, 1, 2],
    }


def random_study(seed):
    """With no risk section yet, as a telling fragility depends on the hazard."""
    random = np.random.default_rng(seed)
    gmms = random.choice(CRUSTAL, 1 + seed // 10 % 5, replace=False).tolist()
    hazard = {"imts": ["PGA", SLIDING_IMT], "return_periods_yr": RETURN_PERIODS_YR}
    hazard |= {"truncation": TRUNCATIONS[seed % 5], "beyond_levels": "leave_empty"}
    if hazard["truncation"] in ("upper", "two_sided"):
        hazard["truncation_sigmas"] = random.choice([1, 1.5, 2, 2.5, 3, 4])
    study = {
        "sites": site(0, 0),
        "sources": [_source(random, str(name)) for name in range(random.integers(1, 4))],
        "ground_motion": {"gmms": dict.fromkeys(gmms, 1 / len(gmms))},
        "hazard": hazard,
    }
    return study | ({"site_response": _site_response(random)} if seed % 2 else {})


def _risk(seed, motion):
    """The median is that which fails at a rate from 1e-7 to 3e-4 a year."""
    random = np.random.default_rng([seed, 1])
    beta = random.choice([0.1, random.uniform(0.1, 0.3), random.uniform(0.3, 0.8)])
    beta_u = random.choice([0, 0.6 * beta]) if beta > 0.125 else 0.0
    medians, wanted = np.geomspace(0.01, 9, 60), 10 ** random.uniform(-6.9, -3.5)
    rates = [motion.failure_rates(median, beta, 0, "", 1, ())[0] for median in medians]
    median = np.exp(np.interp(-np.log(wanted), -np.log(np.maximum(rates, 1e-99)), np.log(medians)))
    event = {"median": median, "beta_r": np.sqrt(beta**2 - beta_u**2), "beta_u": beta_u}
    mass = {"yield_coefficient": random.uniform(0.05, 0.3), "period_s": PERIOD_S}
    return {
        "samples": SAMPLES,
        "modes": [
            {"name": "Cracking", "imt": "PGA", "events": event},
            {
                "name": "Settling",
                "imt": SLIDING_IMT,
                "events": {"displacement": mass | {"freeboard_m": random.uniform(0.2, 2)}},
            },
        ],
    }


def _worst(found, expected, least=0.0):
    found, expected = np.ravel(found), np.ravel(expected)
    if (np.isnan(found) != np.isnan(expected)).any():
        return np.inf
    counts = np.maximum(found, expected) >= least
    return float(np.abs(found[counts] / expected[counts] - 1).max(initial=0.0))


def errors(seed):
    """The largest relative error in each quantity of LIMITS."""
    given = random_study(seed)
    study = Study.model_validate(given)
    design = rock = rock_motions(study)
    if study.site_response:
        request = ComputeProfileResponseRequest(study.site_response, study.hazard.imts)
        response = LocalServices().spectra.compute_profile_response(request)
        design = {own.imt: rock[own.imt].on_soil(own) for own in response.measures}
    risk = _risk(seed, design["PGA"])
    study = Study.model_validate(given | {"risk": risk})
    results = Client().run(study)
    assert not [notice for notice in results.notices if "converged" in notice.code]
    spectra = [(results.uhs, design)]
    if results.site_response:
        spectra.append((results.site_response.rock_uhs, rock))
    fractiles = study.hazard.fractiles
    found_g = np.array([uhs.sa_g[0] for uhs, _ in spectra]).swapaxes(2, 3)
    expected_g = np.array(
        [
            [
                [own.levels_at(1 / yr, fractiles) for own in plain.values()]
                for yr in RETURN_PERIODS_YR
            ]
            for _, plain in spectra
        ]
    )
    # A motion above the highest level is left empty.
    expected_g[expected_g > results.hazard.measures[0].levels[-1]] = np.nan
    (dam,) = results.risk.dams
    cracking, settling = (mode.annual_failure_rate for mode in dam.cases[0].modes)
    rates = design["PGA"].failure_rates(
        **risk["modes"][0]["events"], mode="Cracking", samples=SAMPLES, fractiles=fractiles
    )
    mass, (curve,) = risk["modes"][1]["events"]["displacement"], dam.displacements
    freeboard_rate, *sliding = (
        design[SLIDING_IMT].sliding_rate(mass["yield_coefficient"], PERIOD_S, cm)
        for cm in (100 * mass["freeboard_m"], *curve.displacement_cm)
    )
    means = [cracking[0], settling[0]], [rates[0], freeboard_rate]
    return {
        "mean UHS": _worst(found_g[..., 0], expected_g[..., 0]),
        "fractile UHS": _worst(found_g[..., 1:], expected_g[..., 1:]),
        "mean failure rate": _worst(*means, LEAST_RATE),
        "fractile failure rate": _worst(cracking[1:], rates[1:], LEAST_RATE),
        "sliding rate": _worst(curve.annual_rate, sliding, LEAST_RATE),
    }


if __name__ == "__main__":
    worst = dict.fromkeys(LIMITS, (0.0, 0))
    for seed in range(*map(int, sys.argv[1:] or [COUNT])):
        found = errors(seed)
        print(seed, *(f"{error:.2%}" for error in found.values()), flush=True)
        worst = {name: max(worst[name], (found[name], seed)) for name in LIMITS}
    for name, (error, seed) in worst.items():
        print(f"{name}: {error:.2%} at seed {seed} (limit {LIMITS[name]:.0%})")
    sys.exit(any(worst[name][0] > limit for name, limit in LIMITS.items()))
