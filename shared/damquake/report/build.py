"""report.html and its figures."""

import importlib.util
import traceback
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from damquake.report.chapter import Chapter
from damquake.report.closing import provenance_chapter, settings_chapter, warnings_chapter
from damquake.report.model_chapter import model_chapter
from damquake.report.page import page_files
from damquake.study.ground_motion import VERTICAL_RESULTS
from damquake.study.results import StudyResults

_WITHOUT_CHAPTER = ("study", "warnings", "notices", "component", "targets", "input_sha256")
# From sources to decision; any other field follows, in the order of StudyResults.
_READING_ORDER = (
    "national_model",
    "fault_files",
    "catalogues",
    "simulation",
    "hazard",
    "site_response",
    "uhs",
    "deaggregation",
    "scenario_spectra",
    "deterministic",
    "standard_spectra",
    "usgs_comparison",
    "time_histories",
    "fault_displacement",
    "risk",
    "maps",
)


def report_files(results: StudyResults, manifest: Mapping[str, Any]) -> dict[str, str | bytes]:
    """report.html, and each of its figures as figures/<name>.svg."""
    return page_files(results, manifest, chapters_of(results, manifest))


def chapters_of(results: StudyResults, manifest: Mapping[str, Any]) -> list[Chapter]:
    parts = vars(results)
    names = dict.fromkeys([*_READING_ORDER, *parts])
    present = [name for name in names if name not in _WITHOUT_CHAPTER and parts[name] is not None]
    return [
        _guarded("sites and sources", partial(model_chapter, results)),
        *(_guarded(name, partial(_chapter_of_field, name, results)) for name in present),
        warnings_chapter(results),
        _guarded("settings", partial(settings_chapter, results.study)),
        provenance_chapter(manifest),
    ]


def _chapter_of_field(name: str, results: StudyResults) -> Chapter:
    module = f"damquake.report.chapters.{name}"
    if importlib.util.find_spec(module) is None:
        return Chapter(name)
    chapter: Chapter = importlib.import_module(module).chapter(results)
    if results.component == "vertical" and name in VERTICAL_RESULTS:
        chapter.mark("Vertical motion")
    return chapter


def _guarded(name: str, write: Callable[[], Chapter]) -> Chapter:
    """A fault in one chapter is told loudly, and does not cost the user a finished run."""
    try:
        chapter = write()
    except Exception as error:
        trace = "".join(traceback.format_exception(error))
        warnings.warn(f"The report lacks its chapter on {name}.\n{trace}", RuntimeWarning, 2)
        chapter = Chapter(name.replace("_", " ").capitalize())
        chapter.key_number(chapter.title, "Chapter missing", alert=True)
        chapter.paragraph(
            f"This chapter could not be drawn, by a fault in damquake ({error!r}). Its results "
            "are in results.json and in the tables of the results folder.",
            alert=True,
        )
    return chapter
