"""From a study's soil profile to the columns that are analysed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pystrata import site

from damquake.analyses.site_response.randomisation import (
    layer_correlations,
    stratified_normals,
    velocity_epsilons,
)
from damquake.analyses.site_response.schema import (
    PUBLISHED_CURVES,
    ProfileRandomisation,
    SoilLayer,
    SoilProfile,
)
from damquake.analyses.site_response.waves import SoilColumn, StrainCurves
from damquake.arrays import Floats
from damquake.errors import InputError

_WATER_KN_M3 = 9.80665
# The strains, as fractions, at which the Darendeli and Menq curves are tabulated.
_STRAINS = np.logspace(-7, -1, 61)
# At this damping and above, the complex modulus has no real part.
_MOST_DAMPING = 0.5


def layer_of_sublayers(profile: SoilProfile) -> list[int]:
    return [index for index, layer in enumerate(profile.layers) for _ in range(layer.sublayers)]


def base_column(profile: SoilProfile) -> SoilColumn:
    """The profile as given, cut into sublayers.

    The Darendeli and Menq curves depend on the mean effective stress at the middle of a sublayer.
    In kPa it is (total vertical stress - pore pressure) * (1 + 2 K0) / 3, with hydrostatic pore
    pressure below the water table.
    """
    layers = [profile.layers[index] for index in layer_of_sublayers(profile)]
    thickness_m = np.array([layer.thickness_m / layer.sublayers for layer in layers])
    weight_kpa = thickness_m * [layer.unit_weight_kn_m3 for layer in layers]
    middle_m = np.cumsum(thickness_m) - thickness_m / 2
    water_m = np.inf if profile.water_table_m is None else profile.water_table_m
    pore_kpa = _WATER_KN_M3 * np.maximum(middle_m - water_m, 0.0)
    mean_kpa = (np.cumsum(weight_kpa) - weight_kpa / 2 - pore_kpa) * (1 + 2 * profile.k0) / 3
    rock = profile.half_space
    return _checked(
        SoilColumn(
            np.append(thickness_m, 0.0),
            np.array([*(layer.vs_m_s for layer in layers), rock.vs_m_s]),
            np.array([*(layer.unit_weight_kn_m3 for layer in layers), rock.unit_weight_kn_m3]),
            (*map(_curves, layers, mean_kpa), _linear(rock.damping_percent)),
        )
    )


def random_columns(
    profile: SoilProfile, base: SoilColumn, given: ProfileRandomisation
) -> Iterator[SoilColumn]:
    """Random variations of the base column.

    Each varied quantity is multiplied by exp(sigma_ln * e). The standard normal variable e is drawn
    for each layer, and shared by its sublayers. For the depth to rock, it is drawn once for the
    whole profile.
    """
    generator, count = np.random.default_rng(given.seed), given.profiles
    thickness_m = np.array([layer.thickness_m for layer in profile.layers])
    layer_of = layer_of_sublayers(profile)

    def factors(sigma_ln: float, epsilons: Floats) -> Floats:
        """[profile, sublayer], with the half-space's last."""
        return np.exp(sigma_ln * np.pad(epsilons[:, layer_of], ((0, 0), (0, 1))))

    correlations = layer_correlations(thickness_m, given.correlation)
    vs = factors(given.sigma_ln_vs, velocity_epsilons(generator, count, correlations))
    strain, damping = (
        factors(sigma_ln, stratified_normals(generator, count, len(thickness_m)))
        for sigma_ln in (given.sigma_ln_strain, given.sigma_ln_damping)
    )
    depth = np.exp(given.sigma_ln_depth * stratified_normals(generator, count, 1))
    for row in range(count):
        yield _checked(
            replace(
                base,
                thickness_m=base.thickness_m * depth[row],
                vs_m_s=base.vs_m_s * vs[row],
                curves=tuple(map(_varied, base.curves, strain[row], damping[row])),
            )
        )


def _varied(curves: StrainCurves, strain_factor: float, damping_factor: float) -> StrainCurves:
    """Shifts the curves along the strain axis, and scales the small-strain part of the damping."""
    damping = curves.damping + (damping_factor - 1) * curves.damping.min()
    return StrainCurves(curves.ln_strain + np.log(strain_factor), curves.modulus_ratio, damping)


def _checked(column: SoilColumn) -> SoilColumn:
    if (damping := max(curves.damping.max() for curves in column.curves)) >= _MOST_DAMPING:
        raise InputError(
            f"a layer's damping reaches {damping:.0%}, and waves cannot travel at 50% or more. "
            "Lower it or its sigma_ln_damping, or check the unit weights and the water table.",
            key="site_response.profile",
        )
    return column


def _linear(damping_percent: float) -> StrainCurves:
    return StrainCurves(np.zeros(1), np.ones(1), np.array([damping_percent / 100]))


def _curves(layer: SoilLayer, mean_kpa: float) -> StrainCurves:
    if layer.damping_percent is not None:
        return _linear(layer.damping_percent)
    if given := layer.own_curves:
        strain, damping = np.array([given.strain_percent, given.damping_percent]) / 100
        return StrainCurves(np.log(strain), np.array(given.modulus_ratio), damping)
    shared = {"stress_mean": mean_kpa, "strains": _STRAINS}
    if layer.curves == "darendeli":
        soil = site.DarendeliSoilType(
            plas_index=layer.plasticity_index, ocr=layer.ocr or 1, **shared
        )
    elif layer.curves == "menq":
        soil = site.MenqSoilType(
            uniformity_coeff=layer.uniformity_coefficient, diam_mean=layer.d50_mm, **shared
        )
    else:
        soil = site.SoilType.from_published(model=PUBLISHED_CURVES[layer.curves])
    strain = np.union1d(soil.mod_reduc.strains, soil.damping.strains)
    return StrainCurves(np.log(strain), soil.mod_reduc(strain), soil.damping(strain))
