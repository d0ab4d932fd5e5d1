"""The study's hazard on rock and on soil, computed again wherever its levels are too far apart."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.hazard.schema import MAX_LEVELS, default_levels
from damquake.analyses.site_response.results import SoilAmplification, SoilHazard, SoilRateShares
from damquake.arrays import Ints
from damquake.hazard.between_levels import CORNERED, SMOOTH, STEPPED
from damquake.hazard.convergence import MOST_SITES_ALONE, ConvergedHazard, CurvesWanted
from damquake.hazard.curves import HazardCurves, MeasureCurves, join_levels, join_sites
from damquake.notices import Notice
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.site_response import ComputeSoilHazardRequest
from damquake_services.peers import Peers
from damquake_services.site_blocks import site_blocks

if TYPE_CHECKING:
    from damquake_services.gateway.study_run import StudyRun

_MOST_SITES_SHARING, _FEWEST_SITES_SHARING = 1600, 100
_RATES_AT_ONCE = 2_000_000
# Amplification with less scatter than this leaves steps in the soil's curve, where it saturates.
_SMOOTHING_SIGMA_LN = 0.05


def converged_on_rock(
    peers: Peers, problem: HazardProblem, curves: HazardCurves, notify: Callable[[Notice], None]
) -> ConvergedHazard:
    """`curves` are the problem's own."""
    return ConvergedHazard(
        reported=curves,
        compute=partial(_rock_curves, peers, problem),
        roughness=_roughness(problem),
        block_of_site=_blocks(problem, _MOST_SITES_SHARING, MOST_SITES_ALONE),
        usual_levels=default_levels,
        return_periods_yr=problem.settings.uhs_return_periods_yr,
        notify=notify,
        smooth_down_to_rate=_smooth_down_to_rate(problem),
    )


