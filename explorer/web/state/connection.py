"""A browser's WebSocket, as the pages see it: whose it is, whether it is open, and what its page is waiting for."""

from __future__ import annotations

import secrets
import threading
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple
from weakref import WeakValueDictionary

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADER, _COOKIE = "x-tsp-connection", "tsp_browser"
_POLL_SECONDS = 0.4
_open: WeakValueDictionary[str, Connection] = WeakValueDictionary()


class Watch(NamedTuple):
    """A running job that a page shows."""

    has_news: Callable[[], bool]
    """Tells whether the job has changed since it was drawn."""
    is_urgent: bool
    """Whether a picture waits for the job."""


class Connection:
    """One open WebSocket. A run is one execution of its page's script, and news is a change in one of its jobs."""

    def __init__(self, browser: str = "") -> None:
        self.browser = browser
        """An id from a cookie, which is the same for all tabs of one browser, and after a reload."""
        self.closed_at: float | None = None
        self.is_history_navigation = False
        """Whether Back or Forward asked for this run."""
        self.is_news = False
        """Whether only a job's news asked for this run."""
        self.is_wanted = False
        """Whether the user has done something since this run began."""
        self.watched: list[Watch] = []
        self.stirred = threading.Event()
        """Set when a message arrives or a job has news, for a run that waits."""
        self.idle_seconds = 0.0
        """How long this run has only waited for jobs."""
        self.on_wake: Callable[[], object] | None = None
        """Set by a relay that asks for runs by itself. Without one, the page polls."""

    @property
    def is_stale(self) -> bool:
        """Whether a job has news that the page does not show yet."""
        return any(watch.has_news() for watch in self.watched)

    @property
    def has_urgent_news(self) -> bool:
        """Whether a job that a picture waits for has such news."""
        return any(watch.has_news() for watch in self.watched if watch.is_urgent)

    def wake(self) -> None:
        """Tells a waiting run and the relay that there may be something to do. Any thread may call it."""
        self.stirred.set()
        if self.on_wake and self.closed_at is None:
            self.on_wake()


Relay = Callable[[Connection, ASGIApp, Scope, Receive, Send], Awaitable[None]]
"""Stands between a WebSocket and the app for as long as it is open."""


class Connections:
    """The middleware that gives each WebSocket its Connection."""

    def __init__(self, app: ASGIApp, relay: Relay | None = None) -> None:
        self._app, self._relay = app, relay

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self._app(scope, receive, send)
            return
        name, browser = secrets.token_hex(16), HTTPConnection(scope).cookies.get(_COOKIE, "")
        MutableHeaders(scope=scope)[_HEADER] = name
        if not (browser.isascii() and browser.isalnum()):
            browser = name
        _open[name] = connection = Connection(browser)

        async def send_with_cookie(event: Message) -> None:
            if event["type"] == "websocket.accept":
                cookie = f"{_COOKIE}={connection.browser}; Path=/; HttpOnly; SameSite=Lax"
                event["headers"] = [*event.get("headers", ()), (b"set-cookie", cookie.encode())]
            await send(event)

        try:
            if self._relay:
                await self._relay(connection, self._app, scope, receive, send_with_cookie)
            else:
                await self._app(scope, receive, send_with_cookie)
        finally:
            connection.closed_at = connection.closed_at or time.monotonic()
            connection.watched.clear()


def current_connection() -> Connection | None:
    """Returns the connection of the session whose script is running, or None if it has none."""
    return _open.get(st.context.headers.get(_HEADER, ""))


@st.fragment(run_every=_POLL_SECONDS)
def poll_for_news(connection: Connection) -> None:
    """Draws the page again when a job has news. It is only used where no relay asks for runs."""
    if connection.is_stale:
        st.rerun()
