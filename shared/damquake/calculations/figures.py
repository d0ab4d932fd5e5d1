"""The figures of the report, as matplotlib figures."""

import io
from functools import partial

from matplotlib.figure import Figure

from damquake.report.chapter import ReportFigure
from damquake.report.page import page_files
from damquake.study import StudyResults
from damquake.writing.report import chapters_of
from damquake.writing.results_json import manifest
from damquake.writing.summary import Summary

_NOTEBOOK_DPI = 120


def result_figures(results: StudyResults) -> dict[str, Figure]:
    """Every figure of the report, by the name of its file in `figures/` without `.svg`.

    Each call draws new figures, which the caller may restyle and save. A figure's caption is its
    `get_label()`. pyplot is not involved, so the figures need no closing.
    """
    provenance = manifest(results, results.input_sha256)
    chapters = chapters_of(results, provenance)
    # Laying out the page gives each figure a name of its own.
    page_files(results, provenance, chapters, Summary(results, chapters))
    figures = {}
    for block in (block for chapter in chapters for block in chapter.blocks):
        if isinstance(block, ReportFigure):
            figure = figures[block.name] = block.canvas.figure
            figure.set_label(block.caption)
            # Jupyter does not know how to show a Figure until pyplot has drawn one.
            vars(figure)["_repr_png_"] = partial(_png, figure)
    return figures


def _png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=_NOTEBOOK_DPI)
    return image.getvalue()
