"""The code that relies on Streamlit's wire format, on one of its private constants, and on its page's file.

Streamlit promises none of these. docs/architecture.md lists the few other places that depend on how it works.

Left alone, Streamlit stops a run for each new message, and merges those that wait: a quick second click then loses
the first. Here the messages take turns, in order, each with a whole run. When no message waits and a job has news,
the relay asks for a run itself.

`adapt_streamlit` checks at start-up what this relies on. If a release has changed it, the app runs without this file.
"""

from __future__ import annotations

import asyncio
import contextlib
import logging
import time
from collections import deque
from pathlib import Path
from typing import Any, NamedTuple

import streamlit
from google.protobuf.message import DecodeError  # type: ignore[import-untyped, unused-ignore]
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from explorer.web.state.connection import Connection, Relay

# A name that is missing fails the check below, like any other change.
with contextlib.suppress(ImportError):
    from streamlit.proto.BackMsg_pb2 import BackMsg
    from streamlit.proto.ClientState_pb2 import ClientState
    from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
    from streamlit.runtime import forward_msg_queue

_MOST_WAITING = 64
"""Beyond this many messages the socket is left unread, so that they wait in the browser."""
_NEWS_PAUSE = 4
"""After a run for news, more news waits this many times as long as it was busy, so a busy server redraws less.
News that a picture waits for skips this pause."""
_LONGEST_PAUSE = 3.0
_REPLIES = frozenset({"file_urls_response", "backend_operation_response", "heartbeat_ack"})
_BROWSER_FIELDS = (
    "query_string page_script_hash fragment_id is_auto_rerun is_history_navigation cached_message_hashes context_info "
    "widget_states.widgets.id widget_states.widgets.bool_value"
)
_SERVER_FIELDS = (
    "hash ref_hash metadata.cacheable delta.new_element delta.fragment_id navigation.page_script_hash script_finished "
    "page_info_changed.query_string stop_auto_rerun.fragment_ids"
)


class Adaptation(NamedTuple):
    relay: Relay | None = None
    page: str = ""
    """Streamlit's own HTML page."""


def adapt_streamlit() -> Adaptation:
    """Returns the relay and Streamlit's page. If Streamlit is not as expected, it logs a line and returns neither."""
    try:
        _check_wire_format()
        page = (Path(streamlit.__file__).parent / "static" / "index.html").read_text("utf-8")
        _keep_replies()
    except (AttributeError, LookupError, NameError, OSError, TypeError, ValueError) as error:
        logging.getLogger(__name__).warning(
            "Streamlit %s has changed inside (%r). The app runs, but very quick clicks can be lost, and Back needs a "
            "reload.",
            streamlit.__version__,
            error,
        )
        return Adaptation()
    return Adaptation(take_turns, page)


def _check_wire_format() -> None:
    """Raises where a field that is read here is missing."""
    wanted: list[tuple[Any, str]] = [(BackMsg, f"rerun_script.{path}") for path in _BROWSER_FIELDS.split()]
    wanted += [(ForwardMsg, path) for path in (*_SERVER_FIELDS.split(), *_REPLIES)]
    for kind, path in wanted:
        descriptor = kind.DESCRIPTOR
        for name in path.split("."):
            descriptor = descriptor.fields_by_name[name].message_type
    state, button = _BrowserState(), ForwardMsg()
    button.delta.new_element.button.id = "trial"
    state.note(button)
    if not state.note(ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)):
        raise ValueError("the end of a run is not recognized")
    state.update(ClientState())


def _keep_replies() -> None:
    """Makes Streamlit keep its replies to uploads and downloads when a run starts.

    A run that starts drops the messages not yet sent, and an upload or a download would then wait for ever. They cannot
    take turns with the runs instead, since an export can take many seconds.
    """
    forward_msg_queue._LIFECYCLE_MSG_TYPES |= _REPLIES


