"""One gRPC connection, and calls over it."""

from collections.abc import Iterator

import grpc

from damquake_services.runtime import status
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.wire.calls import Call

LARGEST_MESSAGE_BYTES = 2**31 - 1

_OPTIONS = (
    ("grpc.max_receive_message_length", LARGEST_MESSAGE_BYTES),
    ("grpc.max_metadata_size", status.LONG_TRAILER_BYTES),
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.lb_policy_name", "round_robin"),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    # A machine that vanishes closes no connection; pings find that out.
    ("grpc.keepalive_time_ms", 20_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
)


class Connection:
    def __init__(
        self,
        callee: str,
        address: str,
        token: str | None,
        credentials: grpc.ChannelCredentials | None,
        server_name: str | None = None,
    ) -> None:
        self._callee = f"{callee} at {address}"
        self._headers = [(status.ROOM_HEADER, "1")]
        if token:
            self._headers.append(("authorization", f"Bearer {token}"))
        if credentials is None:
            self._channel = grpc.insecure_channel(address, _OPTIONS)
        else:
            named = [("grpc.ssl_target_name_override", server_name)] if server_name else []
            self._channel = grpc.secure_channel(address, credentials, [*_OPTIONS, *named])

    def send(self, call: Call, request: bytes, deadline_s: float | None) -> Iterator[bytes]:
        """The replies, still encoded. A failure is raised as what the service raised."""
        headers = [*self._headers, (status.JOB_HEADER, current_job.get())]
        try:
            if not call.is_stream:
                yield self._channel.unary_unary(call.path)(request, deadline_s, headers)
                return
            replies = self._channel.unary_stream(call.path)(request, deadline_s, headers)
            try:
                yield from replies
            finally:
                replies.cancel()
        except grpc.RpcError as failure:
            raise status.error_of(failure, self._callee) from None

    def close(self) -> None:
        self._channel.close()
