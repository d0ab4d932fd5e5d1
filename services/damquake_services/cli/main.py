"""The damquake command. Each module of cli.commands has register(app), and imports late."""

import importlib
import os
import pkgutil
import sys
from typing import Annotated

import typer

from damquake import __version__
from damquake.errors import InputError
from damquake_services.cli import commands

EXIT_BAD_INPUT = 2
EXIT_FAILED = 1


def _show_version(asked: bool) -> None:
    if asked:
        print(f"damquake {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
) -> None:
    """Seismic hazard and risk for dam safety.

    Example: damquake run study.yaml --out results
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main() -> None:
    # Work is spread over threads already; more within each matrix product would only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        build_app()(prog_name="damquake")
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(EXIT_FAILED)
