"""Builds a whole scenario for a magnitude and a distance from a similar rupture of the model."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from damquake.analyses.scenario_spectra.plane_rupture import PlaneRupture, at_rrup
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios

# The limits below are judgements, not values from the guidance.
# A rupture that is this far off in magnitude, or in ln(Rrup + 5 km), counts exp(-1/2) as much.
_MAG_SCALE, _LN_DISTANCE_SCALE = 0.1, 0.05
# If the chosen rupture is farther off than this, the study gets a notice.
_LIKE_MAG, _LIKE_LN_DISTANCE = 0.5, 0.3
# Typed distances are rounded, so they may disagree by this length plus this share of Rrup.
_ROUNDING_KM, _ROUNDING_SHARE = 0.1, 0.01
_DEEPEST_KM = 800.0
# These are tried when the model's dip and width cannot give the distances that the study states.
_OTHER_DIPS, _OTHER_WIDTHS_KM = np.arange(10.0, 91.0).tolist(), (5.0, 10.0, 20.0, 40.0)


def _ln_distance(rrup_km: Floats | float) -> Floats:
    return np.asarray(np.log(rrup_km + 5))


def most_like(
    mags: Floats, rrups_km: Floats, contributions: Floats, mag: float, rrup_km: float
) -> int:
    """The index of the scenario that contributes most, of those near this magnitude and distance.

    Each contribution is multiplied by a Gaussian kernel in magnitude and in ln distance.
    """
    unlike = ((mags - mag) / _MAG_SCALE) ** 2
    unlike += ((_ln_distance(rrups_km) - _ln_distance(rrup_km)) / _LN_DISTANCE_SCALE) ** 2
    floor = 1e-9 * contributions.max() + 1e-300
    return int((np.log(contributions + floor) - unlike / 2).argmax())


def is_like(rupture: Scenarios, mag: float, rrup_km: float) -> bool:
    apart = abs(_ln_distance(rupture.rrup_km[0]) - _ln_distance(rrup_km))
    return bool(abs(rupture.mag[0] - mag) <= _LIKE_MAG and apart <= _LIKE_LN_DISTANCE)


def moved(rupture: Scenarios, mag: float, rrup_km: float, given: Mapping[str, float]) -> Scenarios:
    """A rupture of the model as a plane rectangle, with a new magnitude, Rrup and given values.

    The site moves towards or away from the top edge, on its own side. The rupture changes depth
    only if that cannot give the distances. It changes dip or width only if given distances
    call for that. Rjb, Repi and Rhyp are then those of the rectangle.
    """
    old = {name: float(values[0]) for name, values in vars(rupture).items()}
    wanted = {"rrup_km": rrup_km} | {key: given[key] for key in ("rjb_km",) if key in given}

    def misfit_km(plane: PlaneRupture) -> float:
        return float(max(abs(getattr(plane, key) - km) for key, km in wanted.items()))

    def placed(shape: Mapping[str, float]) -> PlaneRupture:
        options = _placements(*_before_moving(old | dict(shape), given), rrup_km, given)
        return min(options, key=lambda option: round(misfit_km(option), 6))

    plane, allowed_km = placed({}), _ROUNDING_KM + _ROUNDING_SHARE * rrup_km
    if misfit_km(plane) > allowed_km:
        others = map(placed, _other_shapes(old, given))
        plane = next((other for other in others if misfit_km(other) <= allowed_km), plane)
    if misfit_km(plane) > allowed_km:
        stated = ", ".join(f"{key} {value:.4g}" for key, value in (wanted | dict(given)).items())
        raise InputError(
            f"no rupture has {stated}. With a dip of {plane.dip:.0f} degrees and a width of "
            f"{plane.width_km:.1f} km, the nearest has rrup_km {plane.rrup_km:.1f}, rjb_km "
            f"{plane.rjb_km:.1f}, rx_km {plane.rx_km:.1f} and ztor_km {plane.ztor_km:.1f}. Correct "
            "or remove one of the values."
        )
    new = {"mag": mag, "rrup_km": plane.rrup_km, "rjb_km": plane.rjb_km, **vars(plane)}
    if misfit_km(plane) < 1e-6:
        new |= wanted
    new |= {"rake": given.get("rake", old["rake"]), **_hypocentre(old, plane, given)}
    return replace(rupture, **{name: np.array([value]) for name, value in new.items()})


def _other_shapes(old: Mapping[str, float], given: Mapping[str, float]) -> list[dict[str, float]]:
    """Dips and widths to try where the study gives none, the nearest to the model's first."""
    dips = [old["dip"], *(() if "dip" in given else _OTHER_DIPS)]
    widths_km = [old["width_km"], *(() if "width_km" in given else _OTHER_WIDTHS_KM)]

    def unlike(shape: Mapping[str, float]) -> float:
        wider = math.log((shape["width_km"] + 1) / (old["width_km"] + 1))
        return abs(shape["dip"] - old["dip"]) / 30 + abs(wider)

    return sorted(({"dip": dip, "width_km": km} for dip in dips for km in widths_km), key=unlike)


