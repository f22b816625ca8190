"""Which pages may open the app's WebSocket.

Streamlit's own check, given an origin that it does not know, asks a web service for this machine's public address.
Every case is settled here first, so it never does.
"""

import logging
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send


def is_allowed(origin: str, headers: MutableHeaders) -> bool:
    """Whether a page at `origin` may connect: it is on the host asked for, on this machine, or listed in the settings.

    A page's script cannot set a WebSocket's headers, so X-Forwarded-Host can only come from a proxy.
    """
    hosts = [headers.get("host"), headers.get("x-forwarded-host", "").split(",")[0].strip()]
    try:
        parts = urlsplit(origin)
        listed = [_hostname(name) for name in st.get_option("server.corsAllowedOrigins")]
    except ValueError:
        return False
    names = ["localhost", "127.0.0.1", *listed]
    return bool(parts.hostname) and (parts.netloc in hosts or parts.hostname in names)


def _hostname(address: str) -> str | None:
    """Returns the host's name in an address that may lack its scheme."""
    if "//" not in address:
        address = f"//{address}"
    return urlsplit(address).hostname


class KnownOrigins:
    """The middleware that closes every WebSocket from a page that is not allowed."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket" and "origin" in (headers := MutableHeaders(scope=scope)):
            if not is_allowed(headers["origin"], headers):
                logging.getLogger(__name__).warning(
                    "Refused a connection from a page at %r to the host %r. A reverse proxy must pass the Host or "
                    "X-Forwarded-Host header: see docs/serving.md.",
                    headers["origin"],
                    headers.get("host"),
                )
                await send({"type": "websocket.close", "code": 1008})
                return
            # Without an origin Streamlit has nothing left to check.
            del headers["origin"]
        await self._app(scope, receive, send)
