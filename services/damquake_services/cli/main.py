"""The damquake command. Its commands import the library late, so that --help is quick."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from damquake import __version__
from damquake.errors import InputError
from damquake.formats.text import recording_notes
from damquake_services.cli.commands import (
    gmm,
    init,
    jobs,
    model,
    record,
    risk,
    risk_targeted,
    run,
    schema,
    serve,
    standard_spectrum,
)
from damquake_services.parallel import allow_forking

EXIT_BAD_INPUT = 2
EXIT_FAILED = 1
_COMMANDS = (
    init,
    run,
    gmm,
    jobs,
    model,
    record,
    risk,
    risk_targeted,
    schema,
    serve,
    standard_spectrum,
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"damquake {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Seismic hazard and risk for dam safety.

    Example: damquake run study.yaml --out results
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for command in _COMMANDS:
        command.register(app)
    return app


def _reason(error: Exception) -> str:
    from damquake_services.contracts.refusals import ServiceError

    if isinstance(error, OSError | ServiceError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory. Run fewer sites at once, or set DAMQUAKE_THREADS lower."
    return (
        f"damquake failed unexpectedly ({type(error).__name__}: {error}). Run again with "
        "DAMQUAKE_TRACEBACK=1, and report what that prints."
    )


def main() -> None:
    # Work is spread over threads already; more within each matrix product would only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # Its errors reach us as exceptions.
    # Start-up makes many lasting objects, and looking through them again and again is slow.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    allow_forking()
    try:
        with recording_notes() as notes:
            try:
                build_app()(prog_name="damquake")
            finally:
                # What was assumed in reading files outside a study; a study carries its own.
                for note in notes:
                    print(f"warning: {note}", file=sys.stderr)
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    except Exception as error:
        if os.environ.get("DAMQUAKE_TRACEBACK"):
            raise
        print(f"error: {_reason(error)}", file=sys.stderr)
        sys.exit(EXIT_FAILED)
