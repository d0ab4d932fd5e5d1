"""Probes and metrics over plain HTTP, which an orchestrator can read without a certificate."""

import socket
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import prometheus_client

from damquake.errors import InputError


def serve_operations(host: str, port: int, is_ready: Callable[[], bool]) -> None:
    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            status, kind, body = 404, "text/plain", b"Use /healthz, /readyz or /metrics.\n"
            if self.path == "/metrics":
                status, kind = 200, prometheus_client.CONTENT_TYPE_LATEST
                body = prometheus_client.generate_latest()
            elif self.path == "/healthz" or (self.path == "/readyz" and is_ready()):
                status, body = 200, b"ok\n"
            elif self.path == "/readyz":
                status, body = 503, b"NATS is away, or the service is draining.\n"
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            """Logs nothing, because the probes would fill the log."""

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

    try:
        server = Server((host, port), Handler)
    except OSError as error:
        message = f"cannot listen on port {port}: {error.strerror}. Choose a free one."
        raise InputError(message, key="DAMQUAKE_OPERATIONS_PORT") from None
    threading.Thread(target=server.serve_forever, name="operations", daemon=True).start()
