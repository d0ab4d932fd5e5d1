"""The services' calls: each method of a Python interface with the rpc of its name."""

import inspect
import pkgutil
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from damquake.errors import InputError
from damquake_services.runtime.wire import codec
from damquake_services.runtime.wire.shapes import MismatchError, camel_case

_INTERFACES = {
    "sources": "damquake_services.contracts.sources:SourcesApi",
    "ground-motion": "damquake_services.contracts.ground_motion:GroundMotionApi",
    "hazard": "damquake_services.contracts.hazard:HazardApi",
    "spectra": "damquake_services.contracts.spectra:SpectraApi",
    "risk": "damquake_services.contracts.risk:RiskApi",
    "gateway": "damquake_services.contracts.gateway:GatewayApi",
}
SERVICES = tuple(_INTERFACES)


def interface_of(service: str) -> type:
    interface: type = pkgutil.resolve_name(_INTERFACES[service])
    return interface


def full_name(service: str) -> str:
    return f"{codec.PACKAGE}.{camel_case(service)}Service"


@dataclass(frozen=True)
class Signature:
    name: str
    request: type
    response: type
    is_stream: bool


def signatures_of(service: str) -> Iterator[Signature]:
    for base in interface_of(service).__mro__:
        for name, method in vars(base).items():
            if inspect.isfunction(method) and not name.startswith("_"):
                hints = typing.get_type_hints(method)
                returned = hints.pop("return")
                (request,) = hints.values()
                is_stream = typing.get_origin(returned) is Iterator
                response = typing.get_args(returned)[0] if is_stream else returned
                yield Signature(name, request, response, is_stream)


@dataclass(frozen=True)
class Payload:
    """A request or response. Where the rpc's message has another name, it is an envelope."""

    cls: type
    message_name: str
    envelope_field: str | None

    @classmethod
    def of(cls, python: type, message: Any) -> "Payload":
        if message.name == python.__name__:
            return cls(python, message.name, None)
        if [field.message_type and field.message_type.name for field in message.fields] != [
            python.__name__
        ]:
            raise MismatchError(f"{message.name} must have one field, a {python.__name__}")
        return cls(python, message.name, message.fields[0].name)

    def _inner(self, message: Any) -> Any:
        return getattr(message, self.envelope_field) if self.envelope_field else message

    def encode(self, value: Any) -> bytes:
        message = codec.message_class(self.message_name)()
        self._inner(message).SetInParent()
        codec.fill(self._inner(message), value)
        return bytes(message.SerializeToString())

    def decode(self, content: bytes) -> Any:
        return codec.read(self.cls, self._inner(codec.parse(self.message_name, content)))

    def decode_whole(self, content: bytes) -> Any:
        """Refuses fields of a later release: ignoring a setting would change the answer."""
        message = codec.parse(self.message_name, content)
        message.DiscardUnknownFields()
        known_bytes = message.ByteSize()
        if known_bytes != len(content) and (
            known_bytes != codec.parse(self.message_name, content).ByteSize()
        ):
            raise InputError(
                "the request has fields that this server does not know. Upgrade the server, or "
                "leave out what its release lacks."
            )
        return codec.read(self.cls, self._inner(message))


@dataclass(frozen=True)
class Call:
    name: str
    path: str
    request: Payload
    response: Payload
    is_stream: bool


def bind_call(service: str, signature: Signature) -> Call:
    name = camel_case(signature.name)
    rpc = codec.pool().FindServiceByName(full_name(service)).methods_by_name.get(name)
    if rpc is None:
        raise MismatchError(f"{full_name(service)} lacks the rpc {name}")
    if rpc.server_streaming != signature.is_stream:
        raise MismatchError(f"{rpc.full_name} and its method must both stream, or neither")
    return Call(
        signature.name,
        f"/{full_name(service)}/{name}",
        Payload.of(signature.request, rpc.input_type),
        Payload.of(signature.response, rpc.output_type),
        signature.is_stream,
    )


@cache
def calls_of(service: str) -> dict[str, Call]:
    return {signature.name: bind_call(service, signature) for signature in signatures_of(service)}
