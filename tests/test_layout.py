"""The rules of the layout that import-linter cannot hold. See docs/architecture.md."""

import ast
import importlib
import pkgutil
import subprocess
import sys
from collections import Counter
from dataclasses import fields

import pytest

from damquake.gmm import models, registry
from damquake.schema.base import FromFile
from damquake.study import ANALYSES, Study, StudyResults
from damquake_services.gateway.steps import STEP_MODULES
from tests.paths import ROOT

LIBRARY = ROOT / "shared" / "damquake"
SERVICES = ROOT / "services" / "damquake_services"
FOLDERS = sorted(path.parent.name for path in LIBRARY.glob("analyses/*/__init__.py"))


def tree_of(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def imported_names(nodes):
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def descendants_of(kind):
    """Those with no subclass of their own."""
    for subclass in kind.__subclasses__():
        yield from descendants_of(subclass) if subclass.__subclasses__() else [subclass]


def test_the_table_lists_every_folder_and_every_step():
    assert sorted(analysis.name for analysis in ANALYSES if analysis.report_place) == FOLDERS
    assert list(STEP_MODULES) == [analysis.name for analysis in ANALYSES]
    places = [analysis.report_place for analysis in ANALYSES if analysis.report_place]
    assert len(set(places)) == len(places)


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.name)
def test_every_entry_of_the_table_resolves(analysis):
    step = importlib.import_module(STEP_MODULES[analysis.name])
    assert hasattr(step, "check") or hasattr(step, "run")
    assert analysis.section in Study.model_fields
    earlier = [other.name for other in ANALYSES[: ANALYSES.index(analysis)]]
    inputs = {"sites", "sources", *earlier}
    assert set(analysis.needs) <= inputs
    if analysis.report_place:
        assert analysis.name in {field.name for field in fields(StudyResults)}
        assert callable(importlib.import_module(analysis.tables_module).files)
        assert callable(importlib.import_module(analysis.chapter_module).chapter)


def test_every_section_that_names_a_file_has_a_reader():
    sections = list(descendants_of(FromFile))
    assert len(sections) > 10
    assert all(callable(pkgutil.resolve_name(section.file_reader)) for section in sections)


def test_every_module_of_gmms_is_in_their_catalogue():
    modules = {info.name for info in pkgutil.iter_modules(models.__path__)} - {"catalogue"}
    assert {model.__module__.rpartition(".")[2] for model in registry.built_in()} == modules


@pytest.mark.parametrize("folder", FOLDERS)
def test_an_analysis_reaches_another_only_through_its_schema_and_results(folder):
    reached = {
        tuple(name.split(".")[2:4])
        for path in (LIBRARY / "analyses" / folder).rglob("*.py")
        for name in imported_names(ast.walk(tree_of(path)))
        if name.startswith("damquake.analyses.")
    }
    others = {module for other, module in reached if other != folder}
    assert others <= {"schema", "results"}


def test_the_schemas_and_results_load_nothing_heavy():
    code = "import sys, damquake.study; print(*{'scipy', 'numba', 'matplotlib'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == []


def test_analyses_and_the_report_import_the_study_only_for_annotations():
    offenders = []
    for path in (*LIBRARY.glob("analyses/**/*.py"), *LIBRARY.glob("report/*.py")):
        at_run_time = (
            node
            for statement in tree_of(path).body
            if not (
                isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING"
            )
            for node in ast.walk(statement)
        )
        if any(name.startswith("damquake.study") for name in imported_names(at_run_time)):
            offenders.append(path.name)
    assert offenders == []


def test_no_module_name_is_put_together_from_strings():
    built = [
        f"{path.name}:{node.lineno}"
        for path in (*LIBRARY.rglob("*.py"), *SERVICES.rglob("*.py"))
        for node in ast.walk(tree_of(path))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith(("import_module", "resolve_name"))
        and isinstance(node.args[0], ast.JoinedStr | ast.BinOp)
    ]
    assert built == []


def test_no_folder_of_hand_written_code_is_crowded():
    paths = (*LIBRARY.rglob("*.py"), *SERVICES.rglob("*.py"), *ROOT.glob("tests/**/*.py"))
    counts = Counter(path.parent for path in paths if path.name != "__init__.py")
    crowded = {folder.name for folder, count in counts.items() if count > 25}
    assert crowded == {"generated"}
