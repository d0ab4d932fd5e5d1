"""The results that were corrected on purpose since each release, with the reasons."""

from typing import NamedTuple


class Correction(NamedTuple):
    reason: str
    moves: dict[str, dict[str, float]]
    """By study, then by `file:column`, where * stands for any text: the largest change allowed,
    relative to the larger of the old and the new value. 1 allows a change of text or of rows."""


_BETWEEN_LEVELS = Correction(
    "Curves were joined by straight lines in log-log between the reported levels, which lie below "
    "a hazard curve. Spectra, soil hazard and risk now converge on levels of their own. The small "
    "studies have two levels a decade or fewer, so they move most.",
    {
        "small-dam": {
            "deaggregation*": 1.2,  # An epsilon near zero changes its sign.
            "deterministic*:return_period_yr": 0.27,
            "fault_displacement_return_periods.csv:displacement_m": 0.29,
            "hadjian*": 0.27,
            "risk*": 0.33,
            "*:*share_*_curve": 1,
            "scenario_*": 0.16,
            "slope_displacement.csv:annual_rate": 0.19,
            "standard_spectra*": 0.065,
            "uhs.csv:*": 0.13,
            "usgs_comparison.csv:*": 0.13,
        },
        "small-map": {"maps.csv:motion": 0.32, "uhs.csv:sa_g": 0.32},
        "small-soil": {
            "soil_hazard_curves.csv:annual_rate": 0.062,
            "soil_hazard_shares.csv:*": 1,
            "time_histories*": 0.17,
            "uhs.csv:sa_g": 0.08,
        },
        "catalogue": {"uhs.csv:sa_g": 0.003},
        "east-bay": {
            "deterministic.csv:return_period_yr": 0.012,
            "scenario_spectra.csv:*": 0.004,
            "uhs.csv:sa_g": 0.0055,
        },
        "fault-displacement": {"risk.csv:*": 0.012, "uhs.csv:sa_g": 0.009},
        "map": {"uhs.csv:sa_g": 0.006},
        "pacific-northwest": {"scenario_spectra.csv:*": 0.004, "uhs.csv:sa_g": 0.006},
        "risk": {
            "hadjian_capacities.csv:*": 0.011,
            "risk.csv:*": 0.05,
            "risk_targeted.csv:*": 0.003,
            "slope_displacement.csv:*": 0.033,
            "uhs.csv:*": 0.007,
        },
        "risk-portfolio": {
            "risk.csv:*": 0.015,
            "slope_displacement.csv:*": 0.017,
            "uhs.csv:sa_g": 0.013,
        },
        "simulation": {"uhs.csv:sa_g": 0.0025},
        "site-response": {"soil_hazard_curves.csv:annual_rate": 0.0004, "uhs.csv:sa_g": 0.01},
    },
)
_SAMPLED_RISK = Correction(
    "The samples of the risk are integrated in finer steps, which moves their fractiles.",
    {"risk-from-hazard-file": {"risk.csv:*": 0.009}},
)
_STRIKES = Correction(
    "Ruptures of unknown strike are averaged over more strikes near the site.",
    {"small-map": {"hazard_*:annual_rate": 0.0003}},
)
_STRONGEST_EARTHQUAKE = Correction(
    "The deterministic analysis took each source's nearest rupture, and now takes the position, "
    "strike and depth of the strongest motion. Another source may then control.",
    {
        "map": {"deterministic.csv:level": 0.14, "maps.csv:motion": 0.14},
        "pacific-northwest": {"deterministic.csv:level": 0.32},
    },
)
_ITS_DESCRIPTION = Correction(
    "With the strongest earthquake come its name, magnitude, distance and return period.",
    {
        study: {f"deterministic.csv:{columns}": 1 for columns in ("r*", "source", "mag")}
        for study in ("map", "pacific-northwest")
    },
)
_POSSIBLE_GEOMETRY = Correction(
    "A controlling earthquake's distances are now those of one rectangular rupture.",
    {
        "small-dam": {
            "scenario_earthquakes.csv:rjb_km": 0.26,
            "scenario_earthquakes.csv:rx_km": 0.26,
        }
    },
)

CORRECTIONS = {
    "0.1.0": [
        _BETWEEN_LEVELS,
        _SAMPLED_RISK,
        _STRIKES,
        _STRONGEST_EARTHQUAKE,
        _ITS_DESCRIPTION,
        _POSSIBLE_GEOMETRY,
    ]
}
