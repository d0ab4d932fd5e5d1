"""A study's hazard on soil, convolved from rock curves on levels that are close enough."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings, default_levels
from damquake.analyses.site_response.results import (
    SHARE_NAMES,
    SoilAmplification,
    SoilHazard,
    SoilRateShares,
)
from damquake.arrays import Floats, Ints
from damquake.geometry.sites import Sites
from damquake.hazard.between_levels import STEPPED
from damquake.hazard.convergence import (
    MOST_SITES_ALONE,
    MOST_SITES_SHARING,
    ConvergedHazard,
    CurvesWanted,
)
from damquake.hazard.curves import HazardCurves, MeanMotions, MeasureCurves, join_sites
from damquake.hazard.end_branches import FractileRule
from damquake.hazard.site_blocks import block_numbers

# The rock rates that one block of sites may hold on the default levels. It bounds the memory.
_RATES_AT_ONCE = 2_000_000
# A smaller block does not repay the cost of shared tables. This is a judgement.
_FEWEST_SITES_SHARING = 100
# Amplification with less scatter than this is taken to leave steps in the soil's curve, where the
# soil saturates. This is a judgement.
_SMOOTHING_SIGMA_LN = 0.05
# Exact shares at the return periods cost one more convolution. For more sites than this, they are
# interpolated between the reported levels instead.
_MOST_SITES_WITH_EXACT_SHARES = 50
# Shares are read at this fraction of a motion, as a curve with no scatter may end at the motion.
_JUST_BELOW = 0.995

Convolve = Callable[
    [HazardCurves, tuple[SoilAmplification, ...], FractileRule, tuple[Floats, ...]], SoilHazard
]
"""Does what `soil_hazard.soil_hazard` does, here or in another process."""


class SoilOverRock:
    """Carries the rock's hazard to the surface of the soil, one block of sites at a time."""

    def __init__(
        self,
        rock: ConvergedHazard,
        sites: Sites,
        settings: HazardSettings,
        end_branch_imts: tuple[str, ...],
        convolve: Convolve,
        *,
        has_risk: bool,
    ) -> None:
        """`end_branch_imts` are the measures whose end branches the risk analysis will need."""
        self._rock, self._sites, self._settings = rock, sites, settings
        self._end_branch_imts, self._convolve = end_branch_imts, convolve
        self._block_of_site = self._block_numbers(has_risk)
        self._held_block, self._held_weights = -1, tuple[float, ...]()
        self._held: dict[str, MeasureCurves] = {}

    def on_reported_levels(
        self, amplifications: Sequence[SoilAmplification], progress: Callable[[float], None]
    ) -> SoilHazard:
        """The soil's hazard at the rock's levels. `progress` is told the fraction that is done."""
        rock = self._rock.reported
        levels, blocks = {measure.imt: measure.levels for measure in rock.measures}, []
        for sites in self._blocks():
            wanted = CurvesWanted(sites, levels, bool(rock.fractiles))
            blocks.append(self._convolved(amplifications, wanted))
            progress((int(sites[-1]) + 1) / len(rock.sites))
        curves = join_sites([block.curves for block in blocks])
        return SoilHazard(curves, _joined([block.shares for block in blocks]))

    def converged(
        self, amplifications: Sequence[SoilAmplification], reported: HazardCurves
    ) -> ConvergedHazard:
        """`reported` are the curves of `on_reported_levels`."""
        is_smoothed = all(
            amplification.is_linear or amplification.sigma_ln.min() >= _SMOOTHING_SIGMA_LN
            for amplification in amplifications
        )
        return replace(
            self._rock,
            reported=reported,
            compute=lambda wanted: self._convolved(amplifications, wanted).curves,
            roughness=self._rock.roughness if is_smoothed else STEPPED,
            block_of_site=self._block_of_site,
            smooth_down_to_rate=self._rock.smooth_down_to_rate if is_smoothed else math.inf,
        )

    def with_motions(
        self,
        amplifications: Sequence[SoilAmplification],
        soil: SoilHazard,
        motions: MeanMotions | None,
    ) -> SoilHazard:
        """Adds the mean motions at the study's return periods, and the shares at those motions.

        Where the soil saturates, a share can go from none to all between two reported levels. The
        shares are therefore computed at the motions, unless there are many sites.
        """
        if motions is None:
            return soil
        soil = replace(soil, curves=replace(soil.curves, mean_motions=motions))
        if len(self._sites) > _MOST_SITES_WITH_EXACT_SHARES:
            return soil
        blocks = [self._shares_at(amplifications, motions, sites) for sites in self._blocks()]
        return replace(soil, shares_of_motions=_joined(blocks))

    def _shares_at(
        self, amplifications: Sequence[SoilAmplification], motions: MeanMotions, sites: Ints
    ) -> list[SoilRateShares]:
        """For each measure, the shares as [site, return period]."""
        by_imt = dict(zip(self._settings.imts, motions.motions[sites].swapaxes(0, 1), strict=True))
        asked = {imt: np.nan_to_num(_JUST_BELOW * at, nan=1.0) for imt, at in by_imt.items()}
        levels = {imt: np.unique(asked_levels) for imt, asked_levels in asked.items()}
        by_measure = []
        for shares in self._convolved(amplifications, CurvesWanted(sites, levels)).shares:
            columns = np.searchsorted(levels[shares.imt], asked[shares.imt])
            parts = (np.take_along_axis(getattr(shares, name), columns, 1) for name in SHARE_NAMES)
            is_empty = np.isnan(by_imt[shares.imt])
            by_measure.append(
                SoilRateShares(shares.imt, *(np.where(is_empty, np.nan, part) for part in parts))
            )
        return by_measure

    def _block_numbers(self, has_risk: bool) -> Ints:
        """[site]: its block. A block has as many sites as leave room for their end branches."""
        rock, settings = self._rock.reported, self._settings
        paths = math.prod(len(choice.weights) for choice in rock.branch_sets)
        needs_paths = rock.fractiles or self._end_branch_imts
        curve_count = (
            1 + len(rock.fractiles) + min(paths, settings.end_branches) * bool(needs_paths)
        )
        level_count = sum(len(default_levels(imt)) for imt in settings.imts)
        most_sites = max(_RATES_AT_ONCE // (curve_count * level_count), 1)
        may_share = most_sites >= _FEWEST_SITES_SHARING and not has_risk
        most_alone = min(most_sites, MOST_SITES_ALONE)
        most_sharing = min(most_sites, MOST_SITES_SHARING) if may_share else most_alone
        return block_numbers(self._sites, settings.sharing, most_sharing, most_alone)

    def _blocks(self) -> list[Ints]:
        starts = np.flatnonzero(np.diff(self._block_of_site)) + 1
        return np.split(np.arange(len(self._block_of_site)), starts)

    def _convolved(
        self, amplifications: Sequence[SoilAmplification], wanted: CurvesWanted
    ) -> SoilHazard:
        """The soil's hazard at some sites of one block, from the converged curves of the rock."""
        with_branches = tuple(wanted.levels) if wanted.fractiles else wanted.branch_imts
        rock = self._rock_below(wanted.sites, tuple(wanted.levels), with_branches)
        fractiles = rock.fractiles if wanted.fractiles else ()
        curves, shares = list[MeasureCurves](), list[SoilRateShares]()
        for measure in rock.measures:
            soil = self._convolve(
                replace(rock, measures=(measure,), fractiles=fractiles),
                tuple(amplifications),
                self._settings.fractile_rule,
                (wanted.levels[measure.imt],),
            )
            curves += soil.curves.with_end_branches_of(wanted.branch_imts).measures
            shares += soil.shares
        weights = rock.end_branch_weights if wanted.branch_imts else ()
        all_measures = replace(soil.curves, measures=tuple(curves), end_branch_weights=weights)
        return SoilHazard(all_measures, tuple(shares))

    def _rock_below(
        self, sites: Ints, imts: Sequence[str], branch_imts: Sequence[str]
    ) -> HazardCurves:
        """The rock curves of the latest block are kept, as the soil's are asked for repeatedly."""
        number = int(self._block_of_site[sites[0]])
        block = np.flatnonzero(self._block_of_site == number)
        if number != self._held_block:
            self._held_block, self._held = number, {}
        if new_imts := [imt for imt in imts if imt not in self._held]:
            for_risk = self._end_branch_imts
            self._hold(self._rock.whole_curves(block, new_imts, for_risk, for_convolution=True))
        if lacking := tuple(imt for imt in branch_imts if not self._held[imt].end_branches.size):
            levels = {imt: self._held[imt].levels for imt in lacking}
            self._hold(self._rock.compute(CurvesWanted(block, levels, branch_imts=lacking)))
        measures = []
        for imt in imts:
            measure = self._held[imt]
            no_fractiles = measure.mean[:, None][:, :0]
            measures.append(replace(measure, fractiles=no_fractiles))
        curves = HazardCurves(
            self._sites.chosen(block),
            tuple(measures),
            self._rock.reported.fractiles,
            end_branch_weights=self._held_weights,
        )
        return curves.with_end_branches_of(branch_imts).at_sites(sites - block[0])

    def _hold(self, curves: HazardCurves) -> None:
        self._held |= {measure.imt: measure for measure in curves.measures}
        self._held_weights = curves.end_branch_weights or self._held_weights


def _joined(blocks: Sequence[Sequence[SoilRateShares]]) -> tuple[SoilRateShares, ...]:
    """Each measure's shares, from those of consecutive blocks of sites."""
    return tuple(
        SoilRateShares(
            parts[0].imt,
            *(np.concatenate([getattr(part, name) for part in parts]) for name in SHARE_NAMES),
        )
        for parts in zip(*blocks, strict=True)
    )
