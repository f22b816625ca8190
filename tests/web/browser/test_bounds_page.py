"""The Bounds page announces its verdict, explains its terms, and shows nothing that is empty."""

from playwright.sync_api import expect

from explorer.formats.examples import examples


def test_the_verdict_is_announced_and_a_tab_stays_where_it_was_clicked(open_app):
    app = open_app("bounds", problem="x^4 - 2*x^2")
    page = app.page
    expect(page.get_by_role("status").filter(has_text="Globally optimal")).to_be_visible()
    app.settle().shows("standing: Proved is a theorem")
    expect(page.locator(".st-key-bounds_chart")).to_have_count(0)

    checks = page.get_by_role("tab", name="Checks")
    checks.evaluate("tab => tab.scrollIntoView({block: 'center'})")
    before = checks.bounding_box()["y"]
    app.tab("Checks")
    app.shows("duality gap: ")
    app.parameter_is("tab", "checks")
    assert abs(checks.bounding_box()["y"] - before) < 2

    app.type_problem(examples()["motzkin"].text)
    expect(page.get_by_role("status").filter(has_text="no finite bound")).to_be_visible()
    expect(page.get_by_role("tab")).to_have_text(["Plot", "Solver"])
