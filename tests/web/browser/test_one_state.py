"""What was chosen is what is shown, linked and exported: the paths on which only a browser can show that."""

import json
import re
import socket

import psutil
from driver import expect, running_server
from waiting import eventually, has_ended
from walk import Walk

from explorer.formats.examples import FAMILIES, examples
from explorer.web.views.lesson_script import lessons, place_of

EXAMPLE_3_6 = examples()["example-3-6"].text
DISC = "minimize x^4 + y^4 - x*y subject to x^2 + y^2 <= 1"


def test_a_short_random_walk(open_app):
    Walk(open_app(), seed=0).run(10)


def test_a_mended_typo_leaves_everything_as_it_was_and_a_reload_keeps_the_draft_and_undo(open_app):
    app = open_app(problem="x^2")
    app.page.wait_for_function("sessionStorage.length")
    app.open(problem=DISC, edit="x,y^2", graph=1, step=2, select="e:0:1")
    before = app.parameters
    app.type_problem(DISC + " +")
    expect(app.page.locator(".explorer")).to_have_css("pointer-events", "none")
    app.page.reload()
    expect(app.box).to_have_value(DISC + " +")
    app.shows("the last problem that could be shown")
    app.type_problem(DISC)
    expect(app.main.locator("[inert]")).to_have_count(0)
    assert app.settle().parameters == before
    app.press("Undo")
    expect(app.box).to_have_value("x^2")


def test_what_compare_opens_stays_and_only_methods_with_a_page_are_links(open_app):
    app = open_app("compare", problem=EXAMPLE_3_6, k=2)
    methods = app.page.get_by_role("table", name="Methods")
    expect(methods.get_by_role("row", name="Block TSSOS")).to_contain_text("Newton, 6")
    expect(methods.get_by_role("row", name="Correlative")).to_contain_text("standard, 9")
    expect(methods.get_by_role("button", name="DSOS")).to_have_count(0)
    expect(app.page.get_by_label("Sparse order k", exact=True)).to_have_value("2")
    app.press("Block TSSOS")
    expect(app.facts).to_contain_text("largest clique 6")
    app.visit("Bounds")
    app.shows("Globally optimal")
    expect(app.page.get_by_role("combobox", name="Extension")).to_have_value("maximal")
    assert (app.parameters["extension"], app.parameters["k"]) == (["maximal"], ["2"])
    app.choose("Order d", "1")
    app.shows("is too low")
    expect(app.page.get_by_text("Globally optimal")).to_have_css("pointer-events", "none")
    for _ in range(2):
        app.page.go_back()
        app.settle()
    expect(app.facts).to_contain_text("largest clique 6")


def test_a_link_opens_on_a_cold_server_and_a_long_problem_outlives_it_though_no_process_does(open_app):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    text = "x^2 - 14*x # " + " ".join(str(hash((i, 0.5))) for i in range(1200))
    with running_server(port=port) as first:
        assert first.address.startswith("http://127.0.0.1:")
        app = open_app(
            "cliques", first.address, problem=examples()["opening"].text, extension="maximal", step=2, clique=2
        )
        app.shows("The block of clique 2")
        assert app.lit == {"x", "xy", "x³", "xy²"}
        app.type_problem(text)
        app.parameter_is("omitted", "1")
        app.settle()
        workers = psutil.Process(first.process.pid).children()
        first.process.kill()
    assert workers
    eventually(lambda: all(map(has_ended, workers)))
    with running_server(port=port):
        app.page.wait_for_selector("[data-test-connection-state=CONNECTED]")
        app.settle().visit("Bounds")
        app.shows("-49")
        expect(app.box).to_have_value(text)
        app.press("Undo")
        expect(app.box).to_have_value(examples()["opening"].text)
        app.page.goto("about:blank")
    # The browser logs each attempt to reach the server while it is down.
    app.faults[:] = [fault for fault in app.faults if not re.search("ERR_CONNECTION|WebSocket|Client Error", fault)]


def test_a_lesson_links_its_switch_and_not_the_users_problem_and_the_keys_work_after_a_click(open_app):
    app = open_app("learn", lesson=9, problem="x^4 - x")
    app.page.get_by_role("radio", name="Maximal extension").click()
    app.parameter_is("choice", "2")
    assert app.parameters == {"lesson": ["9"], "choice": ["2"]}
    app.settle().page.keyboard.press("ArrowRight")
    app.parameter_is("lesson", str(lessons()[place_of(9) + 1].number))
    app.page.get_by_text(f"{place_of(4) + 1}. The terms say").click()
    app.parameter_is("lesson", "4")
    app.settle().page.keyboard.press("PageUp")
    app.parameter_is("lesson", str(lessons()[place_of(4) - 1].number))
    app.settle().reopen(app.link("learn", lesson=9, choice=2))
    expect(app.page.get_by_role("radio", name="Maximal extension")).to_be_checked()
    app.press("Open this example")
    app.parameter_is("extension", "maximal")
    app.press("Undo")
    expect(app.box).to_have_value("x^4 - x")


def test_a_figure_is_exported_as_it_is_on_the_screen(open_app, tmp_path):
    app = open_app(problem=FAMILIES["broyden-banded"].text(5), basis="standard", max_k=1)
    level = app.canvas("e.graph.figure.picture.level")
    app.page.get_by_label("Order of the matrix").select_option("elimination")
    app.page.get_by_label("Tint sign types").check()
    app.parameter_is("tint", "1")
    app.press(re.compile("^Export"))
    expect(app.page.get_by_role("button", name="Interactive HTML")).to_be_visible()
    app.page.keyboard.press("ArrowRight")
    app.parameter_is("step", "2")
    html = app.settle().download("Interactive HTML").read_text()
    view = json.loads(re.search(r'id="included"[^>]*>(.*?)</script>', html, re.DOTALL)[1])["view"]
    untouched = {"select": "", "focus": "", "dragged": ""}
    assert view == {**untouched, "step": 2, "level": level, "sorting": "elimination", "isTinted": True}


def test_a_new_time_limit_leaves_the_solve_and_its_cancel_in_sight(open_app):
    app = open_app("bounds", problem=FAMILIES["broyden-tridiagonal"].text(102, "ball"), max_k=1, tab="solver")
    app.press(re.compile(r"^Solve\b.*\(about"))
    app.shows("Solving")
    limit = app.page.get_by_label("Time limit, seconds", exact=True)
    limit.fill("300")
    limit.press("Enter")
    app.parameter_is("time_limit", "300")
    app.press("Cancel")
    app.shows("Cancelled")
