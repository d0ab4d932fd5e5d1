"""NGA-East as the 2018 USGS national model uses it: weighted medians times weighted sigmas."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.declaration import Declaration, GmmBranch, Option, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.nga_east import deviations
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.imt import PGA, PGV

_USGS_WEIGHTS = CoefficientTable("nga_east_weights.csv")
_USGS17 = tuple(f"usgs-{number}" for number in range(1, 18))
# Petersen et al. (2020) and Rezaeian et al. (2021).
_SHARE_OF_USGS17 = 0.667
_SEED_WEIGHTS = {
    "B_bca10d": 0.06633,
    "B_ab95": 0.02211,
    "B_bs11": 0.02211,
    "2CCSP": 0.055275,
    "2CVSP": 0.055275,
    "Graizer16": 0.05445,
    "Graizer17": 0.05445,
    "PZCT15_M1SS": 0.05445,
    "PZCT15_M2ES": 0.05445,
    "YA15": 0.1122,
    "HA15": 0.1122,
    "Frankel": 0.1122,
    "PEER_GP": 0.1156,
    "SP16": 0.1089,
}
_UNWEIGHTED_SEEDS = ("1CCSP", "1CVSP", "B_a04", "B_ab14", "B_sgd02", "Graizer", "PEER_EX", "SP15")
_WITHOUT_PGV = ("Graizer", "PEER_", "PZCT15_")
_SETS = {"both": (*_USGS17, *_SEED_WEIGHTS), "usgs17": _USGS17, "seeds": tuple(_SEED_WEIGHTS)}
_SIGMAS = {"epri": (deviations.epri, 0.8), "panel": (deviations.panel, 0.2)}


class NgaEast(GroundMotionModel):
    """Every median paired with every sigma. Branches are in order of median, then of sigma."""

    declaration = Declaration(
        name="NGA-East",
        release=1,
        citation="Goulet et al. (2017), PEER report 2017/03; Petersen et al. (2020)",
        setting="stable_continent",
        component="RotD50",
        inputs=("mag", "rrup_km", "rjb_km", "vs30"),
        imts=tuple(imt for imt in deviations.TABLE.imts if imt != PGV),
        valid_ranges=(
            ValidRange("mag", 4, 8.2),
            ValidRange("rrup_km", 0, 1500),
            ValidRange("vs30", 200, 3000),
        ),
        options=(
            Option(
                "medians",
                (*_SETS, *_USGS17, *_SEED_WEIGHTS, *_UNWEIGHTED_SEEDS),
                "The 17 USGS medians (0.667) and 14 seed models (0.333), one set, or one median.",
            ),
            Option(
                "sigma",
                ("branches", "mean", *_SIGMAS),
                "The EPRI (0.8) and panel (0.2) models as branches, their weighted mean, or one.",
            ),
            Option(
                "site_uncertainty",
                ("mean", "none"),
                "Whether the amplification is its mean over its epistemic uncertainty, or central.",
            ),
        ),
    )

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        medians, sigma = self.options["medians"], self.options["sigma"]
        self._medians = _SETS.get(medians, (medians,))
        sigmas = {name: weight for name, (_, weight) in _SIGMAS.items()}
        self._sigma_branches = sigmas if sigma == "branches" else {"": 1.0}
        unread = {"rjb_km"} if "SP16" not in self._medians else set()
        lacks_pgv = any(name.startswith(_WITHOUT_PGV) for name in self._medians)
        self.declaration = replace(
            self.declaration,
            inputs=tuple(name for name in self.declaration.inputs if name not in unread),
            imts=self.declaration.imts if lacks_pgv else deviations.TABLE.imts,
        )
        labels = [
            f"{median if len(self._medians) > 1 else ''} {scatter}".strip()
            for median in self._medians
            for scatter in self._sigma_branches
        ]
        weights = self.branch_weights(self.declaration.imts).mean(axis=1)
        self.branches = tuple(map(GmmBranch, labels, weights.tolist()))

    def branch_weights(self, imts: Sequence[str]) -> Floats:
        sigmas = np.array([[weight] for weight in self._sigma_branches.values()])
        by_median = np.column_stack([self._median_weights(imt) for imt in imts])
        paired: Floats = by_median[:, None] * sigmas
        return paired.reshape(-1, len(imts))

    def _median_weights(self, imt: str) -> Floats:
        shorter, longer, share = self.bracket(imt)
        rows = np.hstack(list(vars(_USGS_WEIGHTS.at([shorter, longer])).values()))
        usgs17 = np.array([1 - share, share]) @ rows
        seeds = np.array(list(_SEED_WEIGHTS.values()))
        both = np.concatenate([_SHARE_OF_USGS17 * usgs17, (1 - _SHARE_OF_USGS17) * seeds])
        sets: dict[str, Floats] = {"both": both, "usgs17": usgs17, "seeds": seeds}
        return sets.get(self.options["medians"], np.ones(1))

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        # Imported here because they load numba, which a study without NGA-East need not wait for.
        from damquake.gmm.nga_east import amplification, hard_rock

        rock_pga_g = np.exp(hard_rock.ln_medians(self._medians, [PGA], scenarios)[:, 0])
        ln_median = hard_rock.ln_medians(self._medians, imts, scenarios)
        uncertain = self.options["site_uncertainty"] == "mean"
        amplification.amplify(ln_median, rock_pga_g, imts, scenarios.vs30, uncertain)

        option = self.options["sigma"]
        chosen = [_SIGMAS[option]] if option in _SIGMAS else list(_SIGMAS.values())
        parts = [part for model, _ in chosen for part in model(imts, scenarios.mag, scenarios.vs30)]
        stacked = np.array(np.broadcast_arrays(*parts))
        tau, phi = stacked[0::2], stacked[1::2]
        sigma = np.sqrt(tau**2 + phi**2)
        if option == "mean":
            return GroundMotion(ln_median, np.average(sigma, 0, [weight for _, weight in chosen]))
        return GroundMotion(ln_median, sigma, tau, phi)

    def _to_branches(self, values: Floats, is_median: bool) -> Floats:
        if len(self._sigma_branches) == 1:
            return values
        if is_median:
            return values.repeat(len(self._sigma_branches), axis=0)
        return np.tile(values, (len(self._medians), 1, 1))


MODELS = (NgaEast,)
