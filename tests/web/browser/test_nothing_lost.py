"""Clicks faster than the server answers, and connections that drop."""

import random
import re

import psutil
from driver import expect
from waiting import eventually, has_ended

from explorer.formats.examples import FAMILIES, examples
from explorer.web.views.lesson_script import lessons

SLOW = FAMILIES["broyden-tridiagonal"].text(101, "ball")
# The page's messages wait until they are let go, and then arrive together.
HOLD = """() => {
  const send = WebSocket.prototype.send, held = (window.held = []);
  WebSocket.prototype.send = function (data) { held.push([this, data.slice()]); };
  window.letGo = () => {
    WebSocket.prototype.send = send;
    for (const [socket, data] of held) socket.send(data);
  };
}"""
PRESSES_HELD = "held.filter(([, data]) => /-(next|back)/.test(new TextDecoder().decode(data))).length"


def test_every_press_of_a_burst_counts(open_app):
    app, rng, place = open_app("learn", lesson=lessons()[4].number), random.Random(0), 4
    for _ in range(3):
        app.page.evaluate(HOLD)
        for _ in range(12):
            turn = rng.choice([turn for turn in (-1, 1) if 1 <= place + turn <= 9])
            sent = app.page.evaluate(PRESSES_HELD)
            app.page.locator(".st-key-next button" if turn > 0 else ".st-key-back button").last.dispatch_event("click")
            # Streamlit's page merges clicks that come within one turn of its event loop, as a person's cannot.
            # It also sends receipts and ticks, so only a message that names the button shows that the turn is over.
            app.page.wait_for_function(f"sent => {PRESSES_HELD} > sent", arg=sent)
            place += turn
        app.page.evaluate("letGo()")
        # Only when this last press has had its turn have all before it.
        app.press("Present")
        app.press("Leave")
        expect(app.page.get_by_role("button", name="Present")).to_be_visible()
        assert app.settle().parameters["lesson"] == [str(lessons()[place].number)]


def test_changes_to_different_controls_all_count_and_none_is_undone(open_app):
    app = open_app("bounds", basis="standard")
    app.page.evaluate(HOLD)
    app.choose("Examples", "Motzkin on a disc")
    app.choose("Extension", "maximal")
    app.choose("Max k", "2")
    app.press("Present")
    app.page.evaluate("letGo()")
    app.press("Leave")
    expect(app.box).to_have_value(examples()["motzkin-disc"].text)
    app.parameter_is("present", None)
    wanted = {"problem": [examples()["motzkin-disc"].text], "extension": ["maximal"], "max_k": ["2"]}
    assert app.settle().parameters == wanted
    app.choose("Basis", "standard")
    app.parameter_is("basis", "standard")


def test_a_file_survives_the_clicks_that_follow_it(open_app):
    app = open_app()
    app.press("Open a file")
    picker, present = app.page.locator("input[type=file]"), app.page.locator(".st-key-present button").last
    picker.wait_for(state="attached")
    # The request for the upload's address then arrives together with the first click.
    app.settle().page.evaluate(HOLD)
    picker.set_input_files({"name": "p.txt", "mimeType": "text/plain", "buffer": b"x^4 - 7*x"})
    app.page.wait_for_function("held.length > 0")
    present.dispatch_event("click")
    app.page.wait_for_function("held.length > 1")
    app.page.evaluate("letGo()")
    for _ in range(19):
        present.dispatch_event("click")
    expect(app.box).to_have_value("x^4 - 7*x")


def test_a_long_solve_is_ones_own_and_goes_on_through_a_dropped_connection_and_a_reload_until_cancel(open_app, server):
    app, stranger = open_app("bounds", problem=SLOW, max_k=1), open_app("learn")
    assert stranger.end_session()
    app.page.evaluate(
        "() => { const send = WebSocket.prototype.send;"
        "WebSocket.prototype.send = function (data) { window.socket = this; send.call(this, data); }; }"
    )
    app.press(re.compile(r"^Solve \(about"))
    app.shows("SCS, moment form")
    workers = psutil.Process(server.process.pid).children()
    with app.page.expect_websocket():
        app.page.evaluate("socket.close()")
    app.page.reload()
    # Streamlit logs this if the progress bar's timer fires while the line is down.
    app.faults[:] = [fault for fault in app.faults if "when disconnected from server" not in fault]
    app.shows("SCS, moment form")
    assert all(worker.is_running() for worker in workers)
    stranger.start_session("bounds").shows("Globally optimal")
    assert "x[i]" not in stranger.page.content()
    assert stranger.end_session()
    stranger.start_session("bounds", problem=SLOW, max_k=1).shows("Solve (about")
    app.press("Cancel")
    app.shows("Cancelled")
    eventually(lambda: any(map(has_ended, workers)))
    app.type_problem("x^2 - 2*x")
    app.shows("Globally optimal")


def test_every_step_counts_while_a_job_keeps_redrawing_the_page(open_app):
    app, rng = open_app(), random.Random(0)
    for shift in range(3):
        app.type_problem(f"x^6 + y^6 - 3*x^4*y + 2*y + {70 + shift}")
        app.parameter_is("problem", f"x^6 + y^6 - 3*x^4*y + 2*y + {70 + shift}")
        for _ in range(10):
            app.page.keyboard.press(rng.choice(["ArrowLeft", "ArrowRight"]))
            app.page.wait_for_timeout(rng.choice([0, 60, 130]))
    app.press("G₂")
    app.parameter_is("step", "4")
    expect(app.facts).to_contain_text("bound 70.47")
