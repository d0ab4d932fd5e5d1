"""A study's soil profile, analysed at each of its rock levels."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.simulation.results import StochasticMotion
from damquake.analyses.site_response.amplification import (
    ControlMotion,
    column_response,
    level_of_strain,
)
from damquake.analyses.site_response.columns import base_column, random_columns
from damquake.analyses.site_response.results import ProfileResponse, SoilAmplification
from damquake.analyses.site_response.schema import SiteResponseSection
from damquake.analyses.site_response.waves import ColumnWaves

_TRANSFER_HZ = np.geomspace(0.1, 50.0, 541)


def profile_response(
    section: SiteResponseSection, motion: StochasticMotion, imts: Sequence[str]
) -> ProfileResponse:
    """The lognormal amplification of each measure, and the strains, at each rock level.

    With A_i the amplification of profile i, the median is exp(mean of ln A_i), and is at least
    `least_amplification`. The standard deviation is sqrt(s^2 + added_sigma_ln^2), where s is the
    sample standard deviation of ln A_i.
    """
    profile, varied, pga_g = section.profile, section.randomisation, np.array(section.rock_pga_g)
    base, control = base_column(profile), ControlMotion(motion, imts)
    columns = list(random_columns(profile, base, varied)) if varied else [base]
    ratio = None if section.is_linear else section.strain_ratio
    responses = [column_response(column, control, section.rock_pga_g, ratio) for column in columns]

    ln_amplification = np.log([response.amplification for response in responses])
    median = np.maximum(np.exp(ln_amplification.mean(axis=0)), section.least_amplification or 0.0)
    sigma_ln = np.hypot(
        ln_amplification.std(axis=0, ddof=int(bool(varied))), section.added_sigma_ln
    )
    strain_percent = 100 * np.array([response.peak_strain for response in responses])
    largest = np.median(strain_percent.max(axis=2), axis=0)
    overstrained_g = level_of_strain(pga_g, largest, section.trusted_strain_percent)
    if overstrained_g is None and section.is_linear:
        overstrained_g = float(pga_g[-1] * section.trusted_strain_percent / largest[-1])
    measures = tuple(
        SoilAmplification(
            imt,
            pga_g * per_g,
            median[:, index],
            sigma_ln[:, index],
            section.is_linear,
            None if overstrained_g is None else float(overstrained_g * per_g),
        )
        for index, (imt, per_g) in enumerate(zip(imts, control.levels, strict=True))
    )
    lowest_sublayers = np.cumsum([layer.sublayers for layer in profile.layers]) - 1
    waves = ColumnWaves(base)
    return ProfileResponse(
        rock_pga_g=pga_g,
        measures=measures,
        depth_m=(np.cumsum(base.thickness_m) - base.thickness_m / 2)[:-1],
        strain_percent=np.median(strain_percent, axis=0),
        largest_strain_percent=largest,
        overstrained_from_pga_g=overstrained_g,
        unconverged=np.sum([~response.settled for response in responses], axis=0),
        beyond_curves=np.sum([response.beyond_curves for response in responses], axis=0),
        base_depth_m=np.array(
            [np.cumsum(column.thickness_m)[lowest_sublayers] for column in columns]
        ),
        vs_m_s=np.array([column.vs_m_s[lowest_sublayers] for column in columns]),
        frequency_hz=_TRANSFER_HZ,
        transfer_function=waves.transfer_function(_TRANSFER_HZ, waves.small_strain),
    )
