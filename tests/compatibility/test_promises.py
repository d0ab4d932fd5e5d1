"""The record tells a break from an addition."""

from typing import Literal

import pytest
import typer
from pydantic import create_model

from tests.compatibility.promises import Walk, broken, commands, of_callable, of_type, tables


def released(study, out=None, *, report=True): ...


@pytest.mark.parametrize(
    ("later", "is_break"),
    [
        (lambda study, out=None, *, report=True, seed=1: None, False),
        (lambda study=None, out=None, *, report=True: None, False),
        (lambda study, out=None, *, report=True, seed: None, True),
        (lambda study, out=None, *, report=False: None, True),
        (lambda study, seed=1, out=None, *, report=True: None, True),
        (lambda study, *, out=None, report=True: None, True),
        (lambda path, out=None, *, report=True: None, True),
        (lambda study, out=None: None, True),
    ],
)
def test_a_signature(later, is_break):
    assert bool(broken({*of_callable("a.f", released)}, {*of_callable("a.f", later)})) == is_break


KEYS = {"dip": (float, ...), "kind": (Literal["a", "b"], "a")}


@pytest.mark.parametrize(
    ("later", "is_break"),
    [
        (KEYS | {"rake": (float, 0)}, False),
        (KEYS | {"kind": (Literal["a", "b", "c"], "a")}, False),
        (KEYS | {"more": (create_model("More", needed=(int, ...)) | None, None)}, False),
        (KEYS | {"rake": (float, ...)}, True),
        (KEYS | {"kind": (Literal["a", "c"], "a")}, True),
        (KEYS | {"kind": (Literal["a", "b"], "b")}, True),
        (KEYS | {"dip": (str, ...)}, True),
        ({"dip": KEYS["dip"]}, True),
    ],
)
def test_a_section_of_a_study(later, is_break):
    before = {*of_type("study", create_model("Before", **KEYS), Walk())}
    assert (
        bool(broken(before, {*of_type("study", create_model("After", **later), Walk())}))
        == is_break
    )


def test_an_option():
    def lines(function):
        app = typer.Typer(add_completion=False)
        app.command()(function)
        return {*commands(typer.main.get_command(app), "run")}

    def before(out: str = "a"): ...
    def added(out: str = "a", sites: str = ""): ...
    def renamed(folder: str = "a"): ...

    assert broken(lines(before), lines(added)) == []
    assert "gone: run --out: value" in broken(lines(before), lines(renamed))


@pytest.mark.parametrize(("header", "is_break"), [("a,b,c", False), ("a,c,b", True), ("a", True)])
def test_a_table(header, is_break, tmp_path):
    (tmp_path / "uhs.csv").write_text("a,b\n")
    before = {*tables(tmp_path)}
    (tmp_path / "uhs.csv").write_text(f"{header}\n")
    assert bool(broken(before, {*tables(tmp_path)})) == is_break
