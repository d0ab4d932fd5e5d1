"""Hazard curves of principal fault displacement: Youngs et al. (2003), the earthquake approach."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.analyses.fault_displacement.checks import fault_notices
from damquake.analyses.fault_displacement.exceedance import exceedance
from damquake.analyses.fault_displacement.offsets import design_offsets
from damquake.analyses.fault_displacement.passing_ruptures import FaultCrossing
from damquake.analyses.fault_displacement.results import (
    WHOLE_LEVELS_M,
    FaultAtSite,
    FaultDisplacementResults,
)
from damquake.analyses.fault_displacement.schema import FaultDisplacementSection
from damquake.analyses.fault_displacement.surface_rupture import (
    DISPLACEMENT_MODELS,
    Style,
    style_of,
    surface_rupture_probability,
    usual_models,
)
from damquake.analyses.hazard.schema import HazardSettings
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.between_levels import SMOOTH, CurveShape
from damquake.hazard.end_branches import EndBranches, FractileRule
from damquake.notices import messages, note
from damquake.schema.uncertain import Names, names_of
from damquake.sources.tree import BranchSet
from damquake.weights import normalised

BY_STYLE = "by style"
"""Stands for the usual model of each fault's style, where the study names no model."""
_DEFAULT_LEVELS_M = np.logspace(-3, 2, 51)


def _branch_set(name: str, given: str | Names) -> BranchSet:
    weights = [branch.weight for branch in given.branches] if isinstance(given, Names) else [1.0]
    return BranchSet(name, tuple(names_of(given)), normalised(weights))


@dataclass(frozen=True)
class DisplacementSettings:
    """What to compute. The two choices of model apply to all faults, and may be BY_STYLE."""

    levels_m: Floats
    models: BranchSet
    surface_rupture: BranchSet
    return_periods_yr: tuple[float, ...]
    design_mag: float | None
    fractiles: tuple[float, ...]
    fractile_rule: FractileRule
    most_end_branches: int
    seed: int
    refinement: int

    @classmethod
    def of(
        cls, section: FaultDisplacementSection, hazard: HazardSettings, refinement: int
    ) -> "DisplacementSettings":
        return cls(
            levels_m=np.array(section.levels_m or _DEFAULT_LEVELS_M),
            models=_branch_set("model", section.model or BY_STYLE),
            surface_rupture=_branch_set("surface_rupture", section.surface_rupture or BY_STYLE),
            return_periods_yr=section.return_periods_yr,
            design_mag=section.mag,
            fractiles=hazard.fractiles,
            fractile_rule=hazard.fractile_rule,
            most_end_branches=hazard.end_branches,
            seed=hazard.seed,
            refinement=refinement,
        )


class CrossingCurves:
    """The hazard curves of one fault at one site, on every branch of the logic tree.

        rate(D > d) = sum over M of rate(M) P(surface rupture | M) * sum over x/L of
        P(the rupture passes the site at x/L) P(D > d | M, x/L)

    `rates` [model, surface rupture, branch, level] and `mean` [level] are annual rates.
    `outside_range` is the part of the mean from magnitudes outside the model's range.
    """

    def __init__(self, crossing: FaultCrossing, settings: DisplacementSettings) -> None:
        self.crossing, self._settings = crossing, settings
        mags, levels_m = crossing.branches.bin_mags, settings.levels_m
        self.styles = np.array([style_of(rake) for rake in crossing.bin_rakes])
        self.used: set[tuple[Style, str, str]] = set()
        labels = settings.models.labels, settings.surface_rupture.labels
        exceeded = np.zeros((len(labels[0]), len(mags), len(levels_m)))
        reaches = np.zeros((len(labels[1]), len(mags)))
        outside = np.zeros((len(labels[0]), len(mags), 1))
        for style in set(self.styles.tolist()):
            own = self.styles == style
            rows = own[crossing.bin]
            models, surface = (
                [usual if label == BY_STYLE else label for label in choice]
                for choice, usual in zip(labels, usual_models(style), strict=True)
            )
            self.used |= set(itertools.product([style], models, surface))
            for index, model in enumerate(models):
                passing = (crossing.bin[rows], crossing.position[rows], crossing.share[rows])
                exceeded[index] += exceedance(model, mags, levels_m, *passing, settings.refinement)
                lowest, highest = DISPLACEMENT_MODELS[model].mag_range
                outside[index, own, 0] = (mags[own] < lowest) | (mags[own] > highest)
            for index, model in enumerate(surface):
                reaches[index, own] = surface_rupture_probability(model, mags[own])
        rates = crossing.branches.annual_rates
        self.rates = rates @ (reaches[None, :, :, None] * exceeded[:, None])
        ruptures = crossing.branches.mean_rates * (settings.surface_rupture.weights @ reaches)
        self.rupture_rate = float(ruptures[crossing.bin] @ crossing.share)
        self.mean: Floats = ruptures @ np.tensordot(settings.models.weights, exceeded, 1)
        self.outside_range = ruptures @ np.tensordot(settings.models.weights, exceeded * outside, 1)

    def on(self, paths: EndBranches) -> Floats:
        """The rates [path, level] on end branches whose last two choices are the models."""
        padded = np.pad(self.rates, ((0, 0), (0, 0), (0, 1), (0, 0)))
        return np.asarray(padded[*paths.choices[-2:], paths.branch_of(self.crossing.branches)])


