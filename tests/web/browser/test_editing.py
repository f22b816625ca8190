"""The editor, and the problem as it was read."""

import re

from driver import expect

from explorer.formats.examples import examples

LONG = examples()["broyden-tridiagonal-20"].text.replace("n = 20", "n = 4")


def formulas(app, key):
    return " ".join(app.page.locator(f".st-key-{key} annotation").all_text_contents())


def test_a_typo_is_marked_in_place_while_the_last_good_problem_stays_dimmed(open_app):
    app = open_app("bounds", problem="x^2 - 2*x")
    app.shows("Globally optimal")
    app.type_problem("x^2 +\n  y^^2")
    app.shows("Line 2, column 5")
    app.shows("the last problem that could be shown")
    expect(app.box).to_have_value("x^2 +\n  y^^2")
    expect(app.box).to_have_attribute("data-marked", "")
    x, y, width, height, left, top = app.box.evaluate(
        "box => ['--mark-x', '--mark-y', '--mark-width', 'line-height', 'padding-left', 'padding-top']"
        ".map(name => parseFloat(getComputedStyle(box).getPropertyValue(name)))"
    )
    assert (round((x - left) / width), round((y - top) / height)) == (4, 1)
    assert "x^{2} - 2" in formulas(app, "problem_line")
    for kept in (app.page.locator(".st-key-heading"), app.page.get_by_text("Globally optimal")):
        expect(kept).to_have_css("pointer-events", "none")
    app.type_problem("x^2 + y^2 + xy")
    app.shows("xy is read as the product x·y")
    expect(app.page.locator(".tsp-stale, [data-marked]")).to_have_count(0)


def test_sums_stay_as_typed_and_the_editor_opens_wide_for_them(open_app):
    app = open_app(problem=LONG)
    assert r"\sum" in formulas(app, "problem_line")
    assert app.page.locator(".st-key-page_top").bounding_box()["height"] <= 50
    app.press("In full")
    app.page.get_by_text("Expanded").click()
    expect(app.page.locator(".st-key-whole_problem")).to_contain_text("x_{2}^{4}")
    assert r"\sum" not in formulas(app, "whole_problem")
    app.page.keyboard.press("Escape")
    app.box.click()
    assert app.box.bounding_box()["width"] > 800
    app.box.press("Control+Enter")
    assert app.box.bounding_box()["width"] < 340


def test_a_notice_offers_the_other_reading_and_a_script_its_options(open_app):
    app = open_app(problem="minimize p*q subject to 0 <= p, q <= 1", sparsity="both")
    app.page.locator(".st-key-notice_0").get_by_role("button").click()
    expect(app.box).to_have_value(re.compile("0 <= p <= 1"))
    expect(app.page.locator(".st-key-notice_0")).to_have_count(0)
    app.type_problem('@polyvar x[1:2]\nf = x[1]^4 + x[2]^4 - x[1]*x[2]\ntssos([f, 1 - x[1]^2], x, 3, TS="block")')
    app.press("Use the script's options")
    app.parameter_is("order", "3")
    assert app.parameters["extension"] == ["maximal"]
    assert "sparsity" not in app.parameters
    expect(app.page.get_by_role("button", name="Use the script's options")).to_have_count(0)


def test_a_spreadsheet_gets_its_byte_order_mark(open_app):
    app = open_app()
    app.press("Export")
    assert app.download(re.compile("Cliques.*CSV")).read_bytes().startswith(b"\xef\xbb\xbf")
