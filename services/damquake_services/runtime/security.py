"""Who may call a service: bearer tokens, TLS, and the rule for listening beyond loopback."""

import hashlib
import logging
import re
import ssl

import grpc

from damquake.errors import InputError
from damquake_services.contracts.refusals import NotAuthenticatedError
from damquake_services.runtime.addresses import is_loopback
from damquake_services.runtime.settings import Settings

ANONYMOUS = "local"
_TOKEN = r"[\x21-\x2b\x2d-\x7e]{16,}"

_log = logging.getLogger(__name__)


def _digest(token: str) -> bytes:
    """Tokens are looked up by hash, so that the time of a comparison tells nothing."""
    return hashlib.sha256(token.encode()).digest()


def _client_tokens(settings: Settings) -> dict[bytes, str]:
    if settings.tokens is None:
        return {}
    clients: dict[bytes, str] = {}
    for number, entry in enumerate(
        re.split(r"[,\s]+", settings.tokens.get_secret_value().strip()), 1
    ):
        match = re.fullmatch(rf"([A-Za-z0-9_-]{{1,64}}):({_TOKEN})", entry)
        if not match or _digest(match[2]) in clients:
            raise InputError(
                f"entry {number} is unusable. Write name:token, with a name of letters, digits, - "
                "and _, and a token of its own that has at least 16 characters.",
                key="DAMQUAKE_TOKENS",
            )
        clients[_digest(match[2])] = match[1]
    return clients


class Guard:
    """Tells which client a call is from. Without tokens, every caller is the client 'local'."""

    def __init__(self, settings: Settings, *, is_gateway: bool) -> None:
        _check_tls_files(settings)
        self._clients = _client_tokens(settings)
        self.demands_certificate = not is_gateway and settings.tls_ca_file is not None
        if settings.service_token is not None:
            token = settings.service_token.get_secret_value()
            if not re.fullmatch(_TOKEN, token):
                raise InputError(
                    "is unusable. Give at least 16 characters, without spaces or commas.",
                    key="DAMQUAKE_SERVICE_TOKEN",
                )
            if not is_gateway:
                self._clients[_digest(token)] = "service"
        elif self.demands_certificate:
            self._clients = {}
        elif self._clients and not is_gateway:
            raise InputError(
                "with DAMQUAKE_TOKENS, the services need a credential for each other. Set this, or "
                "DAMQUAKE_TLS_CA_FILE.",
                key="DAMQUAKE_SERVICE_TOKEN",
            )
        if not is_loopback(settings.host):
            self._check_exposure(settings, is_gateway)

    @property
    def demands_token(self) -> bool:
        return bool(self._clients)

    def _check_exposure(self, settings: Settings, is_gateway: bool) -> None:
        if not (self.demands_token or self.demands_certificate or settings.allow_open):
            needed = "TOKENS" if is_gateway else "SERVICE_TOKEN or DAMQUAKE_TLS_CA_FILE"
            raise InputError(
                f"{settings.host} is beyond loopback, open to anyone. Set DAMQUAKE_{needed}, "
                "or DAMQUAKE_ALLOW_OPEN=true if something else guards the network.",
                key="DAMQUAKE_HOST",
            )
        if settings.tls_cert_file is None:
            _log.warning("listening beyond loopback without TLS")

    def client_of(self, authorization: str | None) -> str:
        if not self._clients:
            return ANONYMOUS
        scheme, _, token = (authorization or "").partition(" ")
        if scheme.lower() != "bearer" or _digest(token.strip()) not in self._clients:
            raise NotAuthenticatedError(
                "the token is missing or unknown. Send your own as 'authorization: Bearer TOKEN'; "
                "the damquake client takes it from DAMQUAKE_TOKEN."
            )
        return self._clients[_digest(token.strip())]


def _check_tls_files(settings: Settings) -> None:
    cert, key, authority = settings.tls_cert_file, settings.tls_key_file, settings.tls_ca_file
    if not (cert or key or authority):
        return
    if not (cert and key):
        raise InputError(
            "TLS needs a certificate and its key. Set this and DAMQUAKE_TLS_KEY_FILE.",
            key="DAMQUAKE_TLS_CERT_FILE",
        )
    try:
        ssl.create_default_context(cafile=authority).load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        raise InputError(
            "the TLS files cannot be used. Give PEM files, with the certificate's own key and no "
            "passphrase.",
            key="DAMQUAKE_TLS_CERT_FILE",
        ) from None


def server_credentials(settings: Settings, guard: Guard) -> grpc.ServerCredentials | None:
    if not (settings.tls_cert_file and settings.tls_key_file):
        return None
    return grpc.ssl_server_credentials(
        [(settings.tls_key_file.read_bytes(), settings.tls_cert_file.read_bytes())],
        settings.tls_ca_file.read_bytes() if settings.tls_ca_file else None,
        require_client_auth=guard.demands_certificate,
    )


def peer_credentials(settings: Settings) -> grpc.ChannelCredentials | None:
    """Services speak TLS to each other when they share an authority."""
    if not (settings.tls_ca_file and settings.tls_cert_file and settings.tls_key_file):
        return None
    files = (settings.tls_ca_file, settings.tls_key_file, settings.tls_cert_file)
    return grpc.ssl_channel_credentials(*(file.read_bytes() for file in files))
