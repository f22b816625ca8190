"""From a large block to its cause, and on to a repair."""

import re

from playwright.sync_api import expect

from explorer.formats.examples import FAMILIES


def test_from_rosenbrock_on_the_ball_to_blocks_of_4_and_the_bound_by_clicks(open_app):
    text = FAMILIES["rosenbrock"].text(100, "ball")
    app = open_app(problem=text)
    app.visit("Cliques")
    app.shows("Why does this block have size 101?")
    cause = app.page.get_by_role("button", name=re.compile("^constraint sum.*line 4"))
    expect(cause).to_be_in_viewport()
    cause.click()
    app.parameter_is("select", "s:2")
    expect(app.box).to_have_attribute("style", re.compile("linear-gradient"))
    app.press("Split into partial sums: 101 → 4")
    expect(app.box).to_have_value(re.compile(r"s\[i\] >= s\[i-1\] \+ x\[i\]\^2 for i in 2:n"))
    app.shows("Why does this block have size 4?")
    app.visit("Bounds")
    app.shows("97.456")
    app.press("Undo")
    expect(app.box).to_have_value(text)


def test_the_bound_without_a_cause_and_dropping_it(open_app):
    text = "minimize x^2 + y^2 + z^2 - 3\nsubject to\n  far: x + y + z >= 3"
    app = open_app("cliques", problem=text)
    app.press("Bound")
    expect(app.page.locator(".st-key-cause_list")).to_contain_text(re.compile(r"without it: 1\s*bound [-−]3"))
    app.press("Drop")
    expect(app.box).to_have_value(re.compile("# dropped: far: x"))