def _before_moving(
    old: Mapping[str, float], given: Mapping[str, float]
) -> tuple[PlaneRupture, tuple[float, float]]:
    """The rupture with the given values, and the depths that its top may take."""
    keys = ("dip", "width_km", "ztor_km", "rx_km", "ry0_km")
    plane = PlaneRupture(*(given.get(key, old[key]) for key in keys))
    zhyp_km = given.get("zhyp_km")
    if "ztor_km" not in given:
        if zhyp_km is None:
            return plane, (0.0, _DEEPEST_KM)
        ztor_km = max(zhyp_km - _share_above_hypocentre(old) * plane.height_km, 0.0)
        return replace(plane, ztor_km=ztor_km), (max(zhyp_km - plane.height_km, 0.0), zhyp_km)
    if zhyp_km is not None:
        needed_km = (zhyp_km - plane.ztor_km) / math.sin(math.radians(plane.dip))
        if "width_km" not in given:
            plane = replace(plane, width_km=max(plane.width_km, needed_km))
        if not 0 <= needed_km <= plane.width_km + 1e-9:
            raise InputError(
                f"zhyp_km {zhyp_km:g} is not on the rupture, which reaches from {plane.ztor_km:g} "
                f"to {plane.ztor_km + plane.height_km:.1f} km deep. Correct or remove it."
            )
    return plane, (plane.ztor_km, plane.ztor_km)


def _placements(
    start: PlaneRupture,
    ztor_range_km: tuple[float, float],
    rrup_km: float,
    given: Mapping[str, float],
) -> Iterator[PlaneRupture]:
    """Placements that may give the distances, starting with those that change the rupture least."""

    def by_depth(plane: PlaneRupture) -> PlaneRupture:
        return at_rrup(lambda km: replace(plane, ztor_km=km), *ztor_range_km, rrup_km)

    rjb_km = given.get("rjb_km")
    if "rx_km" in given and rjb_km is not None:
        yield by_depth(start.at_rjb(rjb_km))
    elif "rx_km" in given:
        yield at_rrup(lambda km: replace(start, ry0_km=km), 0.0, rrup_km, rrup_km)
        yield by_depth(replace(start, ry0_km=0.0))
    elif rjb_km is not None:
        level = _at_rjb_on_its_side(start, rjb_km)
        farthest_km = start.footprint_km + rjb_km

        def by_rx(plane: PlaneRupture) -> PlaneRupture:
            return at_rrup(
                lambda km: replace(plane, rx_km=km).at_rjb(rjb_km), 0.0, farthest_km, rrup_km
            )

        yield level
        if start.rx_km >= 0:
            yield by_rx(level)
        yield by_depth(level)
        yield by_rx(by_depth(level))
    else:
        away_km = math.hypot(start.rx_km, start.ry0_km)
        across, along = (start.rx_km / away_km, start.ry0_km / away_km) if away_km else (1.0, 0.0)
        level = at_rrup(
            lambda km: replace(start, rx_km=across * km, ry0_km=along * km),
            0.0,
            rrup_km + start.footprint_km,
            rrup_km,
        )
        yield level
        yield by_depth(level)


def _at_rjb_on_its_side(plane: PlaneRupture, rjb_km: float) -> PlaneRupture:
    """The rupture with the site moved straight towards or away from the surface projection."""
    above_km = min(max(plane.rx_km, 0.0), plane.footprint_km)
    if plane.rjb_km < 1e-6:
        rx_km = plane.footprint_km + rjb_km if rjb_km else above_km
        return replace(plane, rx_km=rx_km, ry0_km=0.0)
    stretch = rjb_km / plane.rjb_km
    rx_km = above_km + (plane.rx_km - above_km) * stretch
    return replace(plane, rx_km=rx_km, ry0_km=plane.ry0_km * stretch)


def _share_above_hypocentre(old: Mapping[str, float]) -> float:
    height_km = old["width_km"] * math.sin(math.radians(old["dip"]))
    return min(max((old["zhyp_km"] - old["ztor_km"]) / height_km, 0.0), 1.0) if height_km else 0.5


def _hypocentre(
    old: Mapping[str, float], plane: PlaneRupture, given: Mapping[str, float]
) -> dict[str, float]:
    """The hypocentre's depth and distances.

    It lies at the same fraction of the width, and as far from the near end, as in the model.
    """

    def across_km(rx_km: float, below_top_km: float, dip: float) -> float:
        return rx_km - below_top_km * math.tan(math.radians(90 - dip))

    zhyp_km = given.get("zhyp_km", plane.ztor_km + _share_above_hypocentre(old) * plane.height_km)
    old_across_km = across_km(old["rx_km"], old["zhyp_km"] - old["ztor_km"], old["dip"])
    old_along_km = math.sqrt(max(old["repi_km"] ** 2 - old_across_km**2, 0.0))
    repi_km = math.hypot(
        across_km(plane.rx_km, zhyp_km - plane.ztor_km, plane.dip),
        plane.ry0_km + max(old_along_km - old["ry0_km"], 0.0),
    )
    return {"zhyp_km": zhyp_km, "repi_km": repi_km, "rhyp_km": math.hypot(repi_km, zhyp_km)}
