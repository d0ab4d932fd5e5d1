"""How a command that runs a study ends: it writes the folder, and prints the notices."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from damquake.errors import InputError
from damquake.formats.results_folder import folder_for_partial, write_folder
from damquake.study import StudyResults
from damquake_services.client import Client
from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.gateway.study_run import Progress

Files = Mapping[str, bytes | Iterable[bytes]]


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def with_severity(results: StudyResults) -> list[str]:
    """The message of each notice. A critical one says so, or it would be lost among the rest."""
    texts = (
        f"CRITICAL: {notice.message}" if notice.severity == "critical" else notice.message
        for notice in results.all_notices()
    )
    return list(dict.fromkeys(texts))


def write_partial(out: Path, files: Files) -> None:
    folder = folder_for_partial(out)
    print_warnings(write_folder(folder, files))
    beside = "" if folder == out.resolve() else f" The complete results in {out} are untouched."
    print(
        f"The analyses that finished are in {folder}, marked as partial.{beside} To go on from "
        f"them, add --reuse {folder} to the next run.",
        file=sys.stderr,
    )


def fetch_when_ended(client: Client, job_id: str, progress: Progress, out: Path) -> tuple[str, ...]:
    """Writes a job's files, or the partial ones of a job that fails. Returns its warnings."""
    try:
        warnings = client.wait(job_id, progress=progress).warnings
    except UnavailableError:
        raise
    except (InputError, ServiceError):
        if client.get(job_id).has_partial_results:
            write_partial(out, client.files(job_id, partial=True))
        raise
    return (*warnings, *write_folder(out, client.files(job_id)))
