"""Changes that reach the server while a run is being interrupted."""

from types import SimpleNamespace

import pytest

from explorer.web.state import widgets


@pytest.fixture
def state(monkeypatch):
    monkeypatch.setattr(widgets.st, "session_state", {})
    return widgets.st.session_state


def test_an_interrupted_change_is_made_by_the_next_run_and_only_once(state):
    calls = []

    def change(value):
        calls.append(value)
        if len(calls) == 1:
            raise InterruptedError

    widgets.bound_to("text", "old", change)
    state["text"] = "typed"
    with pytest.raises(InterruptedError):
        widgets.take_changes()
    widgets.take_changes()
    widgets.take_changes()
    assert calls == ["typed", "typed"]


def test_a_late_message_with_the_old_value_is_no_change(state, monkeypatch):
    calls, clock = [], SimpleNamespace(monotonic=lambda: 100.0)
    monkeypatch.setattr(widgets, "time", clock)
    state["text"] = "old"
    widgets.bound_to("text", "example", calls.append)
    assert state["text"] == "example"
    state["text"] = "old"
    widgets.take_changes()
    assert not calls
    clock.monotonic = lambda: 110.0
    widgets.take_changes()
    assert calls == ["old"]