class StudyHazard:
    """It needs only the study, and its results of hazard and site response."""

    def __init__(self, run: "StudyRun") -> None:
        assert run.results.hazard is not None
        self._run, self._problem = run, run.problem
        self.rock = converged_on_rock(run.peers, run.problem, run.results.hazard, run.notify)
        self._held_block, self._held_weights = -1, tuple[float, ...]()
        self._held: dict[str, MeasureCurves] = {}

    @property
    def design(self) -> ConvergedHazard:
        """What spectra, maps and risk are drawn from: the soil's hazard, after a site response."""
        return self.rock if self._run.study.site_response is None else self.soil

    @cached_property
    def soil(self) -> ConvergedHazard:
        found = self._run.results.site_response
        assert found is not None and found.hazard is not None
        amplifications = found.response.measures
        is_smoothed = all(
            one.is_linear or one.sigma_ln.min() >= _SMOOTHING_SIGMA_LN for one in amplifications
        )
        return replace(
            self.rock,
            reported=found.hazard.curves,
            compute=lambda wanted: self.convolved(amplifications, wanted).curves,
            roughness=self.rock.roughness if is_smoothed else STEPPED,
            block_of_site=self._soil_block_of_site,
            smooth_down_to_rate=self.rock.smooth_down_to_rate if is_smoothed else math.inf,
        )

    @cached_property
    def _soil_block_of_site(self) -> Ints:
        """As many sites as leave room for the end branches that the soil needs of them."""
        rock, settings = self.rock.reported, self._problem.settings
        paths = math.prod(len(choice.weights) for choice in rock.branch_sets)
        needs_paths = rock.fractiles or self._problem.end_branch_imts
        curve_count = (
            1 + len(rock.fractiles) + min(paths, settings.end_branches) * bool(needs_paths)
        )
        level_count = sum(len(default_levels(imt)) for imt in settings.imts)
        most = max(_RATES_AT_ONCE // (curve_count * level_count), 1)
        may_share = most >= _FEWEST_SITES_SHARING and self._run.study.risk is None
        alone = min(most, MOST_SITES_ALONE)
        return _blocks(self._problem, min(most, _MOST_SITES_SHARING) if may_share else alone, alone)

    @property
    def soil_blocks(self) -> list[Ints]:
        block_of_site = self._soil_block_of_site
        return np.split(np.arange(len(block_of_site)), np.flatnonzero(np.diff(block_of_site)) + 1)

    def convolved(
        self, amplifications: Sequence[SoilAmplification], wanted: CurvesWanted
    ) -> SoilHazard:
        """The soil's hazard, from the converged curves of the rock."""
        with_branches = tuple(wanted.levels) if wanted.fractiles else wanted.branch_imts
        rock = self._rock_below(wanted.sites, tuple(wanted.levels), with_branches)
        curves, shares = list[MeasureCurves](), list[SoilRateShares]()
        for measure in rock.measures:
            request = ComputeSoilHazardRequest(
                replace(
                    rock, measures=(measure,), fractiles=rock.fractiles if wanted.fractiles else ()
                ),
                tuple(amplifications),
                self._problem.settings.fractile_rule,
                (wanted.levels[measure.imt],),
            )
            soil = self._run.peers.spectra.compute_soil_hazard(request)
            curves += soil.curves.with_end_branches_of(wanted.branch_imts).measures
            shares += soil.shares
        weights = rock.end_branch_weights if wanted.branch_imts else ()
        whole = replace(soil.curves, measures=tuple(curves), end_branch_weights=weights)
        return SoilHazard(whole, tuple(shares))

    def _rock_below(
        self, sites: Ints, imts: Sequence[str], branch_imts: Sequence[str]
    ) -> HazardCurves:
        """The curves of one block are held, as the soil's are asked for several times over."""
        number = int(self._soil_block_of_site[sites[0]])
        block = np.flatnonzero(self._soil_block_of_site == number)
        if number != self._held_block:
            self._held_block, self._held = number, {}
        if new := [imt for imt in imts if imt not in self._held]:
            for_risk = self._problem.end_branch_imts
            self._hold(self.rock.whole_curves(block, new, for_risk, for_convolution=True))
        if bare := tuple(imt for imt in branch_imts if not self._held[imt].end_branches.size):
            levels = {imt: self._held[imt].levels for imt in bare}
            self._hold(self.rock.compute(CurvesWanted(block, levels, branch_imts=bare)))
        measures = []
        for imt in imts:
            measure = self._held[imt]
            none = measure.mean[:, None][:, :0]
            measures.append(replace(measure, fractiles=none))
        curves = HazardCurves(
            self._problem.sites.chosen(block),
            tuple(measures),
            self.rock.reported.fractiles,
            end_branch_weights=self._held_weights,
        )
        return curves.with_end_branches_of(branch_imts).at_sites(sites - block[0])

    def _hold(self, curves: HazardCurves) -> None:
        self._held |= {measure.imt: measure for measure in curves.measures}
        self._held_weights = curves.end_branch_weights or self._held_weights


def _may_be_narrow(problem: HazardProblem) -> bool:
    """Whether there may be far less scatter than the published GMMs have."""
    gmms = (gmm for region in problem.regions for gmm in region.gmms)
    is_changed = any(gmm.own or gmm.sigma is not None or gmm.sigma_factor for gmm in gmms)
    return is_changed or problem.settings.truncation == "zero_sigma"


def _roughness(problem: HazardProblem) -> float:
    if problem.settings.truncation == "zero_sigma":
        return STEPPED
    return CORNERED if _may_be_narrow(problem) or problem.settings.truncation != "none" else SMOOTH


def _smooth_down_to_rate(problem: HazardProblem) -> float:
    """Where an earthquake's motion is cut off, the curve's slope jumps by its rate times the
    density there over sigma. Take a rate of 0.1 a year, a sigma of 0.5 and a slope of 3: above the
    rate that is returned, that jump is under a tenth of the slope, and moves a motion by under 1%.
    """
    if _may_be_narrow(problem):
        return math.inf
    return 0.1 * problem.settings.variability.density_at_cut_off / 0.5 / (0.1 * 3)


def _blocks(problem: HazardProblem, most_sharing: int, most_alone: int) -> Ints:
    """[site]: its block. Only sites that shared their tables of exceedance form large ones."""
    shared = np.zeros(len(problem.sites), np.bool_)
    for block in site_blocks(problem, 1):
        shared[block.first : block.end] = block.shared
    soil_starts = {first for first, _ in problem.sites.soil_runs()}
    numbers, number, size = [], 0, 0
    for site, is_shared in enumerate(shared.tolist()):
        is_new_soil = site in soil_starts and (is_shared or shared[site - 1])
        if size and (is_new_soil or size >= (most_sharing if is_shared else most_alone)):
            number, size = number + 1, 0
        numbers.append(number)
        size += 1
    return np.array(numbers, np.int64)


def _rock_curves(peers: Peers, problem: HazardProblem, wanted: CurvesWanted) -> HazardCurves:
    settings = problem.settings
    # The end branches that are drawn depend on all the measures, so each keeps one level.
    imts = settings.imts if wanted.fractiles or wanted.branch_imts else tuple(wanted.levels)
    changes: dict[str, object] = {
        "imts": imts,
        "fractiles": settings.fractiles if wanted.fractiles else (),
        "sharing": "always" if len(wanted.sites) > MOST_SITES_ALONE else "never",
        **dict.fromkeys(("by_source", "by_gmm", "by_branch"), False),
    }
    own = replace(
        problem, sites=problem.sites.chosen(wanted.sites), end_branch_imts=wanted.branch_imts
    )
    pieces: dict[str, list[MeasureCurves]] = {imt: [] for imt in wanted.levels}
    for first in range(0, max(map(len, wanted.levels.values())), MAX_LEVELS):
        levels = {
            imt: tuple(levels[first : first + MAX_LEVELS].tolist())
            for imt, levels in wanted.levels.items()
            if first < len(levels)
        }
        changes["levels"] = dict.fromkeys(imts, (1.0,)) | levels
        request = replace(own, settings=settings.model_copy(update=changes))
        curves = join_sites(list(peers.hazard.compute_curves(request)))
        for imt in levels:
            pieces[imt].append(curves.measure(imt))
    return replace(curves, measures=tuple(map(join_levels, pieces.values())))
