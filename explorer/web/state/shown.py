"""What a browser has, as far as the server's messages tell. A message that has waited its turn knows less."""

from collections import deque
from typing import NamedTuple

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class _Element(NamedTuple):
    fragment: str
    widget: str


class Shown:
    def __init__(self) -> None:
        self.last = ClientState()
        """The page, its link and the browser's settings."""
        self._elements: set[_Element] = set()
        self._gone: deque[str] = deque(maxlen=500)
        self._cached: dict[str, _Element] = {}
        """The large messages that the browser is sure to keep, by their hashes."""
        self._drawn: set[_Element] = set()
        self._used: set[str] = set()

    def note(self, message: ForwardMsg) -> bool:
        """Tells whether the message ends a run."""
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
        used, drawn, self._used, self._drawn = self._used, self._drawn, set(), set()
        if status == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            return False
        is_part = status == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
        before, self._elements = self._elements, self._elements | drawn if is_part else drawn
        self._gone.extend(element.widget for element in before - self._elements if element.widget)
        self._cached = {name: e for name, e in self._cached.items() if name in used or (is_part and not e.fragment)}
        return True

    def update(self, request: ClientState) -> None:
        """Rids a request of what is gone: a fragment, which Streamlit would never answer for; a widget, whose callback
        it would call; a large message, which it would refer to."""
        if all(element.fragment != request.fragment_id for element in self._elements):
            request.ClearField("fragment_id")
        gone, states = set(self._gone) - {element.widget for element in self._elements}, request.widget_states.widgets
        for position in reversed(range(len(states))):
            if states[position].id in gone:
                del states[position]
        request.cached_message_hashes[:] = self._cached
        if self.last.page_script_hash == request.page_script_hash != "" and not request.is_history_navigation:
            request.query_string = self.last.query_string
        self.last.query_string = request.query_string
        self.last.context_info.CopyFrom(request.context_info)
