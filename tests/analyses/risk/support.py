"""What the risk tests share: a power-law hazard, whose risk has a closed form."""

import math

import numpy as np

from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.schema import Dam, RiskSettings
from damquake_services.contracts.risk import AssessDamRequest
from damquake_services.local import LocalServices

K1, SLOPE = 1e-4, 3.0
SERVICE = LocalServices().risk


def power_law(imt="PGA", k1=K1, slope=SLOPE, low=0.01, high=10.0, points=12, **more):
    levels = np.geomspace(low, high, points)
    return LoadHazard(imt, levels, k1 * levels**-slope, **more)


def closed_form(median, beta, k1=K1, slope=SLOPE):
    """Hadjian's eq. 6."""
    return k1 * median**-slope * math.exp((slope * beta) ** 2 / 2)


def mode(name="A", median=1.0, beta_r=0.4, beta_u=0.0, imt="PGA", **more):
    events = {"median": median, "beta_r": beta_r, "beta_u": beta_u}
    return {"name": name, "imt": imt, "events": events} | more


def assessed(dam, *hazards, **settings):
    request = AssessDamRequest(
        Dam.model_validate(dam),
        hazards or (power_law(),),
        RiskSettings.model_validate({"samples": 0} | settings),
    )
    return SERVICE.assess_dam(request)


def case(dam, *hazards, **settings):
    return assessed(dam, *hazards, **settings).cases[0]


def load_steps(k1=K1, slope=SLOPE, low=0.005, high=200.0, count=4000):
    """Loads and their rates, for plain sums over the power law."""
    edges = np.geomspace(low, high, count + 1)
    return np.sqrt(edges[:-1] * edges[1:]), -np.diff(k1 * edges**-slope)
