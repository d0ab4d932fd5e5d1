"""damquake jobs: the jobs on a server."""

import dataclasses
import itertools
import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from damquake_services.client import Client

Server = Annotated[str, typer.Option(metavar="HOST:PORT", help="The gateway.")]
JobId = Annotated[str, typer.Argument(metavar="JOB", help="The job's id.")]
_LOCAL = "127.0.0.1:50051"


def register(app: typer.Typer) -> None:
    jobs = typer.Typer(
        help="Submit, follow and fetch jobs on a server. The token comes from DAMQUAKE_TOKEN.\n\n"
        "Example: damquake jobs list --server 127.0.0.1:50051",
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    for command in (submit, list_jobs, get, watch, fetch, cancel, delete):
        jobs.command(command.__name__.removesuffix("_jobs"))(command)
    app.add_typer(jobs, name="jobs")


def _client(server: str) -> "Client":
    from damquake_services.client import Client

    return Client(server)


def submit(
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="As for damquake run.")],
    server: Server = _LOCAL,
    key: Annotated[str, typer.Option(help="A repeat under this key gives the first job.")] = "",
    report: Annotated[bool, typer.Option(help="Whether to write report.html.")] = True,
) -> None:
    """Submit a study, and print its job's id.

    Example: damquake jobs submit study.yaml --key ridge-dam-2027
    """
    print(_client(server).submit(path, idempotency_key=key, report=report).id)


def list_jobs(
    server: Server = _LOCAL, limit: Annotated[int, typer.Option(min=1, help="How many.")] = 50
) -> None:
    """Print your newest jobs as CSV.

    Example: damquake jobs list --limit 10
    """
    from damquake.formats.csv_text import csv_text

    jobs = list(itertools.islice(_client(server).list(), limit))
    columns = ("id", "created", "state", "step", "step_fraction", "title")
    rows = ([getattr(job, column) for column in columns] for job in jobs)
    print(csv_text(",".join(columns), rows), end="")


def get(job: JobId, server: Server = _LOCAL) -> None:
    """Print a job as JSON.

    Example: damquake jobs get JOB
    """
    print(json.dumps(dataclasses.asdict(_client(server).get(job)), indent=1))


def watch(
    job: JobId,
    server: Server = _LOCAL,
    after: Annotated[int, typer.Option(min=0, help="The last event already seen.")] = 0,
) -> None:
    """Print a job's events, one line of JSON each, until it ends.

    Example: damquake jobs watch JOB --after 3
    """
    for event in _client(server).watch(job, after_sequence=after):
        print(json.dumps(dataclasses.asdict(event)), flush=True)


def fetch(
    job: JobId,
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    server: Server = _LOCAL,
) -> None:
    """Wait for a job, and write its results.

    Example: damquake jobs fetch JOB --out results
    """
    from damquake_services.cli.finishing import fetch_when_ended, print_warnings
    from damquake_services.cli.progress import showing_progress

    client = _client(server)
    with showing_progress(also_in_logs=False) as progress:
        warnings = fetch_when_ended(client, job, progress, out)
    print_warnings(warnings)
    print(f"Results are in {out}")


def cancel(job: JobId, server: Server = _LOCAL) -> None:
    """Stop a job, and print its state.

    Example: damquake jobs cancel JOB
    """
    print(_client(server).cancel(job).state)


def delete(job: JobId, server: Server = _LOCAL) -> None:
    """Remove a job that has ended, with its results, for good.

    Example: damquake jobs delete JOB
    """
    _client(server).delete(job)
