"""A browser's WebSocket, between the server and Streamlit. It makes every control lose nothing.

Left alone, Streamlit stops a run for each new message, and merges those that wait: a quick second click then loses
the first. Here the messages take turns, in order, each with a whole run. When no message waits and a job has news, the
connection asks for a run itself. This relies on Streamlit's internals, which is why its version is pinned.
"""

from __future__ import annotations

import asyncio
import contextlib
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable
from weakref import WeakValueDictionary

import streamlit as st
from google.protobuf.message import DecodeError  # type: ignore[import-untyped, unused-ignore]
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import forward_msg_queue

from explorer.web.state.shown import Shown

_HEADER, _COOKIE = "x-tsp-connection", "tsp_browser"
_MOST_WAITING = 64
"""Beyond this many messages the socket is left unread, so that they wait in the browser."""
_NEWS_PAUSE = 4
"""After a run for news, more news waits this many times as long as that run took, so a busy server redraws less."""
_LONGEST_PAUSE = 3.0
_open: WeakValueDictionary[str, Connection] = WeakValueDictionary()


class Connection:
    def __init__(self, browser: str = "") -> None:
        self.browser = browser
        """The same for all tabs of one browser, and after a reload."""
        self.closed_at: float | None = None
        self.is_history_navigation = False
        """Whether Back or Forward asked for this run."""
        self.watched: list[Callable[[], bool]] = []
        """Each tells whether the page is out of date."""
        self.stirred = threading.Event()
        """Set when a message arrives or a job has news, for a run that waits."""
        self._shown = Shown()
        self._waiting: deque[BackMsg] = deque()
        self._running: ClientState | None = None
        self._changed = asyncio.Event()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._news_began: float | None = None
        self._next_news = 0.0

    @property
    def is_wanted(self) -> bool:
        """Whether the user has done something since this run began."""
        return any(not message.rerun_script.is_auto_rerun for message in list(self._waiting))

    def wake(self) -> None:
        """From any thread."""
        self.stirred.set()
        if self._loop and self.closed_at is None:
            self._loop.call_soon_threadsafe(self._changed.set)

    async def serve(self, app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
        self._loop = asyncio.get_running_loop()
        inbox: asyncio.Queue[Message] = asyncio.Queue(1)
        room = asyncio.Semaphore(_MOST_WAITING)

        async def read() -> None:
            while self.closed_at is None:
                event = await receive()
                if request := _request_in(event):
                    await room.acquire()
                    if not self._enqueue(request):
                        room.release()
                    continue
                if event["type"] == "websocket.disconnect":
                    self.closed_at = time.monotonic()
                await inbox.put(event)

        async def take_turns() -> None:
            while True:
                request = await self._next_request()
                if self._waiting and request is self._waiting[0]:
                    self._waiting.popleft()
                    room.release()
                self._running = request.rerun_script
                self.is_history_navigation = self._running.is_history_navigation
                self._shown.update(self._running)
                await inbox.put({"type": "websocket.receive", "bytes": request.SerializeToString()})

        async def answer(event: Message) -> None:
            if event["type"] == "websocket.accept":
                cookie = f"{_COOKIE}={self.browser}; Path=/; HttpOnly; SameSite=Lax"
                event["headers"] = [*event.get("headers", ()), (b"set-cookie", cookie.encode())]
            elif event.get("bytes") and self._shown.note(ForwardMsg.FromString(event["bytes"])):
                self._end_run()
            await send(event)

        tasks = [asyncio.create_task(read()), asyncio.create_task(take_turns())]
        try:
            await app(scope, inbox.get, answer)
        finally:
            self.closed_at = self.closed_at or time.monotonic()
            self.watched.clear()
            for task in tasks:
                task.cancel()

    def _end_run(self) -> None:
        if self._news_began is not None:
            now = time.monotonic()
            self._next_news = now + min(_NEWS_PAUSE * (now - self._news_began), _LONGEST_PAUSE)
        self._running = self._news_began = None
        self._changed.set()

    def _enqueue(self, request: BackMsg) -> bool:
        """A timer's tick is needless if any run is still to come."""
        state = request.rerun_script
        if state.is_auto_rerun:
            if self._waiting:
                return False
            # It can carry a press that is about to be sent again.
            state.ClearField("widget_states")
        # Until the browser hears that a page has opened, its messages name the one before, and would lead back there.
        ahead = self._waiting[-1].rerun_script if self._waiting else self._running
        if ahead and state.page_script_hash == self._shown.last.page_script_hash and not state.is_history_navigation:
            state.page_script_hash = ahead.page_script_hash or state.page_script_hash
        self._waiting.append(request)
        self.wake()
        return True

    async def _next_request(self) -> BackMsg:
        while True:
            self._changed.clear()
            delay = None
            if self._running is None and self._waiting:
                return self._waiting[0]
            if self._running is None and any(is_stale() for is_stale in self.watched):
                delay = self._next_news - time.monotonic()
                if delay <= 0:
                    self._news_began = time.monotonic()
                    self.watched.clear()
                    return BackMsg(rerun_script=self._shown.last)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(delay):
                    await self._changed.wait()


def _request_in(event: Message) -> BackMsg | None:
    """A message that asks for a run. All others, damaged ones too, are Streamlit's to handle at once."""
    with contextlib.suppress(DecodeError):
        if (message := BackMsg.FromString(event.get("bytes") or b"")).HasField("rerun_script"):
            return message
    return None


def _keep_replies() -> None:
    """A run that starts drops the messages not yet sent, and an upload or a download would then wait for ever.

    They cannot take turns with the runs instead, since an export can take many seconds.
    """
    replies = {"file_urls_response", "backend_operation_response", "heartbeat_ack"}
    forward_msg_queue._LIFECYCLE_MSG_TYPES |= replies


class OneAtATime:
    """The middleware that gives each WebSocket its Connection."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        _keep_replies()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self._app(scope, receive, send)
            return
        name, browser = secrets.token_hex(16), HTTPConnection(scope).cookies.get(_COOKIE, "")
        MutableHeaders(scope=scope)[_HEADER] = name
        _open[name] = connection = Connection(browser if browser.isascii() and browser.isalnum() else name)
        await connection.serve(self._app, scope, receive, send)


def current_connection() -> Connection | None:
    """That of the session whose script is running."""
    return _open.get(st.context.headers.get(_HEADER, ""))
