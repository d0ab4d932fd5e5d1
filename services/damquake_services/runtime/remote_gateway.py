"""A client's connection to a gateway."""

import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import grpc

from damquake.errors import InputError
from damquake.formats.model_cache import cached_model
from damquake.study import Study, StudyResults
from damquake_services.contracts.gateway import (
    CheckStudyRequest,
    JobEvent,
    JobReference,
    SubmitJobRequest,
    WatchJobRequest,
)
from damquake_services.contracts.national_model import (
    HasModelRequest,
    RegisterModelRequest,
)
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.runtime.addresses import is_loopback
from damquake_services.runtime.channels import Connection
from damquake_services.runtime.stubs import Patience, Stub, resumed
from damquake_services.runtime.wire import codec
from damquake_services.runtime.wire.calls import Call, calls_of

# A gateway that has answered before is probably restarting; one that never has may be misspelt.
_FIRST_PATIENCE_S = 2.0
_PATIENCE_S = 120.0
_DEADLINE_S = 3600.0


def _connect(server: str, token: str | None, ca_file: str | Path | None) -> Connection:
    match = re.fullmatch(r"(?:(grpcs?)://)?(([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5})", server)
    if not match:
        raise InputError(
            f"'{server}' is not a gateway's address. Write HOST:PORT with its gRPC port, or "
            "grpcs://HOST:PORT for TLS.",
            key="server",
        )
    scheme, address, host = match.groups()
    token = (token or os.environ.get("DAMQUAKE_TOKEN", "")).strip()
    if not re.fullmatch(r"[\x21-\x7e]*", token):
        raise InputError(
            "holds a space or a foreign character. Copy it again.", key="DAMQUAKE_TOKEN"
        )
    ca_file = ca_file or os.environ.get("DAMQUAKE_CA_FILE")
    if scheme == "grpcs" or (ca_file and not scheme):
        if ca_file and not Path(ca_file).is_file():
            raise InputError(f"{ca_file} is not a file. Correct the path.", key="DAMQUAKE_CA_FILE")
        roots = Path(ca_file).read_bytes() if ca_file else None
        return Connection("the gateway", address, token, grpc.ssl_channel_credentials(roots))
    if token and not scheme and not is_loopback(host):
        raise InputError(
            f"your token would cross the network unencrypted. Write grpcs://{address} for TLS, or "
            f"grpc://{address} if the network is trusted.",
            key="server",
        )
    return Connection("the gateway", address, token, None)


class RemoteGateway(Stub):
    """Has the methods of GatewayApi, which outlast a restart of the gateway."""

    def __init__(self, server: str, token: str | None, ca_file: str | Path | None) -> None:
        super().__init__("gateway", self._repeated)
        self._connection = _connect(server, token, ca_file)
        self._patience_s = _FIRST_PATIENCE_S

    def _once(self, call: Call, request: Any) -> Iterator[bytes]:
        deadline_s = None if call.name == "watch_job" else _DEADLINE_S
        for reply in self._connection.send(call, call.request.encode(request), deadline_s):
            self._patience_s = _PATIENCE_S
            yield reply

    def _repeated(self, call: Call, request: Any) -> Iterator[bytes]:
        if isinstance(request, CheckStudyRequest | SubmitJobRequest):
            self._register_model_of(request.study)
        return resumed(partial(self._once, call, request), call, self._patience_s)

    def watch_job(self, request: WatchJobRequest) -> Iterator[JobEvent]:
        call, patience = calls_of("gateway")["watch_job"], Patience(self._patience_s)
        while True:
            try:
                for event in map(call.response.decode, self._once(call, request)):
                    request = WatchJobRequest(request.job_id, event.sequence)
                    patience = Patience(self._patience_s)
                    yield event
                return
            except UnavailableError as error:
                patience.wait_or_raise(error)

    def _register_model_of(self, study: Study) -> None:
        """Sends the published model that a study builds on, if only this machine has it."""
        digest = study.national_model.digest if study.national_model else None
        if digest is None or self.has_model(HasModelRequest(digest)).registered:
            return
        if content := cached_model(digest):
            self.register_model(RegisterModelRequest(content))

    def results(self, request: JobReference) -> StudyResults:
        chunks = self.stream_results(request)
        return codec.decode(StudyResults, b"".join(chunk.content for chunk in chunks))

    def close(self) -> None:
        self._connection.close()
