"""The NGA-West2 models, as their papers have them, against pygmm at every tabulated measure."""

import warnings
from dataclasses import replace

import numpy as np
import pygmm
import pytest

from damquake.gmm import registry
from damquake.imt import PGA, PGV, spectral
from tests.gmm.crustal_scenarios import rows, sweep

THEIRS = {
    "ASK14": pygmm.AbrahamsonSilvaKamai2014,
    "BSSA14": pygmm.BooreStewartSeyhanAtkinson2014,
    "CB14": pygmm.CampbellBozorgnia2014,
    "CY14": pygmm.ChiouYoungs2014,
    "I14": pygmm.Idriss2014,
}
# pygmm's CB14 ignores China's attenuation, so that region rests on OpenQuake.
CASES = [
    *((name, {}) for name in THEIRS),
    *(("ASK14", {"region": region}) for region in ("china", "japan", "taiwan")),
    ("ASK14", {"hanging_wall_taper": "rjb"}),
    *(("BSSA14", {"region": region}) for region in ("china", "italy", "japan", "turkey")),
    ("BSSA14", {"mechanism": "unspecified"}),
    *(("CB14", {"region": region}) for region in ("italy", "japan")),
    *(("CY14", {"region": region}) for region in ("china", "italy", "japan")),
]
# The papers raise short periods to PGA, which pygmm leaves to its caller.
FLOORED_UP_TO_S = {"CB14": 0.2, "CY14": 0.3}


def scenarios_for(name, options, count):
    """The sweep, less the corners in which pygmm departs from the papers."""
    s = sweep(count, seed=2)
    japan = options.get("region") == "japan"
    if name == "I14":  # It does not hold Vs30 at 1200 m/s.
        return rows(s, s.vs30 <= 1200)
    if name == "ASK14":  # Its V1 is 801 m/s from 3 s on, for the paper's 800.
        return rows(s, s.vs30 <= 800)
    if name == "BSSA14" and japan:  # It centres Z1.0 on California's typical depth.
        return replace(s, z1_km=np.full(1, np.nan))
    if name == "CB14":  # Right over the bottom edge, where eq. 8 jumps, it takes the near side.
        s = replace(s, rx_km=s.rx_km * (1 + 1e-9))
    if name == "CB14" and japan:  # Up to 200 m/s it drops one of the two parts of eq. 19.
        return rows(s, s.vs30 > 200)
    return s


def mechanism(name, options, rake):
    if options.get("mechanism") == "unspecified":
        return "U"
    if name == "CY14":
        return "RS" if 30 <= rake <= 150 else "NS" if -120 <= rake <= -60 else "SS"
    return "RS" if 30 < rake < 150 else "NS" if -150 < rake < -30 and name != "I14" else "SS"


def their_motion(name, options, s, row):
    """By measure: ln median, sigma, and tau and phi where pygmm keeps them."""
    columns = {
        "mag": s.mag,
        "dist_rup": s.rrup_km,
        "dist_jb": s.rjb_km,
        "dist_x": s.rx_km,
        "dist_y0": np.nan if options.get("hanging_wall_taper") == "rjb" else s.ry0_km,
        "depth_tor": s.ztor_km,
        "depth_hyp": s.zhyp_km,
        "dip": s.dip,
        "width": s.width_km,
        "v_s30": s.vs30,
        "depth_1_0": s.z1_km,
        "depth_2_5": s.z2p5_km,
    }
    values = {key: np.broadcast_to(x, len(s))[row] for key, x in columns.items()}
    model = THEIRS[name](
        pygmm.Scenario(
            **{key: x for key, x in values.items() if not np.isnan(x)},
            mechanism=mechanism(name, options, s.rake[row]),
            on_hanging_wall=bool(s.rx_km[row] >= 0),
            vs_source="measured" if s.vs30_measured[row] else "inferred",
            region=options.get("region", "california"),
        )
    )
    parts = ("_ln_resp", "_ln_std", "_tau", "_phi")
    table = np.array([getattr(model, part) for part in parts if hasattr(model, part)]).T
    floored = (model.PERIODS > 0) & (FLOORED_UP_TO_S.get(name, 0) >= model.PERIODS)
    table[floored, 0] = np.maximum(table[floored, 0], table[model.INDEX_PGA, 0])
    names = (PGV if period < 0 else spectral(period) for period in model.PERIODS)
    return dict(zip(names, table, strict=True)) | {PGA: table[model.INDEX_PGA]}


@pytest.mark.parametrize("count", [150, pytest.param(3000, marks=pytest.mark.verification)])
@pytest.mark.parametrize(("name", "options"), CASES, ids=str)
def test_within_a_millionth_of_pygmm(name, options, count):
    s, model = scenarios_for(name, options, count), registry.find(name)(options)
    imts = model.declaration.imts
    with warnings.catch_warnings(action="ignore"):
        by_row = [their_motion(name, options, s, row) for row in range(len(s))]
    theirs = np.array([[by_imt[imt] for imt in imts] for by_imt in by_row]).T
    ours = model.evaluate(s, imts)

    worst = {"median": np.abs(ours.ln_median[0] - theirs[0]).max()}
    # pygmm's ASK14 raises phi to 0.4, the part that arises in the soil, where it is less.
    compared = theirs[3] != 0.4 if name == "ASK14" else np.full(theirs[0].shape, True)
    for part, values in zip(("sigma", "tau", "phi"), theirs[1:], strict=False):
        worst[part] = np.abs(getattr(ours, part)[0] / np.abs(values) - 1)[compared].max()
    print(f"\n{name} {options}: {theirs[0].shape}", *(f"{k} {x:.1e}" for k, x in worst.items()))
    assert all(misfit < 1e-6 for misfit in worst.values()), worst
