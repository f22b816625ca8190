"""One whole exercise by hand, with a mistake in each task, by mouse, touch and keyboard."""

from axe import audit
from playwright.sync_api import expect


def join(app, *nodes):
    for node in nodes:
        app.click_graph(node)


def type_marks(app, *marks):
    for mark in marks:
        app.search(mark)


def check(app, *words):
    app.press("Check")
    for part in words:
        expect(app.inspector).to_contain_text(part)


def go_on(app, title):
    app.press("Next task")
    expect(app.step).to_contain_text(title)
    app.settle()


def test_all_four_tasks_with_a_mistake_in_each(open_app):
    app = open_app("practice", seed=1, context={"has_touch": True})
    assert app.drawn_edges == 0 and "block" not in app.main.inner_text() + app.inspector.inner_text()
    join(app, "x", "x²", "1", "x")
    app.click_cell("y", "y²")
    type_marks(app, "1, x^2", "1, y^2", "x^2, y^2", "x, y")
    check(app, "6 right, 1 wrong, 1 missing", "1 · x = x, which is no term", "its product xy is a term")
    app.page.reload()
    expect(app.inspector).to_contain_text("6 right, 1 wrong, 1 missing")
    assert set(app.settle().parameters) == {"problem"}
    app.press("Take back {1, x}")
    for node in (0, 4):
        spot = app.canvas(f"e.graph.figure.marks[e.graph.figure.placeOf[{node}]]")
        app.page.locator(".graph").tap(position={"x": spot["x"], "y": spot["y"]})
    check(app, "G₀ has 7 edges")

    go_on(app, "Chords")
    expect(app.inspector).to_contain_text("x → y → y² → x² → x")
    assert app.canvas("e.graph.figure.look.differing.size") == 4
    join(app, "1", "x")
    check(app, "a cycle still lacks a chord")
    join(app, "1", "x")
    # From x, which was picked last, to y².
    for key in ("Enter", "ArrowUp", "ArrowUp", "Enter"):
        app.page.locator(".graph").press(key)
    check(app, "with 1 chord the graph is chordal", "Min-fill")
    app.parameter_is("chord", "x,y^2")
    expect(app.inspector).not_to_contain_text("Blocks")

    go_on(app, "Cliques")
    join(app, "x", "y", "y²")
    app.press("Add clique")
    type_marks(app, "x, x^2", "1, x^2, y^2", "1, x*y")
    check(app, "not a maximal one: y² is joined to all of it", "Missing {x, x², y²}")
    app.press("Take back {x, x²}")
    type_marks(app, "x, x^2, y^2")
    check(app, "4 maximal cliques", "at least 3. That is the floor")
    expect(app.inspector.get_by_role("cell", name="3, 3, 3, 2")).to_have_count(2)
    expect(app.inspector.get_by_role("cell", name="bound -12.9")).to_have_count(2)

    go_on(app, "Support extension")
    join(app, "x", "xy")
    check(app, "no edge of the given graph has that product", "Missing {y, xy}")
    join(app, "x", "xy", "y", "xy")
    check(app, "adds 1 edge")
    app.press("Hand out")
    assert "<b>{y, xy}</b>" in app.download("Solutions").read_text("utf-8")
    app.page.keyboard.press("Escape")

    app.press("Undo")
    app.parameter_is("chord", None)
    expect(app.page.locator(".stepper")).not_to_contain_text("Chords ✓")
    app.press("Another one")
    expect(app.box).to_have_value("# Exercise 2\ny^4 + z^4 + 3*y^3 - 2*z^3 + x^2 - y*z - x + 1")

    app.settle().reopen(app.link(problem="x^4 + y^4 - 3*x^3 + 2*y^3 + x*y + 1", chord="x,y^2", step=2, select="e:1:5"))
    app.press("Take this chord out")
    app.parameter_is("chord", None)
    app.press("Choose it as a chord")
    app.parameter_is("chord", "x,y^2")

    app.settle().reopen(app.link("learn", lesson=7, choice=2))
    type_marks(app, "x2, x3", "x1, x2")
    check(app, "1 right, 1 wrong, 2 missing")
    assert not audit(app)
