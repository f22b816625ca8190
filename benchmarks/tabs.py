"""A simulated browser tab, which speaks Streamlit's wire format over a WebSocket.

Thirty real browsers would measure the test machine and not the server.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import time
from collections.abc import Callable
from statistics import median, quantiles
from typing import Any
from urllib.parse import parse_qs, urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

PATIENCE = 180


class Tab:
    def __init__(self, address: str, page: str = "", **parameters: object) -> None:
        self._address, self._page = address.replace("http", "ws", 1) + "/_stcore/stream", page
        self._link, self._cookie = urlencode(parameters), ""
        self._changed = asyncio.Event()

    async def open(self) -> Tab:
        """Connects, and waits for the first run. A second time it is a reload: only the link and the cookie remain."""
        self._elements: dict[tuple[int, ...], ForwardMsg] = {}
        self._large: dict[str, ForwardMsg] = {}
        self._states: dict[str, WidgetState] = {}
        self._timers: set[str] = set()
        self._page_hash, self.runs = "", 0
        self._socket = await connect(
            self._address, max_size=None, ping_interval=None, proxy=None, additional_headers={"Cookie": self._cookie}
        )
        assert self._socket.response
        self._cookie = self._socket.response.headers["set-cookie"].split(";")[0]
        self._tasks = [asyncio.create_task(self._read()), asyncio.create_task(self._tick())]
        await self._send()
        await self.until(lambda: self.runs)
        return self

    def drop(self) -> None:
        """Cuts the connection without closing it properly, as a lost network does."""
        for task in self._tasks:
            task.cancel()
        self._socket.transport.abort()

    async def until(self, condition: Callable[[], object]) -> None:
        """Waits until the condition holds after some run. Raises a TimeoutError if that takes too long."""
        async with asyncio.timeout(PATIENCE):
            while not condition():
                self._changed.clear()
                if self._tasks[0].done():
                    raise self._tasks[0].exception() or ConnectionError("the server closed the connection")
                await self._changed.wait()

    @property
    def text(self) -> str:
        """The bodies of all HTML elements on the page, joined."""
        return "".join(message.delta.new_element.html.body for message in self._elements.values())

    @property
    def link(self) -> dict[str, list[str]]:
        return parse_qs(self._link)

    def data(self, key: str) -> dict[str, Any]:
        """Returns the data of the component with this key, which is empty if it is not drawn."""
        message = self._find("bidi_component", lambda component: component.id.endswith(f"-{key}"))
        if message is None:
            return {}
        component = message.delta.new_element.bidi_component
        return json.loads(component.json or component.mixed.json)

    def has_button(self, start: str) -> bool:
        return self._find("button", lambda button: button.label.startswith(start)) is not None

    async def press(self, start: str) -> None:
        """Presses the button whose label begins with `start`."""
        message = self._find("button", lambda button: button.label.startswith(start))
        assert message, start
        await self._send(press=message.delta.new_element.button.id)

    async def visit(self, page: str) -> None:
        self._page, self._page_hash, runs = page, "", self.runs
        await self._send()
        await self.until(lambda: self.runs > runs)

    async def type_problem(self, text: str) -> None:
        message = self._find("text_area", lambda box: box.label == "Problem")
        assert message
        name = message.delta.new_element.text_area.id
        self._states[name] = WidgetState(id=name, string_value=text)
        await self._send()

    async def look(self, **changes: object) -> None:
        """Changes the canvas's view, and waits for the server's answer."""
        shown = self.data("canvas")
        await self._report(
            "canvas", view={**shown["view"], **changes, "revision": shown["revision"], "at": time.time()}
        )
        await self.until(lambda: changes.items() <= self.data("canvas")["view"].items())

    def _find(self, kind: str, matches: Callable[[Any], bool]) -> ForwardMsg | None:
        """Returns the message that drew the first element of this kind that matches, or None."""
        drawn = (message for message in self._elements.values() if message.delta.new_element.HasField(kind))  # type: ignore[arg-type]
        return next((message for message in drawn if matches(getattr(message.delta.new_element, kind))), None)

    async def _report(self, key: str, **state: object) -> None:
        """Sends a new state of the component with this key, as its script in a browser would."""
        message = self._find("bidi_component", lambda component: component.id.endswith(f"-{key}"))
        assert message
        name = message.delta.new_element.bidi_component.id
        self._states[name] = WidgetState(id=name, json_value=json.dumps(state))
        await self._send(fragment=message.delta.fragment_id)

    async def _send(self, press: str = "", fragment: str = "", is_tick: bool = False) -> None:
        """Asks for a run of the page or of one fragment, with all widgets' values and perhaps a button's press."""
        message = BackMsg()
        request = message.rerun_script
        request.page_name, request.page_script_hash, request.query_string = self._page, self._page_hash, self._link
        request.fragment_id, request.is_auto_rerun = fragment, is_tick
        request.widget_states.widgets.extend(self._states.values())
        if press:
            request.widget_states.widgets.add(id=press, trigger_value=True)
        await self._socket.send(message.SerializeToString())

    async def _tick(self) -> None:
        """Asks every second for a run of each fragment that has a timer."""
        with contextlib.suppress(ConnectionClosed):
            while True:
                await asyncio.sleep(1)
                for fragment in list(self._timers):
                    await self._send(fragment=fragment, is_tick=True)

    async def _read(self) -> None:
        """Reads the server's messages, and updates the page's elements whenever a run ends."""
        drawn: dict[tuple[int, ...], ForwardMsg] = {}
        timers: set[str] = set()
        try:
            async for frame in self._socket:
                assert isinstance(frame, bytes)
                message = ForwardMsg.FromString(frame)
                path = tuple(message.metadata.delta_path)
                if message.metadata.cacheable:
                    self._large[message.hash] = message
                if message.ref_hash:
                    message = self._large[message.ref_hash]
                kind = message.WhichOneof("type")
                if message.delta.new_element.HasField("exception"):
                    raise RuntimeError(message.delta.new_element.exception.message)
                if kind == "delta":
                    drawn[path] = message
                elif kind == "navigation":
                    self._page_hash = message.navigation.page_script_hash
                elif kind == "page_info_changed":
                    self._link = message.page_info_changed.query_string
                elif kind == "auto_rerun":
                    timers.add(message.auto_rerun.fragment_id)
                elif kind == "script_finished":
                    if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                        self._elements, self._timers, self.runs = drawn, timers, self.runs + 1
                    elif message.script_finished == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY:
                        self._elements |= drawn
                    drawn, timers = {}, set()
                    self._changed.set()
        finally:
            self._changed.set()


def spread(seconds: list[float]) -> tuple[str, ...]:
    """Returns cells for the count, and for the median, the 95th percentile and the slowest in milliseconds."""
    high = max(seconds, default=0)
    if len(seconds) > 1:
        high = quantiles(seconds, n=20, method="inclusive")[-1]
    return str(len(seconds)), *(f"{1000 * t:.0f}" for t in (median(seconds or [0]), high, max(seconds, default=0)))
