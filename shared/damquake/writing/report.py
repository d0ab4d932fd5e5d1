"""report.html and its figures."""

import importlib
import traceback
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from damquake.analyses.site_response.schema import ROCK_RESULTS
from damquake.model.ground_motion import VERTICAL_RESULTS
from damquake.report.chapter import Chapter
from damquake.report.page import page_files
from damquake.study import ANALYSES, Analysis, StudyResults
from damquake.writing.closing_chapters import notices_chapter, provenance_chapter, settings_chapter
from damquake.writing.model_chapter import model_chapter
from damquake.writing.summary import Summary


def report_files(results: StudyResults, manifest: Mapping[str, Any]) -> dict[str, str | bytes]:
    """report.html, and each of its figures as figures/<name>.svg."""
    chapters = chapters_of(results, manifest)
    return page_files(results, manifest, chapters, Summary(results, chapters))


def chapters_of(results: StudyResults, manifest: Mapping[str, Any]) -> list[Chapter]:
    present = [
        analysis
        for analysis in sorted(ANALYSES, key=lambda analysis: analysis.report_place)
        if analysis.chapter_module and getattr(results, analysis.name) is not None
    ]
    return [
        _guarded("sites and sources", partial(model_chapter, results)),
        *(_guarded(analysis.name, partial(_chapter_of, analysis, results)) for analysis in present),
        notices_chapter(results),
        _guarded("settings", partial(settings_chapter, results.study)),
        provenance_chapter(manifest),
    ]


def _chapter_of(analysis: Analysis, results: StudyResults) -> Chapter:
    name = analysis.name
    chapter: Chapter = importlib.import_module(analysis.chapter_module).chapter(results)
    if results.component == "vertical" and name in VERTICAL_RESULTS:
        chapter.mark("Vertical motion")
    if results.study.site_response is not None and name in ROCK_RESULTS:
        chapter.mark("On rock", within_figures=False)
    chapter.section = name
    return chapter


def _guarded(name: str, write: Callable[[], Chapter]) -> Chapter:
    """Writes a chapter. If that fails, it warns and returns a chapter that says so.

    A bug in one chapter must not cost the user the results of a finished run.
    """
    try:
        chapter = write()
    except Exception as error:
        trace = "".join(traceback.format_exception(error))
        warnings.warn(f"The report lacks its chapter on {name}.\n{trace}", RuntimeWarning, 2)
        chapter = Chapter(name.replace("_", " ").capitalize())
        chapter.key_number(chapter.title, "Chapter missing", alert=True)
        chapter.paragraph(
            f"This chapter could not be drawn because of a bug in damquake ({error!r}). Its "
            "results are in results.json and in the tables of the results folder.",
            alert=True,
        )
    return chapter
