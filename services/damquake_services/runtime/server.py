"""A service's methods as a gRPC server, with health and reflection."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from damquake.errors import InputError
from damquake_services.contracts.refusals import LimitError, ServiceError
from damquake_services.runtime import metrics, status
from damquake_services.runtime.addresses import joined
from damquake_services.runtime.channels import LARGEST_MESSAGE_BYTES
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.security import Guard, server_credentials
from damquake_services.runtime.settings import GATEWAY_PORT, Settings
from damquake_services.runtime.wire.calls import Call, calls_of, full_name

# A call holds a thread while it streams, as a watched job does.
_MOST_CALLS = 1000

_log = logging.getLogger(__name__)


def study_too_large(settings: Settings) -> LimitError:
    return LimitError(
        f"the study is larger than the limit of {settings.max_study_mb:g} MB "
        "(DAMQUAKE_MAX_STUDY_MB). Divide it, or have the limit raised.",
        key="study",
    )


class GrpcServer:
    def __init__(
        self, service: str, servicer_for: Callable[[str], object], settings: Settings, guard: Guard
    ) -> None:
        """`servicer_for` is given the name of the calling client."""
        self._servicer_for, self._settings, self._guard = servicer_for, settings, guard
        self._name, self._is_gateway = full_name(service), service == "gateway"
        # Some way beyond the limit a request is still read, so that the refusal can name it.
        largest = 4 * settings.max_study_bytes if self._is_gateway else LARGEST_MESSAGE_BYTES
        self._server = grpc.server(
            ThreadPoolExecutor(_MOST_CALLS, "call"),
            maximum_concurrent_rpcs=_MOST_CALLS,
            options=[
                ("grpc.so_reuseport", 0),
                ("grpc.max_receive_message_length", min(largest, LARGEST_MESSAGE_BYTES)),
                ("grpc.http2.min_ping_interval_without_data_ms", 5000),
            ],
        )
        # On the wire every call is a stream. Treating it as one lets the token be checked first.
        handlers = {
            call.path.rpartition("/")[2]: grpc.stream_stream_rpc_method_handler(
                partial(self._answer, call)
            )
            for call in calls_of(service).values()
        }
        self._server.add_generic_rpc_handlers(
            [grpc.method_handlers_generic_handler(self._name, handlers)]
        )
        self._health = health.HealthServicer()
        self.set_serving(False)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        reflection.enable_server_reflection(
            (self._name, health.SERVICE_NAME, reflection.SERVICE_NAME), self._server
        )
        self.port = self._bind()

    def _bind(self) -> int:
        settings = self._settings
        usual_port = GATEWAY_PORT if self._is_gateway else 0
        address = joined(settings.host, usual_port if settings.port is None else settings.port)
        credentials = server_credentials(settings, self._guard)
        if credentials and not self._is_gateway and not self._guard.demands_certificate:
            raise InputError(
                "TLS between the services needs the authority that signs their certificates. Set "
                "it, or give a certificate to the gateway alone.",
                key="DAMQUAKE_TLS_CA_FILE",
            )
        try:
            if credentials:
                return int(self._server.add_secure_port(address, credentials))
            return int(self._server.add_insecure_port(address))
        except RuntimeError:
            raise InputError(f"cannot listen on {address}. Choose a free port.") from None

    def start(self) -> None:
        self._server.start()

    def set_serving(self, serving: bool) -> None:
        states = health_pb2.HealthCheckResponse
        for name in ("", self._name):
            self._health.set(name, states.SERVING if serving else states.NOT_SERVING)

    def stop(self, grace_s: float) -> None:
        self._health.enter_graceful_shutdown()
        self._server.stop(grace_s).wait()

    def _answer(self, call: Call, requests: Iterator[bytes], context: Any) -> Iterator[bytes]:
        headers = dict(context.invocation_metadata())
        current_job.set("" if self._is_gateway else headers.get(status.JOB_HEADER, ""))
        started, code = time.monotonic(), grpc.StatusCode.CANCELLED
        try:
            servicer = self._servicer_for(self._guard.client_of(headers.get("authorization")))
            content = next(requests, b"")
            if self._is_gateway and len(content) > self._settings.max_study_bytes:
                raise study_too_large(self._settings)
            answer = getattr(servicer, call.name)(call.request.decode_whole(content))
            for part in answer if call.is_stream else (answer,):
                # None says that there is no news yet, so that a caller who has left is noticed.
                if part is not None:
                    yield call.response.encode(part)
                elif not context.is_active():
                    return
            code = grpc.StatusCode.OK
        except grpc.RpcError:
            return
        except Exception as error:
            if not isinstance(error, InputError | ServiceError):
                _log.exception("%s failed", call.name)
            code = status.report(context, error, has_room=status.ROOM_HEADER in headers)
        finally:
            metrics.CALLS.labels(call.name, code.name.lower()).inc()
            metrics.CALL_SECONDS.labels(call.name).observe(time.monotonic() - started)
