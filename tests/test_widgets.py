"""Changes that reach the server while a run is being interrupted."""

import pytest

from explorer.web import widgets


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

    key = widgets.bound_to("text", "old", change)["key"]
    state[key] = "typed"
    with pytest.raises(InterruptedError):
        widgets.take_changes()
    widgets.take_changes()
    widgets.take_changes()
    assert calls == ["typed", "typed"]
    assert widgets.bound_to("text", "typed", change)["key"] == key


def test_a_late_message_with_the_old_value_is_no_change(state):
    calls = []
    old = widgets.bound_to("text", "old", calls.append)["key"]
    new = widgets.bound_to("text", "example", calls.append)["key"]
    state[new] = "example"
    state[old] = "old"
    widgets.take_changes()
    assert not calls