def displacement_hazard(
    branch_sets: Sequence[BranchSet],
    crossings: Sequence[FaultCrossing],
    site_names: Sequence[str],
    settings: DisplacementSettings,
) -> FaultDisplacementResults:
    """The results for the sites that a fault crosses, in the order of `site_names`."""
    crossed = {crossing.site for crossing in crossings}
    sites = [name for name in site_names if name in crossed]
    choices = (*branch_sets, settings.models, settings.surface_rupture)
    paths = EndBranches.of(choices, settings.most_end_branches, settings.seed)
    on_paths = np.zeros((len(sites), len(paths.weights), len(settings.levels_m)))
    # Alternative models of a fault may each have a source of the same name.
    groups: dict[tuple[str, str], list[CrossingCurves]] = {}
    for crossing in crossings:
        curves = CrossingCurves(crossing, settings)
        on_paths[sites.index(crossing.site)] += curves.on(paths)
        groups.setdefault((crossing.site, crossing.fault), []).append(curves)
    faults = tuple(_fault(group, settings.design_mag) for group in groups.values())
    notices = [
        replace(notice, site=fault.site).prefixed(
            f"Displacement on '{fault.fault}' at site {fault.site}: "
        )
        for fault, group in zip(faults, groups.values(), strict=True)
        for notice in fault_notices(fault, group, settings.levels_m)
    ]
    mean = np.array([sum(fault.mean for fault in faults if fault.site == site) for site in sites])
    whole = np.zeros((len(sites), len(WHOLE_LEVELS_M)))
    on_whole_levels = replace(settings, levels_m=WHOLE_LEVELS_M)
    for crossing in crossings if settings.return_periods_yr else ():
        whole[sites.index(crossing.site)] += CrossingCurves(crossing, on_whole_levels).mean
    read_m = np.zeros((len(sites), len(settings.return_periods_yr)))
    for (row, site), (column, years) in itertools.product(
        enumerate(sites), enumerate(settings.return_periods_yr)
    ):
        if sum(fault.rupture_rate for fault in faults if fault.site == site) > 1 / years:
            read_m[row, column] = _level_m(settings.levels_m, whole[row], years, site)
        if np.isnan(read_m[row, column]):
            message = (
                f"Left empty: at site {site}, the displacement for {years:,.0f} years is below "
                f"the lowest level, {settings.levels_m[0]:g} m."
            )
            notices.append(note("displacement-below-levels", message, site=site))
    return FaultDisplacementResults(
        sites=tuple(sites),
        displacement_m=settings.levels_m,
        mean=mean,
        end_branches=on_paths,
        end_branch_weights=tuple(paths.weights.tolist()),
        fractiles=settings.fractiles,
        fractile_rates=np.array(
            [
                paths.fractiles(site_rates, settings.fractiles, settings.fractile_rule)
                for site_rates in on_paths
            ]
        ),
        return_periods_yr=settings.return_periods_yr,
        at_return_period_m=read_m,
        faults=faults,
        warnings=messages(notices),
        notices=tuple(dict.fromkeys(notices)),
    )


def _level_m(levels_m: Floats, whole_rates: Floats, years: float, site: str) -> float:
    """The displacement at a return period, from the rates at WHOLE_LEVELS_M.

    It is NaN if it is below the lowest of the reported levels, `levels_m`.
    """
    level = CurveShape(WHOLE_LEVELS_M, whole_rates).levels_at(np.array([1 / years]), SMOOTH)[0]
    if level[0] > levels_m[-1] or whole_rates[-1] > 1 / years:
        raise InputError(
            f"at site {site}, the displacement for {years:,.0f} years is beyond the levels. Add "
            "higher levels.",
            key="levels_m",
        )
    return float(level[0]) if level[0] >= levels_m[0] else np.nan


def _fault(group: Sequence[CrossingCurves], design_mag: float | None) -> FaultAtSite:
    first = group[0].crossing
    mags = np.concatenate([curves.crossing.branch_mags for curves in group])
    weights = np.concatenate([curves.crossing.branches.weights for curves in group])
    used = sorted({names for curves in group for names in curves.used})
    offsets = design_offsets([style for style, _, _ in used], mags, weights, design_mag)
    models, surface = (", ".join(dict.fromkeys(names[part] for names in used)) for part in (1, 2))
    return FaultAtSite(
        site=first.site,
        fault=first.fault,
        distance_km=first.distance_km,
        along_fraction=first.along_fraction,
        models=f"{models}; surface rupture by {surface}",
        rupture_rate=sum(curves.rupture_rate for curves in group),
        mean=np.sum([curves.mean for curves in group], axis=0),
        offsets=offsets,
    )
