"""Chapters, laid out as one self-contained HTML page."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from damquake.report.chapter import DETAILED_SITES, Chapter, ReportFigure
from damquake.report.wording import pointer_to, printable

if TYPE_CHECKING:
    from damquake.study import StudyResults

_LONG_WORD = re.compile(r"\S{28}")


def _inline(svg: str) -> Markup:
    """An SVG made ready for the page. Its group ids become classes, as ids repeat among figures."""
    return Markup(re.sub(r"\n\s+<", "\n<", svg.replace('<g id="', '<g class="')))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("damquake.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["inline"] = _inline
    environment.filters["pointer"] = pointer_to
    environment.tests["unbreakable"] = _LONG_WORD.search
    return environment.get_template("report.html")


def page_files(
    results: StudyResults, manifest: Mapping[str, Any], chapters: Sequence[Chapter], summary: object
) -> dict[str, str | bytes]:
    figures: dict[str, str | bytes] = {}
    for chapter in chapters:
        for index, block in enumerate(chapter.blocks):
            if isinstance(block, ReportFigure):
                names = (block.name + (f"-{n}" if n > 1 else "") for n in itertools.count(1))
                name = next(name for name in names if f"figures/{name}.svg" not in figures)
                figures[f"figures/{name}.svg"] = block.svg
                chapter.blocks[index] = replace(block, name=name)
    html = _template().render(
        study=results.study,
        component=results.component,
        unfinished=results.unfinished,
        manifest=manifest,
        listed_sites=len(results.study.sites.points) if results.study.sites else 0,
        detailed_sites=DETAILED_SITES,
        summary=summary,
        chapters=[chapter for chapter in chapters if chapter.blocks],
        figure_numbers=itertools.count(1),
        table_numbers=itertools.count(1),
    )
    return {"report.html": printable(html), **figures}
