"""A service's settings, each read from the environment as DAMQUAKE_ and its name in capitals."""

import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, FilePath, PositiveFloat, PositiveInt, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from damquake.errors import InputError, Problem

PREFIX = "DAMQUAKE_"
GATEWAY_PORT = 50051
HTTP_PORT = 8080
READ_ELSEWHERE = (
    "secrets_dir",
    "threads",
    "gmm_releases",
    "cache",
    "token",
    "ca_file",
    "traceback",
)

Port = Annotated[int, Field(ge=0, le=65535)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, frozen=True, hide_input_in_errors=True)

    host: str = "127.0.0.1"
    """The address to listen on."""
    port: Port | None = None
    """For gRPC: 50051 on a gateway, and any free port on the others."""
    http_port: Port = HTTP_PORT
    """For the gateway's HTTP interface and web page."""
    operations_port: Port | None = None
    """For /healthz, /readyz and /metrics; none unless given."""
    advertise_host: str | None = None
    """Where other services reach this one: the host, or the machine's address for 0.0.0.0."""

    nats_url: str = "nats://127.0.0.1:4222"
    """One server, or several with commas between. Empty for a service that runs alone."""
    nats_user: str | None = None
    nats_password: SecretStr | None = None
    nats_ca_file: FilePath | None = None
    """With it, NATS is reached over TLS, showing this service's certificate if it has one."""
    nats_replicas: Annotated[int, Field(ge=1, le=5)] = 1
    """Copies of each stream, when it is first created."""

    tokens: SecretStr | None = None
    """The clients, as name:token with commas or line breaks between."""
    service_token: SecretStr | None = None
    """The token with which the services call each other."""
    tls_cert_file: FilePath | None = None
    tls_key_file: FilePath | None = None
    tls_ca_file: FilePath | None = None
    """Signs the services' certificates. With it, they demand certificates of each other."""
    tls_server_name: str = "damquake"
    """The name in the services' certificates, which they check in place of each other's address."""
    allow_open: bool = False
    """Listen beyond loopback even without credentials."""

    max_study_mb: Annotated[float, Field(gt=0, le=500)] = 128
    max_sites: PositiveInt = 100_000
    max_queued_jobs: PositiveInt = 10_000
    """Unfinished jobs of one client."""
    running_jobs: PositiveInt = 8
    """How many small jobs a gateway runs at once. It runs the same number of large ones."""

    max_attempts: PositiveInt = 5
    """How often a block or a job is attempted before it fails."""
    ack_wait_s: Annotated[float, Field(ge=1)] = 20
    """Work goes to another replica when its holder has been silent for this long."""
    retry_s: PositiveFloat = 60
    """How long one attempt waits for NATS or a service that is away."""
    call_deadline_s: PositiveFloat = 6 * 3600
    """For one call to another service."""
    drain_s: Annotated[float, Field(ge=0)] = 25
    """After SIGTERM, the time for calls and blocks under way."""
    release_drain_s: Annotated[float, Field(ge=0)] = 3600
    """Before that, how long a ground-motion service stays for jobs that only it can serve."""

    @property
    def max_study_bytes(self) -> int:
        return int(self.max_study_mb * 1e6)


def read_settings(**overrides: Any) -> Settings:
    """From the environment, and from files named like the variables in DAMQUAKE_SECRETS_DIR."""
    secrets = os.environ.get(f"{PREFIX}SECRETS_DIR")
    if secrets and not Path(secrets).is_dir():
        raise InputError(
            f"{secrets} is not a folder. Correct the path.", key=f"{PREFIX}SECRETS_DIR"
        )
    given = {name: value for name, value in overrides.items() if value is not None}
    try:
        return Settings(_secrets_dir=secrets, **given)
    except ValidationError as error:
        raise InputError(
            Problem(f"{mistake['msg']}.", f"{PREFIX}{mistake['loc'][0]}".upper())
            for mistake in error.errors()
        ) from None


def unknown_variables() -> list[str]:
    """Environment variables that start like a setting but are unknown, such as misspelt ones."""
    known = {f"{PREFIX}{name.upper()}" for name in (*Settings.model_fields, *READ_ELSEWHERE)}
    return sorted(name for name in os.environ if name.startswith(PREFIX) and name not in known)
