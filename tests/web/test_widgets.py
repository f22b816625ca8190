"""Changes that cross the server's own on the way."""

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


def run(state, model, shown, signed=None):
    """One message from a browser that shows this value."""
    state["text"], state["receipt"] = shown, {"signed": signed}
    widgets.take_changes()
    widgets.bound_to("text", model[-1], model.append)


def test_the_old_value_is_no_change_until_the_browser_has_signed_for_the_new_one(state):
    model = ["old"]
    run(state, model, "old")
    model.append("example")
    for _ in range(3):
        run(state, model, "old")
        assert state["text"] == "example"
    assert model == ["old", "example"]
    run(state, model, "example", signed=(number := state["replacements"]))
    run(state, model, "old", signed=number)
    assert model == ["old", "example", "old"]


def test_a_receipt_that_comes_before_the_widget_has_caught_up_undoes_nothing(state):
    model = ["old"]
    run(state, model, "old")
    model.append("example")
    run(state, model, "old")
    early = state["replacements"]
    for _ in range(2):
        run(state, model, "old", signed=early)
    assert (model, state["text"]) == (["old", "example"], "example")
    assert state["replacements"] > early


def test_a_change_that_crosses_a_replacement_wins(state):
    model = ["old"]
    run(state, model, "old")
    model.append("example")
    run(state, model, "old")
    first = state["replacements"]
    run(state, model, "typed")
    run(state, model, "example", signed=first)
    assert (model[-1], state["text"]) == ("typed", "typed")


def test_a_value_that_the_browser_shows_only_in_passing_is_no_change(state):
    model = ["first"]
    run(state, model, "first")
    for value in ("second", "third"):
        model.append(value)
        run(state, model, "first")
    run(state, model, "second")
    assert model == ["first", "second", "third"]


def test_redraws_that_follow_a_replacement_do_not_put_off_its_receipt(state):
    model = ["old"]
    run(state, model, "old")
    model.append("example")
    run(state, model, "old")
    first = state["replacements"]
    run(state, model, "example")
    run(state, model, "example", signed=first)
    run(state, model, "old", signed=first)
    assert model == ["old", "example", "old"]