async def take_turns(connection: Connection, app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
    """Serves one WebSocket, and hands Streamlit each request for a run only when the run before has ended."""
    await _Turns(connection).serve(app, scope, receive, send)


class _Waiting(NamedTuple):
    message: BackMsg
    stays: bool
    """Whether it is for whichever page is open when its turn comes, and does not ask for another."""


class _Turns:
    """The queue of one browser's requests for runs."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._browser = connection, _BrowserState()
        self._waiting: deque[_Waiting] = deque()
        self._room = asyncio.Semaphore(_MOST_WAITING)
        self._is_running = False
        self._changed = asyncio.Event()
        self._news_began: float | None = None
        self._next_news = 0.0
        self._first_page = ""
        """The page that a browser had open when it reconnected. It counts as open until a run names one."""

    async def serve(self, app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
        """Runs the app on this WebSocket, with the queue between the browser's messages and Streamlit."""
        connection, loop = self._connection, asyncio.get_running_loop()
        connection.on_wake = lambda: loop.call_soon_threadsafe(self._changed.set)
        inbox: asyncio.Queue[Message] = asyncio.Queue(1)

        async def read() -> None:
            while connection.closed_at is None:
                event = await receive()
                if request := _request_in(event):
                    await self._enqueue(request)
                    continue
                if event["type"] == "websocket.disconnect":
                    connection.closed_at = time.monotonic()
                await inbox.put(event)

        async def hand_over() -> None:
            while True:
                request = await self._next_request()
                self._is_running = True
                connection.is_history_navigation = request.rerun_script.is_history_navigation
                connection.is_news = self._news_began is not None
                self._browser.update(request.rerun_script)
                await inbox.put({"type": "websocket.receive", "bytes": request.SerializeToString()})

        async def answer(event: Message) -> None:
            if event.get("bytes") and self._browser.note(ForwardMsg.FromString(event["bytes"])):
                self._end_run()
            await send(event)

        tasks = [asyncio.create_task(read()), asyncio.create_task(hand_over())]
        try:
            await app(scope, inbox.get, answer)
        finally:
            for task in tasks:
                task.cancel()

    def _end_run(self) -> None:
        """Lets the next request through. After a run for news, it sets how long further news must wait."""
        if self._news_began is not None:
            now = time.monotonic()
            busy = now - self._news_began - self._connection.idle_seconds
            self._next_news = now + min(_NEWS_PAUSE * busy, _LONGEST_PAUSE)
        self._connection.idle_seconds = 0.0
        self._is_running, self._news_began = False, None
        self._changed.set()

    async def _enqueue(self, request: BackMsg) -> None:
        """Adds a request to the queue, and waits first if the queue is full."""
        state = request.rerun_script
        if state.is_auto_rerun:
            if self._waiting:
                return  # A timer's tick is needless if any run is still to come.
            # It can carry a press that is about to be sent again.
            state.ClearField("widget_states")
        # Until the browser hears that a page has opened, its messages name the one before, and would lead back there.
        self._first_page = self._first_page or state.page_script_hash
        names_open_page = state.page_script_hash == (self._browser.last.page_script_hash or self._first_page)
        # A timer or a part of the page, such as the canvas, never asks for another page, however late its message is.
        is_from_part = state.is_auto_rerun or bool(state.fragment_id)
        stays = is_from_part or (names_open_page and not state.is_history_navigation)
        await self._room.acquire()
        self._waiting.append(_Waiting(request, stays))
        self._connection.is_wanted |= not state.is_auto_rerun
        self._connection.wake()

    def _take_waiting(self) -> BackMsg | None:
        """Removes and returns the oldest request. Returns None if it is the tick of a timer that has left the page."""
        message, stays = self._waiting.popleft()
        self._room.release()
        self._connection.is_wanted = any(not other.message.rerun_script.is_auto_rerun for other in self._waiting)
        state = message.rerun_script
        if state.is_auto_rerun and state.fragment_id and not self._browser.has_fragment(state.fragment_id):
            return None
        if stays:
            state.page_script_hash = self._browser.last.page_script_hash or state.page_script_hash
        return message

    async def _next_request(self) -> BackMsg:
        """Waits until no run is under way, and returns the browser's next request, or else one for a job's news."""
        while True:
            self._changed.clear()
            delay = None
            while not self._is_running and self._waiting:
                if message := self._take_waiting():
                    return message
            if not self._is_running and self._connection.is_stale:
                delay = self._next_news - time.monotonic()
                if delay <= 0 or self._connection.has_urgent_news:
                    self._news_began = time.monotonic()
                    self._connection.watched.clear()
                    return BackMsg(rerun_script=self._browser.last)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(delay):
                    await self._changed.wait()


def _request_in(event: Message) -> BackMsg | None:
    """Returns the event's request for a run, or None. Other messages, damaged ones too, go to Streamlit at once."""
    with contextlib.suppress(DecodeError):
        if (message := BackMsg.FromString(event.get("bytes") or b"")).HasField("rerun_script"):
            return message
    return None


class _Element(NamedTuple):
    fragment: str
    widget: str


class _BrowserState:
    """What a browser shows, as far as the server's messages tell. It brings requests that have waited up to date."""

    def __init__(self) -> None:
        self.last = ClientState()
        """The page, its link and the browser's settings."""
        self._elements: set[_Element] = set()
        self._gone: deque[str] = deque(maxlen=500)
        self._cached: dict[str, _Element] = {}
        """The large messages that the browser is sure to keep, by their hashes."""
        self._drawn: set[_Element] = set()
        self._used: set[str] = set()
        self._values: dict[str, bytes] = {}
        """What each widget held in the browser's last message."""

    def note(self, message: ForwardMsg) -> bool:
        """Records a message from the server to the browser, and returns whether it ends a run."""
        kind = message.WhichOneof("type")
        if kind == "delta":
            content = message.delta.new_element
            widget = getattr(getattr(content, content.WhichOneof("type") or "empty"), "id", "")
            self._drawn.add(element := _Element(message.delta.fragment_id, widget))
            if message.metadata.cacheable:
                self._cached[message.hash] = element
                self._used.add(message.hash)
        elif message.ref_hash in self._cached:
            self._drawn.add(self._cached[message.ref_hash])
            self._used.add(message.ref_hash)
        elif kind == "navigation":
            self.last.page_script_hash = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self.last.query_string = message.page_info_changed.query_string
        elif kind == "stop_auto_rerun":
            self._elements = {e for e in self._elements if e.fragment not in message.stop_auto_rerun.fragment_ids}
        elif kind == "script_finished":
            return self._finish(message.script_finished)
        return False

    def _finish(self, status: int) -> bool:
        """Records what the finished run left on the page. Returns False if it only stopped to start again."""
        used, drawn, self._used, self._drawn = self._used, self._drawn, set(), set()
        if status == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            return False
        is_part = status == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
        before = self._elements
        if is_part:
            self._elements = before | drawn
        else:
            self._elements = drawn
        self._gone.extend(element.widget for element in before - self._elements if element.widget)
        self._cached = {name: e for name, e in self._cached.items() if name in used or (is_part and not e.fragment)}
        return True

    def has_fragment(self, name: str) -> bool:
        return any(element.fragment == name for element in self._elements)

    def _changed_widgets(self, request: ClientState) -> list[str]:
        """The widgets that the user has changed since the last message. A button or a menu is first named when used."""
        changed = []
        for widget in request.widget_states.widgets:
            if widget.id in self._values:
                is_changed = widget.SerializeToString() != self._values[widget.id]
            else:
                is_changed = widget.bool_value
            if is_changed or "trigger" in (widget.WhichOneof("value") or ""):
                changed.append(widget.id)
        return changed

    def _stays_within_fragment(self, request: ClientState) -> bool:
        """Whether the request's fragment is still on the page, and holds every widget that the request changes.

        A busy browser sends a step of the canvas and a click beside it as one message, which names only the canvas.
        """
        own = [element.widget for element in self._elements if element.fragment == request.fragment_id]
        # The id of a component's event contains that of the component.
        return bool(own) and all(any(name and name in id_ for name in own) for id_ in self._changed_widgets(request))

    def update(self, request: ClientState) -> None:
        """Rids a request, in place, of what has left the page while it waited.

        Streamlit would never answer for a fragment that is gone, would call the callback of a widget that is gone, and
        would refer to a large message that the browser no longer has.
        """
        if request.fragment_id and not self._stays_within_fragment(request):
            request.ClearField("fragment_id")
        if request.HasField("widget_states"):
            self._values = {widget.id: widget.SerializeToString() for widget in request.widget_states.widgets}
        gone, states = set(self._gone) - {element.widget for element in self._elements}, request.widget_states.widgets
        for position in reversed(range(len(states))):
            if states[position].id in gone:
                del states[position]
        request.cached_message_hashes[:] = self._cached
        if self.last.page_script_hash == request.page_script_hash != "" and not request.is_history_navigation:
            request.query_string = self.last.query_string
        self.last.query_string = request.query_string
        self.last.context_info.CopyFrom(request.context_info)
