"""Hazard curves of principal fault displacement: Youngs et al. (2003), the earthquake approach."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.analyses.fault_displacement.exceedance import exceedance
from damquake.analyses.fault_displacement.offsets import design_offsets
from damquake.analyses.fault_displacement.passing_ruptures import FaultCrossing
from damquake.analyses.fault_displacement.results import (
    WHOLE_LEVELS_M,
    FaultAtSite,
    FaultDisplacementResults,
)
from damquake.analyses.fault_displacement.surface_rupture import (
    DISPLACEMENT_MODELS,
    OFFSET_RELATIONS,
    Style,
    style_of,
    surface_rupture_probability,
    usual_models,
)
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.between_levels import SMOOTH, CurveShape
from damquake.hazard.end_branches import EndBranches, FractileRule
from damquake.notices import Notice, caution, messages, note
from damquake.sources.tree import BranchSet

BY_STYLE = "by style"
_NEAR_END = 0.1
_TELLING_LEVEL_M = 0.1
_SHARE_OUTSIDE_TO_WARN = 0.05


@dataclass(frozen=True)
class DisplacementSettings:
    """The two choices of model are common to all faults, and may hold BY_STYLE."""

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


class _Curves:
    """One crossing on every branch: rates[model, surface rupture, branch, level]."""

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
        """[path, level]. The last two choices of a path are the models."""
        padded = np.pad(self.rates, ((0, 0), (0, 0), (0, 1), (0, 0)))
        return np.asarray(padded[*paths.choices[-2:], paths.branch_of(self.crossing.branches)])


def displacement_hazard(
    branch_sets: Sequence[BranchSet],
    crossings: Sequence[FaultCrossing],
    sites: Sequence[str],
    settings: DisplacementSettings,
) -> FaultDisplacementResults:
    """`sites` are those that are crossed, in the order wanted."""
    choices = (*branch_sets, settings.models, settings.surface_rupture)
    paths = EndBranches.of(choices, settings.most_end_branches, settings.seed)
    on_paths = np.zeros((len(sites), len(paths.weights), len(settings.levels_m)))
    # Alternative models of a fault may each have a source of the same name.
    groups: dict[tuple[str, str], list[_Curves]] = {}
    for crossing in crossings:
        curves = _Curves(crossing, settings)
        on_paths[sites.index(crossing.site)] += curves.on(paths)
        groups.setdefault((crossing.site, crossing.fault), []).append(curves)
    faults = tuple(_fault(group, settings.design_mag) for group in groups.values())
    notices = [
        replace(notice, site=fault.site).prefixed(
            f"Displacement on '{fault.fault}' at site {fault.site}: "
        )
        for fault, group in zip(faults, groups.values(), strict=True)
        for notice in _notices(fault, group, settings.levels_m)
    ]
    mean = np.array([sum(each.mean for each in faults if each.site == site) for site in sites])
    whole = np.zeros((len(sites), len(WHOLE_LEVELS_M)))
    on_whole_levels = replace(settings, levels_m=WHOLE_LEVELS_M)
    for crossing in crossings if settings.return_periods_yr else ():
        whole[sites.index(crossing.site)] += _Curves(crossing, on_whole_levels).mean
    read_m = np.zeros((len(sites), len(settings.return_periods_yr)))
    for (row, site), (column, years) in itertools.product(
        enumerate(sites), enumerate(settings.return_periods_yr)
    ):
        if sum(each.rupture_rate for each in faults if each.site == site) > 1 / years:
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
            [paths.fractiles(each, settings.fractiles, settings.fractile_rule) for each in on_paths]
        ),
        return_periods_yr=settings.return_periods_yr,
        at_return_period_m=read_m,
        faults=faults,
        warnings=messages(notices),
        notices=tuple(dict.fromkeys(notices)),
    )


def _level_m(levels_m: Floats, whole_rates: Floats, years: float, site: str) -> float:
    """From the rates at WHOLE_LEVELS_M. NaN below the lowest of the levels that are reported."""
    level = CurveShape(WHOLE_LEVELS_M, whole_rates).levels_at(np.array([1 / years]), SMOOTH)[0]
    if level[0] > levels_m[-1] or whole_rates[-1] > 1 / years:
        raise InputError(
            f"at site {site}, the displacement for {years:,.0f} years is beyond the levels. Add "
            "higher ones.",
            key="levels_m",
        )
    return float(level[0]) if level[0] >= levels_m[0] else np.nan


def _fault(group: Sequence[_Curves], design_mag: float | None) -> FaultAtSite:
    first = group[0].crossing
    mags = np.concatenate([each.crossing.branch_mags for each in group])
    weights = np.concatenate([each.crossing.branches.weights for each in group])
    used = sorted({each for curves in group for each in curves.used})
    offsets = design_offsets([style for style, _, _ in used], mags, weights, design_mag)
    models, surface = (", ".join(dict.fromkeys(each[part] for each in used)) for part in (1, 2))
    return FaultAtSite(
        site=first.site,
        fault=first.fault,
        distance_km=first.distance_km,
        along_fraction=first.along_fraction,
        models=f"{models}; surface rupture by {surface}",
        rupture_rate=sum(each.rupture_rate for each in group),
        mean=np.sum([each.mean for each in group], axis=0),
        offsets=offsets,
    )


def _notices(fault: FaultAtSite, group: Sequence[_Curves], levels_m: Floats) -> Iterator[Notice]:
    for style, model, _ in sorted({each for curves in group for each in curves.used}):
        if (fitted_for := DISPLACEMENT_MODELS[model].style) != style:
            yield caution(
                "displacement-model-other-style",
                f"{model} is a model for {fitted_for} faults, and this one is {style}.",
            )
        for relation, offset in itertools.product(OFFSET_RELATIONS[style], fault.offsets):
            lowest, highest = relation.mag_range
            if offset.relation == relation.citation and not lowest <= offset.mag <= highest:
                yield caution(
                    "offset-magnitude-outside-data",
                    f"M {offset.mag:.2f} is outside the data of {relation.citation}.",
                )
    several = sum(each.crossing.branches.weights.sum() for each in group) > 1.001
    if several and fault.offsets[0].earthquake == "mean":
        yield caution(
            "offset-magnitude-of-several-sources",
            "it is made of several sources, as in a national model, and the deterministic offset's "
            "mean magnitude weighs them equally. Give the design earthquake as mag.",
        )
    if fault.along_fraction < _NEAR_END:
        yield caution(
            "site-near-fault-end",
            "the site is near the mapped end of the fault, where few floating ruptures reach and "
            "displacement tapers. The hazard is higher if the fault goes on.",
        )
    if (top_km := max(each.crossing.top_km for each in group)) > 0:
        yield caution(
            "buried-fault-taken-to-surface",
            f"the fault's top is {top_km:g} km deep, yet its earthquakes are taken to break the "
            "surface at its trace as often as those of other faults.",
        )
    level = np.argmin(np.abs(np.log(levels_m / _TELLING_LEVEL_M)))
    outside = sum(each.outside_range[level] for each in group)
    if outside > _SHARE_OUTSIDE_TO_WARN * fault.mean[level]:
        yield caution(
            "displacement-magnitudes-outside-range",
            f"{outside / fault.mean[level]:.0%} of the rate at {levels_m[level]:.2g} m comes from "
            "magnitudes outside the model's range.",
        )
