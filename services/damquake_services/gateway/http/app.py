"""The HTTP application: routes, the OpenAPI document, health and the web page."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.openapi.utils import get_openapi
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from damquake import __version__
from damquake.study import Study
from damquake_services.gateway.http.refusals import answer_errors
from damquake_services.gateway.http.routes import router
from damquake_services.gateway.service import GatewayService
from damquake_services.runtime import metrics
from damquake_services.runtime.security import Guard

# The report is shown in a frame, which inherits this; its styles and figures are inline.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "font-src data:; frame-src blob:; frame-ancestors 'none'"
)


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                metrics.HTTP_REQUESTS.labels(message["status"]).inc()
                headers = MutableHeaders(scope=message)
                headers.setdefault("Content-Security-Policy", _POLICY)
                headers.update({"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"})
            await send(message)

        await app(scope, receive, sending)

    return answer


def _openapi(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title="damquake", version=__version__, routes=app.routes)
    study = Study.model_json_schema(ref_template="#/components/schemas/{model}")
    document["components"]["schemas"] |= study.pop("$defs") | {"Study": study}
    return document


def build_app(service: GatewayService, guard: Guard, is_ready: Callable[[], bool]) -> ASGIApp:
    # FastAPI's own pages would load their scripts from the internet.
    app = FastAPI(docs_url=None, redoc_url=None, generate_unique_id_function=lambda r: r.name)
    app.state.service, app.state.guard = service, guard
    app.openapi = cache(lambda: _openapi(app))  # type: ignore[method-assign]
    app.include_router(router)
    answer_errors(app)

    @app.get("/readyz", responses={503: {"description": "NATS is away, or it is draining."}})
    async def ready() -> Response:
        """Whether this gateway can take jobs. It needs no token."""
        return Response(status_code=200 if is_ready() else 503)

    app.mount("/", StaticFiles(directory=Path(__file__).parent / "page", html=True))
    return _with_headers(app)
