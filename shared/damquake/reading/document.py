"""A study as plain data, on its way from any input format to the schema."""

import contextlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from damquake.errors import InputError, Problem
from damquake.formats.text import why_absent
from damquake.schema.base import FromFile
from damquake.schema.keys import as_written, parts_of
from damquake.schema.letter_case import in_any_case
from damquake.schema.validation import problems_in
from damquake.study import Study

Check = Callable[[Study], object]

# The sections that the checks of all other sections depend on.
_FOUNDATIONS = frozenset(
    {"sites", "sources", "national_model", "ground_motion", "hazard", "catalogues", "fault_files"}
)
_CHECKED_AGAINST = {
    "ground_motion": frozenset({"national_model"}),
    "sources": frozenset({"national_model", "ground_motion", "catalogues", "fault_files"}),
}


def _section_of(key: str) -> str:
    return str(next(iter(parts_of(key)), ""))


@dataclass
class Document:
    """A study as a reader returns it, before it is validated."""

    content: dict[str, Any]
    """The study, as in a study file. It may hold sections that are already built."""
    path: Path
    """The file; paths in the content are relative to its folder."""
    place_of: Callable[[str], tuple[Path, int] | None] = lambda key: None
    """The file and line behind a key such as sources[2].dip, where the reader knows them."""
    problems: list[Problem] = field(default_factory=list)
    """Mistakes that the reader found, to be reported together with those of the schema."""
    _attached: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)

    def located(self, error: InputError) -> InputError:
        """The error with the key as written, the file and the line added to each problem."""
        return InputError(self._placed(self._as_written(problem)) for problem in error.problems)

    def _as_written(self, problem: Problem) -> Problem:
        if problem.file or _section_of(problem.key) not in Study.model_fields:
            return problem
        written = as_written(
            Study, parts_of(problem.key), self.content, may_be_absent=True, attached=self._attached
        )
        return Problem(problem.message, written.key, written.file, written.line)

    def _placed(self, problem: Problem) -> Problem:
        if problem.file:
            return problem
        file, line = self.place_of(problem.key) or (self.path, 0)
        return replace(problem, file=str(file), line=line)

    def validated(self, check: Check | None = None) -> Study:
        """Builds the study, or raises one InputError that lists every mistake.

        `check` raises InputError for mistakes that the schema cannot see. It is called only when
        the study is refused, on the valid sections, so that all mistakes are reported at once.
        """
        problems = list(self.problems)
        failed = {_section_of(problem.key) for problem in problems}
        try:
            study = self._study(self.content)
            if not problems:
                return study
        except ValidationError as error:
            failed |= {str(refusal["loc"][0]) for refusal in error.errors() if refusal["loc"]}
            told = {problem.key for problem in problems if "nothing after it" in problem.message}
            found = problems_in(error, Study, self.content, self._attached)
            problems += [self._placed(problem) for problem in found if problem.key not in told]
        if check is not None:
            problems += self._later_problems(check, failed)
        files = list(dict.fromkeys(problem.file for problem in problems))
        problems.sort(key=lambda problem: (files.index(problem.file), problem.line or float("inf")))
        raise InputError(dict.fromkeys(problems))

    def _later_problems(self, check: Check, failed: set[str]) -> list[Problem]:
        """The mistakes that `check` finds in the valid sections.

        Those that only arise because the invalid sections were left out are dropped.
        """
        sound = {key: part for key, part in self.content.items() if str(key) not in failed}
        if not failed <= Study.model_fields.keys():
            failed = failed | (Study.model_fields.keys() - sound.keys())  # Any could be meant.
        found: tuple[Problem, ...] = ()
        # No failure of this extra pass, such as a server's, may hide the mistakes already found.
        with contextlib.suppress(Exception):
            try:
                check(self._study(sound))
            except InputError as error:
                found = self.located(error).problems

        def stands(problem: Problem) -> bool:
            section = _section_of(problem.key)
            needed = _CHECKED_AGAINST.get(section, _FOUNDATIONS) & failed
            if section in _CHECKED_AGAINST:
                return section in sound and needed.isdisjoint(self.content)
            named = any(name in problem.message for name in failed)
            return section in sound and not needed and not named

        return list(filter(stands, found))

    def _study(self, content: dict[str, Any]) -> Study:
        context = {"attach": self._attach}
        return in_any_case(Study, content, lambda: Study.model_validate(content, context=context))

    def _attach(self, section: type[FromFile], given: dict[str, Any]) -> dict[str, Any]:
        written = section.file_key
        if not isinstance(given["file"], str | int | float) or not str(given["file"]).strip():
            raise InputError(f"write the name of one {written}.", key=written)
        rest = {key: value for key, value in given.items() if key != "file"}
        path = self.file_named(given["file"])
        if reason := why_absent(path):
            raise InputError(f"{path} {reason}", key=written)
        attached: dict[str, Any] = pkgutil.resolve_name(section.file_reader)(path, rest)
        self._attached[str(given["file"])] = attached
        return attached

    def file_named(self, name: object) -> Path:
        """The path of a file that the study names.

        Backslashes are accepted on any system, so that a study written on Windows runs anywhere.
        """
        return self.path.parent / str(name).replace("\\", "/")
