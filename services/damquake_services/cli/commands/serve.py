"""damquake serve and damquake up."""

from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError, suggest

GrpcPort = Annotated[int | None, typer.Option(min=0, max=65535, help="For gRPC.")]
HttpPort = Annotated[int | None, typer.Option(min=0, max=65535, help="For HTTP; 8080 by default.")]


def register(app: typer.Typer) -> None:
    app.command()(up)
    app.command()(serve)


def up(
    port: GrpcPort = None,
    http_port: HttpPort = None,
    data: Annotated[Path, typer.Option(help="Where jobs are kept.")] = Path("damquake-data"),
    workers: Annotated[int, typer.Option(min=1, max=256, help="Hazard workers.")] = 1,
    nats_port: Annotated[int, typer.Option(min=0, max=65535, help="Any free one if 0.")] = 0,
) -> None:
    """Start NATS and all six services on loopback, until Ctrl-C. gRPC is on port 50051 by default.

    Example: damquake up --port 50051 --http-port 8080 --data jobs
    """
    from damquake_services.runtime.settings import read_settings
    from damquake_services.runtime.supervisor import run_all

    run_all(read_settings(port=port, http_port=http_port), data, workers, nats_port)


def serve(
    service: Annotated[
        str, typer.Argument(help="sources, ground-motion, hazard, spectra, risk or gateway.")
    ],
    port: GrpcPort = None,
    http_port: HttpPort = None,
) -> None:
    """Run one service, with settings from the environment, until SIGTERM or Ctrl-C.

    Example: DAMQUAKE_NATS_URL=nats://127.0.0.1:4222 damquake serve hazard
    """
    from damquake_services.runtime.settings import read_settings
    from damquake_services.runtime.wire.calls import SERVICES
    from damquake_services.serving import serve as run_service

    if service not in SERVICES:
        raise InputError(f"there is no service '{service}'. {suggest(service, SERVICES)}")
    run_service(service, read_settings(port=port, http_port=http_port))
