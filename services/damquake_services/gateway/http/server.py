"""The HTTP server, in a thread beside the gRPC server."""

import asyncio
import logging
import socket
import threading
import time

import anyio.to_thread
import uvicorn
from starlette.types import ASGIApp

from damquake.errors import InputError
from damquake_services.runtime.addresses import joined
from damquake_services.runtime.settings import Settings

_MOST_REQUESTS = 1000

_log = logging.getLogger(__name__)


class HttpServer:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        host, port = settings.host, settings.http_port
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._socket = socket.create_server((host, port), family=family)
        except OSError:
            raise InputError(
                f"cannot listen on {joined(host, port)}. Choose a free port."
            ) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            lifespan="off",
            limit_concurrency=_MOST_REQUESTS,
            timeout_graceful_shutdown=int(settings.drain_s),
            ssl_certfile=settings.tls_cert_file,
            ssl_keyfile=settings.tls_key_file,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)

    async def _serve(self) -> None:
        # A watched job holds a thread.
        anyio.to_thread.current_default_thread_limiter().total_tokens = _MOST_REQUESTS
        await self._server.serve([self._socket])

    def start(self) -> None:
        _log.info("HTTP on %s", joined(*self._socket.getsockname()[:2]))
        self._thread.start()

    def stop(self) -> None:
        self._server.should_exit = True

    def join(self, until: float) -> None:
        self._thread.join(max(until - time.monotonic(), 0))
