"""A study's hazard on rock, computed again wherever its levels are too far apart."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from damquake.analyses.hazard.schema import MAX_LEVELS, HazardSettings, default_levels
from damquake.geometry.sites import Sites
from damquake.hazard.between_levels import CORNERED, SMOOTH, STEPPED
from damquake.hazard.convergence import (
    MOST_SITES_ALONE,
    MOST_SITES_SHARING,
    ConvergedHazard,
    CurvesWanted,
)
from damquake.hazard.curves import HazardCurves, MeasureCurves, join_levels
from damquake.hazard.site_blocks import block_numbers
from damquake.model.ground_motion import RegionGmms
from damquake.notices import Notice


@dataclass(frozen=True)
class HazardModel:
    """A study's sites, GMMs and settings, with a way to compute curves from its sources."""

    sites: Sites
    regions: tuple[RegionGmms, ...]
    settings: HazardSettings
    compute: Callable[[Sites, HazardSettings, tuple[str, ...]], HazardCurves]
    """Takes sites, settings and the measures whose end branches are wanted."""


def converged_on_rock(
    model: HazardModel, curves: HazardCurves, notify: Callable[[Notice], None]
) -> ConvergedHazard:
    """`curves` are those of the model at its own levels."""
    sharing = model.settings.sharing
    return ConvergedHazard(
        reported=curves,
        compute=partial(_curves_on_other_levels, model),
        roughness=_roughness(model),
        block_of_site=block_numbers(model.sites, sharing, MOST_SITES_SHARING, MOST_SITES_ALONE),
        usual_levels=default_levels,
        return_periods_yr=model.settings.uhs_return_periods_yr,
        notify=notify,
        smooth_down_to_rate=_smooth_down_to_rate(model),
    )


def _may_have_little_scatter(model: HazardModel) -> bool:
    """Whether sigma may be far smaller than that of the published GMMs."""
    gmms = (gmm for region in model.regions for gmm in region.gmms)
    is_changed = any(gmm.own or gmm.sigma is not None or gmm.sigma_factor for gmm in gmms)
    return is_changed or model.settings.truncation == "zero_sigma"


def _roughness(model: HazardModel) -> float:
    """Curves have steps without scatter, and corners where the scatter is truncated or small."""
    if model.settings.truncation == "zero_sigma":
        return STEPPED
    has_corners = _may_have_little_scatter(model) or model.settings.truncation != "none"
    return CORNERED if has_corners else SMOOTH


def _smooth_down_to_rate(model: HazardModel) -> float:
    """The annual rate above which the corners that truncation causes can be ignored.

    Where one earthquake's motion is cut off, the slope of the curve against ln level jumps by
    rate * density / sigma. The slope itself is k * H, for a curve H with a log-log slope of k.
    Take an earthquake rate of 0.1 a year, a sigma of 0.5 and k = 3. Above the rate that is
    returned, the jump is then less than a tenth of the slope, and moves a motion by under 1%.
    """
    if _may_have_little_scatter(model):
        return math.inf
    return 0.1 * model.settings.variability.density_at_cut_off / 0.5 / (0.1 * 3)


def _curves_on_other_levels(model: HazardModel, wanted: CurvesWanted) -> HazardCurves:
    """One calculation takes at most MAX_LEVELS levels, so a longer list is done in pieces."""
    settings = model.settings
    # The sample of end branches depends on the list of measures. To draw the same sample again,
    # the measures that are not wanted stay in the list, each with a single level.
    imts = settings.imts if wanted.fractiles or wanted.branch_imts else tuple(wanted.levels)
    changes: dict[str, object] = {
        "imts": imts,
        "fractiles": settings.fractiles if wanted.fractiles else (),
        "sharing": "always" if len(wanted.sites) > MOST_SITES_ALONE else "never",
        **dict.fromkeys(("by_source", "by_gmm", "by_branch"), False),
    }
    sites = model.sites.chosen(wanted.sites)
    pieces: dict[str, list[MeasureCurves]] = {imt: [] for imt in wanted.levels}
    for first in range(0, max(map(len, wanted.levels.values())), MAX_LEVELS):
        levels = {
            imt: tuple(levels[first : first + MAX_LEVELS].tolist())
            for imt, levels in wanted.levels.items()
            if first < len(levels)
        }
        changes["levels"] = dict.fromkeys(imts, (1.0,)) | levels
        curves = model.compute(sites, settings.model_copy(update=changes), wanted.branch_imts)
        for imt in levels:
            pieces[imt].append(curves.measure(imt))
    return replace(curves, measures=tuple(map(join_levels, pieces.values())))
