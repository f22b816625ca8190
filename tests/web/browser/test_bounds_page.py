"""The Bounds page announces its verdict, explains its terms, and shows nothing that is empty."""

import re
import time

from playwright.sync_api import expect

from explorer.formats.examples import examples


def test_the_verdict_is_announced_and_a_tab_stays_where_it_was_clicked(open_app):
    app = open_app("bounds", problem="x^4 - 2*x^2")
    page = app.page
    expect(page.get_by_role("status").filter(has_text="Globally optimal")).to_be_visible()
    expect(page.locator("th .tsp-term", has_text="standing")).to_have_attribute(
        "data-meaning", re.compile("^Proved is")
    )
    app.settle().shows("No gap is left")
    expect(page.locator(".explorer")).to_have_count(0)

    checks = page.get_by_role("tab", name="Checks")
    checks.evaluate("tab => tab.scrollIntoView({block: 'center'})")
    before = checks.bounding_box()["y"]
    app.tab("Checks")
    expect(page.locator("th .tsp-term", has_text="duality gap")).to_be_visible()
    app.parameter_is("tab", "checks")
    assert abs(checks.bounding_box()["y"] - before) < 2

    app.type_problem(examples()["motzkin"].text)
    expect(page.get_by_role("status").filter(has_text="no finite bound")).to_be_visible()
    expect(page.get_by_role("tab")).to_have_text(["Plot", "Solver"])


def test_a_conflict_is_shown_and_refine_mends_it_until_undo(open_app):
    app = open_app("bounds", problem=examples()["example-3-6"].text)
    app.shows("lost to missing edges: 0.00355")
    expect(app.inspector).to_contain_text("x₃ · x₁x₂ = -0.0280")
    app.page.keyboard.press("Escape")
    expect(app.inspector).to_contain_text("1 conflict")
    app.click_cell("x₁", "x₂x₃")
    expect(app.inspector.get_by_role("button", name="Join them: block 3 → 4")).to_be_visible()
    assert app.lit == {"x₁", "x₂x₃", "x₃", "x₁x₂"}

    app.press("Refine")
    app.parameter_is("max_k", "1")
    assert sorted(app.parameters["edit"]) == ["x1,x2*x3", "x3,x1*x2"]
    expect(app.page.locator(".st-key-verdict")).to_contain_text("Globally optimal")
    expect(app.main).not_to_contain_text("Stable, but not exact")
    expect(app.facts).to_contain_text("11 edges · largest clique 4")
    app.press("Previous step")
    expect(app.facts).to_contain_text("9 edges · largest clique 3")
    app.press("Undo")
    app.parameter_is("edit", None)
    app.shows("Why the bound is too low")


def test_the_open_tab_has_the_content_though_a_new_strip_is_painted_before_its_labels_come(open_app):
    def relay(socket):
        def deliver(message):
            socket.send(message)
            if b"control_tabs_" in message:
                time.sleep(0.2)

        socket.connect_to_server().on_message(deliver)

    app = open_app("bounds", context={}, problem="x^4 - 2*x^2")
    save = app.page.get_by_role("button", name="Save the proof")
    expect(save).to_be_visible()
    app.page.route_web_socket(re.compile("stream"), relay)
    app.open("bounds", problem=examples()["motzkin"].text).shows("no finite bound")
    expect(app.page.get_by_role("tab")).to_have_text(["Plot", "Solver"])
    app.type_problem("x^4 - 2*x^2")
    app.shows("Globally optimal")
    expect(app.settle().page.get_by_role("tab", selected=True)).to_have_text("Certificate")
    expect(save).to_be_visible()
