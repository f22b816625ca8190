import re

from playwright.sync_api import expect

from explorer.formats.examples import examples

BOX = "minimize -(x-1)^2 - (y-2)^2 + x*y subject to 0 <= x <= 5; 0 <= y <= 3"


def test_from_no_bound_to_the_answer_and_back(open_app, cli):
    app = open_app("bounds", problem=BOX)
    app.shows("no finite bound")
    app.press("Close the gap")
    app.shows("The gap is closed")
    app.shows("Products of bounds (2 added)")
    link = app.page.get_by_role("link", name="Open in Graphs").last.get_attribute("href")
    assert cli("verify", BOX, app.download("Save the proof")).code == 0
    app.press("Use this relaxation")
    expect(app.box).to_have_value(re.compile(r">= 0\n$"))
    app.shows("Globally optimal")
    proof = app.settle().download("Save the proof")
    assert [cli("verify", text, proof).code for text in (BOX, app.box.input_value())] == [0, 0]
    app.press("Undo")
    expect(app.box).to_have_value(BOX)
    app.reopen(f"{app.address}/{link}")
    expect(app.facts).to_contain_text("bound -20")


def test_advice_is_a_button_with_undo(open_app):
    app = open_app("bounds", problem=examples()["opening"].text, max_k=1)
    app.press("Try sparse order k = 2")
    app.parameter_is("max_k", "2")
    app.shows("Globally optimal")
    app.press("Undo")
    app.parameter_is("max_k", "1")
    app.shows("Why the bound is too low")
    app.type_problem(examples()["camel"].text)
    app.shows("2 global minimizers found")
