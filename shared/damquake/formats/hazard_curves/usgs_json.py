"""Downloads from the USGS hazard tools: the static, the dynamic and the 2023 layout."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import checked_curve, usgs_imt
from damquake.formats.json_text import parse_json
from damquake.formats.tables.units import name_and_unit
from damquake.formats.text import read_text
from damquake.imt import unit
from damquake.model.hazard_file import GivenCurve

_DOWNLOAD_AGAIN = "Download the hazard curves again, as JSON."


def _value(given: Any) -> Any:
    return given["value"] if isinstance(given, dict) else given


def _total(data: Any) -> Any:
    """Picks the total curve from a list that also has a curve for each type of source."""
    if isinstance(data, dict):
        return data
    totals = [curve for curve in data if curve.get("component", "Total") == "Total"]
    if len(totals) != 1:
        raise ValueError(f"{len(totals)} curves of all sources for one measure")
    return totals[0]


def _entries(download: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Any, Any]]:
    """Yields the metadata, the levels and the annual rates of each curve."""
    response, request = download["response"], download.get("request", {})
    if isinstance(response, dict):
        for measure in response["hazardCurves"]:
            values = _total(measure["data"])["values"]
            yield request | response.get("metadata", {}) | measure, values["xs"], values["ys"]
        return
    for measure in response:
        about, total = request | measure["metadata"], _total(measure["data"])
        levels = about.get("xvals") or about.get("xvalues") or total["xs"]
        yield about, levels, total.get("yvals") or total.get("yvalues") or total["ys"]


def _curve(path: Path, about: dict[str, Any], xs: Any, ys: Any) -> GivenCurve:
    imt = usgs_imt(_value(about["imt"]))
    levels, rates = np.array(xs, np.float64), np.array(ys, np.float64)
    if imt is None:
        raise ValueError(f"the unknown measure {_value(about['imt'])}")
    if levels.ndim != 1 or levels.shape != rates.shape or not np.isfinite([levels, rates]).all():
        raise ValueError(f"missing or unmatched levels and rates for {imt}")
    if not re.fullmatch(r"[a-z ]*frequency[a-z ]*", about.get("ylabel", "frequency").lower()):
        raise ValueError(f"'{about['ylabel']}' in place of annual frequencies")
    if (stated := name_and_unit(about.get("xlabel", ""))[1]) not in (None, "g", unit(imt)):
        raise ValueError(f"levels of {imt} in {stated}")
    notes = []
    if about.get("maxdir"):
        notes.append(
            f"{path.name} holds motions in the direction of maximum response, which are 10 to 30% "
            "above the average horizontal component. Download it without maxdir to compare like "
            "with like."
        )
    return checked_curve(
        levels,
        rates,
        str(path),
        None,
        imt=imt,
        lon=about.get("longitude"),
        lat=about.get("latitude"),
        vs30=float(_value(about["vs30"])) if "vs30" in about else None,
        notes=notes,
    )


def _parsed(path: Path) -> Any:
    text = read_text(path)
    try:
        return parse_json(text, str(path))
    except InputError as error:
        raise InputError(
            replace(problem, message=problem.message.replace("Correct it.", _DOWNLOAD_AGAIN))
            for problem in error.problems
        ) from None


def read_usgs_json(path: Path) -> tuple[list[GivenCurve], str]:
    """The total curves, and the name of the model."""
    file, download = str(path), _parsed(path)
    try:
        if (status := download.get("status", "success")) != "success":
            message = f"is a USGS response with the status '{status}'. {_DOWNLOAD_AGAIN}"
            raise InputError(message, file=file)
        entries = list(_entries(download))
        curves = [_curve(path, *entry) for entry in entries]
        edition = entries[0][0].get("edition", {}).get("display", "hazard curves")
        return curves, edition if edition.startswith("USGS") else f"USGS {edition}"
    except InputError:
        raise
    except KeyError as error:
        reason = f"it lacks {error}"
    except (AttributeError, IndexError, TypeError, RecursionError, ValidationError):
        reason = "it has a different layout"
    except ValueError as error:
        reason = f"it has {error}"
    raise InputError(
        f"is not a download of USGS hazard curves: {reason}. {_DOWNLOAD_AGAIN}", file=file
    )
