"""The settings of a job.ini, each with its line."""

import ast
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from damquake.analyses.hazard.schema import MAX_LEVELS
from damquake.errors import InputError, Problem, nearest_names, suggest
from damquake.formats.text import read_text

_SETTING = re.compile(r"\s*([A-Za-z_]\w*)\s*[=:](.*)")
_INDENTED_SETTING = re.compile(r"([A-Za-z_]\w+)\s*=")
_LONGEST_EXPRESSION = 200_000

# Settings that are accepted and ignored, because they choose outputs or arrange OpenQuake's own
# work. split_sources also changes how OpenQuake filters far area sources; see docs/openquake.md.
_WITHOUT_EFFECT = frozenset(
    """base_path cache_distances concurrent_tasks disagg_outputs export_dir
    export_multi_curves exports hazard_maps individual_curves individual_rlzs master_seed max
    max_potential_paths max_sites_disagg max_sites_per_tile max_weight mean mean_hazard_curves
    min_weight num_rlzs_disagg outs_per_task random_seed sampling_method ses_seed split_sources
    split_time std tiling time_per_task uniform_hazard_spectra use_rates""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Setting:
    key: str
    text: str
    path: Path
    line: int

    def fail(self, message: str) -> NoReturn:
        raise InputError(message, key=self.key, file=str(self.path), line=self.line)

    def numbers(self, text: str | None = None) -> list[float]:
        words = (self.text if text is None else text).strip("[]").replace(",", " ").split()
        try:
            values = list(map(float, words))
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)):
            self.fail(f"must be numbers, not '{self.text[:40]}'.")
        return values

    def number(self) -> float:
        values = self.numbers()
        if len(values) != 1:
            self.fail("must be one number, with a decimal point.")
        return values[0]

    def positive(self) -> float:
        return self.number() if self.number() > 0 else self.fail("must be above zero.")

    def word(self) -> str:
        """The value in lower case and without quotes."""
        return self.text.strip("\"'").lower()

    def flag(self) -> bool:
        if self.word() not in ("true", "false", "1", "0"):
            self.fail("must be true or false.")
        return self.word() in ("true", "1")

    def file(self) -> Path:
        return self.path.parent / self.text.strip("\"'").replace("\\", "/")

    def literal(self) -> Any:
        """A number, or lists and mappings of numbers, in which logscale(...) is a list."""
        try:
            if len(self.text) > _LONGEST_EXPRESSION:
                raise ValueError
            return self._value(ast.parse(self.text.replace("\n", " "), mode="eval").body)
        except InputError:
            raise
        except (SyntaxError, ValueError, TypeError, ArithmeticError, RecursionError, MemoryError):
            self.fail(
                "cannot be read. Write numbers, [lists], {'name': value} and logscale(a, b, n)."
            )

    def _value(self, node: ast.expr | None) -> Any:
        if isinstance(node, ast.Dict):
            keys = list(map(self._value, node.keys))
            if len(set(keys)) < len(keys):
                self.fail("names an entry twice. Remove one.")
            return dict(zip(keys, map(self._value, node.values), strict=True))
        if isinstance(node, ast.List | ast.Tuple):
            return list(map(self._value, node.elts))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "logscale":
            lowest, highest, count = map(self._value, node.args)
            if not (2 <= count <= MAX_LEVELS and 0 < lowest < highest):
                self.fail(
                    "logscale takes two positive levels, the lower one first, and a count from 2 "
                    f"to {MAX_LEVELS}."
                )
            return [lowest * (highest / lowest) ** (step / (count - 1)) for step in range(count)]
        return ast.literal_eval(node or "")


class Ini:
    """A job.ini file.

    It remembers which settings were asked for, so that all the others can be refused by name.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._asked: set[str] = set()
        self._settings: dict[str, Setting] = {}
        key, indent = "", 0
        for number, line in enumerate(read_text(path).split("\n"), 1):
            text = line.strip()
            if not text or text[0] in "#;":
                continue
            depth = len(line) - len(line.lstrip())
            if key and depth > indent:
                # Only a GMM's arguments are settings within a value.
                if key != "gsim" and (inner := _INDENTED_SETTING.match(text)):
                    message = f"is indented, and so would be part of {key}. Line it up with {key}."
                    raise InputError(message, key=inner[1], file=str(path), line=number)
                so_far = self._settings[key]
                self._settings[key] = Setting(
                    key, f"{so_far.text}\n{text}".strip(), path, so_far.line
                )
            elif re.fullmatch(r"\[[^\]]*\]", text):
                key = ""
            elif match := _SETTING.fullmatch(line):
                key, indent = match[1].lower(), depth
                setting = Setting(key, match[2].strip(), path, number)
                if key in self._settings:
                    setting.fail(f"is also set on line {self._settings[key].line}. Remove one.")
                self._settings[key] = setting
            else:
                message = "write key = value, or indent a line that continues a value."
                raise InputError(message, file=str(path), line=number)

    def get(self, *keys: str) -> Setting | None:
        """The setting under any of the given spellings, or None if it is absent or empty."""
        self._asked.update(keys)
        found = [setting for key in keys if (setting := self._settings.get(key)) and setting.text]
        if len(found) > 1:
            found[1].fail(f"means the same as {found[0].key}. Remove one.")
        return found[0] if found else None

    def required(self, key: str) -> Setting:
        if setting := self.get(key):
            return setting
        unread = [name for name in self._settings if name not in self._asked]
        near = nearest_names(key, unread)
        misspelt = f" Is '{near[0]}' a misspelling of it?" if near else ""
        raise InputError(f"is not set. Add it.{misspelt}", key=key, file=str(self.path))

    def refuse_the_rest(self) -> None:
        known = self._asked | _WITHOUT_EFFECT
        problems = []
        for key, setting in self._settings.items():
            if key not in known and setting.text:
                fix = suggest(key, known, "Remove it, or run this job in OpenQuake.")
                message = f"is not supported, and may change the answer. {fix}"
                problems.append(Problem(message, key, str(self.path), setting.line))
        if problems:
            raise InputError(problems)
