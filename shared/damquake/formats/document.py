"""A study as plain data, on its way from any input format to the schema."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from damquake.errors import InputError, Problem
from damquake.study.study import Study


@dataclass
class Document:
    """What a reader returns."""

    content: dict[str, Any]
    """The study, as in a study file. It may hold sections that are already built."""
    path: Path
    """The file; paths in the content are relative to its folder."""
    place_of: Callable[[str], tuple[Path, int] | None] = lambda key: None
    """The file and line behind a key such as sources[2].dip, where the reader knows them."""

    def located(self, error: InputError) -> InputError:
        """The error, with the file and line added to each problem that has only a key."""
        problems = []
        for problem in error.problems:
            file, line = self.place_of(problem.key) or (self.path, 0)
            problems.append(
                problem if problem.file else replace(problem, file=str(file), line=line)
            )
        return InputError(problems)

    def validated(self) -> Study:
        try:
            return Study.model_validate(self.content, context={"attach": self._attach})
        except ValidationError as error:
            problems = [
                Problem(each["msg"], ".".join(map(str, each["loc"]))) for each in error.errors()
            ]
            raise self.located(InputError(problems)) from None

    def _attach(self, kind: str, given: dict[str, Any]) -> dict[str, Any]:
        reader = importlib.import_module(f"damquake.formats.attachments.{kind}")
        rest = {key: value for key, value in given.items() if key != "file"}
        attached: dict[str, Any] = reader.attach(self.path.parent / str(given["file"]), rest)
        return attached
