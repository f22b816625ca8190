import re

import pytest
from driver import expect

from explorer.figures.export.files import FORMATS
from explorer.formats.examples import FAMILIES, examples

ZERO = r"(0|-\de-(09|1\d))"
"""A bound is rounded down, so a numerical 0 is printed just below it."""


def test_an_edge_tells_its_chain_of_causes(open_app):
    app = open_app(step=4)
    app.page.locator(".legend .term", has_text="chord").hover()
    expect(app.page.locator(".bubble")).to_contain_text("like the diagonal of a square")
    app.click_cell("x", "xy")
    expect(app.inspector).to_contain_text("{x, xy} was added by support extension at k = 2")
    expect(app.inspector).to_contain_text("{y, x²} is a chord, added at k = 1 when 1 was eliminated")
    assert app.canvas("e.graph.figure.look.edges.size") == 3
    app.press("{1, y}")
    expect(app.inspector.locator(".title")).to_contain_text("{1, y} · product y · odd")
    app.click_graph("x³", "xy²")
    expect(app.inspector).to_contain_text("the square of the node x²y")


def test_a_missing_edge_says_when_it_arrives(open_app):
    app = open_app()
    expect(app.page.locator(".legend")).to_have_text("evenodd")
    app.press("Why equal?")
    app.shows("G₀ already joins all those")
    expect(app.step).to_have_text("G₀ = SE(G₀)")
    app.click_cell("x", "y")
    expect(app.inspector).to_contain_text("It never arrives")
    app.search("x, y*x")
    expect(app.inspector).to_contain_text("It arrives at SE(G₁)")
    app.inspector.get_by_role("button", name="SE(G₁)").click()
    expect(app.step).to_have_text("SE(G₁)")


def test_a_cause_in_another_graph_is_one_click_away(open_app):
    app = open_app(problem=examples()["rosenbrock-ball"].text, graph=1, step=1)
    app.search("1, x2")
    expect(app.inspector).to_contain_text("{1, x₂} of the moment graph is in G₀")
    app.inspector.get_by_role("button", name="{1, x₂}").last.click()
    expect(app.facts).to_contain_text("15 monomials")
    assert app.lit == {"1", "x₂"}


def test_nodes_terms_and_search_light_every_view(open_app):
    app = open_app(step=2)
    app.page.get_by_label("Light a term").select_option(label="−3x⁴y")
    expect(app.inspector).to_contain_text("{x², x²y}, {xy, x³}")
    assert app.lit == {"x²", "x²y", "xy", "x³"}
    app.search("z")
    expect(app.page.locator(".search")).to_have_attribute("aria-invalid", "true")
    app.click_graph("x³")
    expect(app.inspector).to_contain_text("sign type (1, 0)")
    assert app.canvas("e.matrix.shown.look === e.graph.figure.look")
    app.visit("Cliques")
    app.shows("2 of the 6 maximal cliques with x³")


def test_eliminations_and_matrix_orders(open_app):
    app = open_app(step=2)
    app.press("Eliminations")
    expect(app.inspector).to_contain_text("Elimination 1 of 10")
    app.page.keyboard.press("ArrowRight")
    expect(app.inspector).to_contain_text("Elimination 2 of 10")
    app.press("Next chord ▶▶")
    expect(app.inspector).to_contain_text("the chordless cycle 1 → y → x²y → x² → 1")
    app.page.get_by_label("Order of the matrix").select_option("sign")
    assert app.canvas("e.matrix.rows.slice(0, 3).map(node => e.scene.labels[node])") == ["1", "x²", "y²"]
    app.page.get_by_label("Order of the matrix").select_option("elimination")
    assert app.canvas("e.matrix.rows") == app.canvas("e.scene.data.eliminationOrders[0]")


def test_a_chord_of_ones_own_with_undo(open_app):
    app = open_app(problem=examples()["example-3-6"].text, step=2)
    app.search("x1, x2*x3")
    app.press("What if it were there? Add it")
    app.parameter_is("edit", "x1,x2*x3")
    # Its product has no second cell until k = 2 adds one, so the order that was edited gains nothing.
    app.shows("With the edge {x₁, x₂x₃} at k = 1: bound -0.003552, 3 blocks of up to 4")
    app.shows("Untouched: bound -0.003552")
    app.reopen()
    app.press("stable")
    expect(app.facts).to_contain_text(re.compile(rf"largest clique 4 · \w+ bound {ZERO}$"))
    app.press("Undo")
    expect(app.facts).to_contain_text(re.compile(r"largest clique 3 · \w+ bound -0.003552"))


def test_the_clique_tree_and_merging(open_app):
    app = open_app("cliques")
    node = app.page.locator(".textpoint text", has_text="4").first
    node.scroll_into_view_if_needed()
    node.click(force=True)
    app.shows("What if clique 4 were merged")
    app.press("Merge into a block of 4")
    app.shows("With the clique")
    app.shows("a block of size 4")


def test_the_basis_page(open_app):
    app = open_app("basis", problem="1 + x + x^8")
    app.shows("It enters at B₃")
    app.press(re.compile("^B₁"))
    app.shows("no bound")
    typed = app.page.get_by_role("textbox", name="Or type a basis", exact=True)
    expect(typed).to_have_value("1, x, x^4")
    typed.fill("x, x^2, x^4")
    app.press("Use this basis")
    app.shows("In use: 4 monomials")
    app.shows("0.34987")


def test_the_compare_page(open_app):
    app = open_app("compare", problem=FAMILIES["rosenbrock"].text(3, "ball"))
    expect(app.page.get_by_role("table", name="Methods").get_by_role("row")).to_have_count(10)
    expect(app.page.get_by_role("table", name="Methods")).not_to_contain_text("…")
    app.tab("Cost estimates")
    app.shows("Proposition 5.2")
    app.tab("Growth with n")
    expect(app.page.get_by_role("table", name="Growth")).to_contain_text("91")
    app.page.get_by_role("textbox", name="Sizes").fill("2:3")
    app.page.keyboard.press("Enter")
    app.parameter_is("sizes", "2:3")
    expect(app.page.get_by_role("table", name="Growth").get_by_role("rowheader")).to_have_text(["2", "3"])
    assert "\n3,dense," in app.settle().download("CSV").read_text("utf-8")
    app.tab("(d, k) grid")
    expect(app.page.locator(".st-key-grid")).to_contain_text("d = 3")
    expect(app.page.locator(".tsp-progress")).to_have_count(0)
    app.press(re.compile("^d = 3, k = 1"))
    expect(app.facts).to_contain_text("20 monomials")
    expect(app.step).to_have_text("G₁")


def test_presentation_mode(open_app):
    app = open_app()
    app.press("Present")
    expect(app.page.get_by_test_id("stSidebar")).to_be_hidden()
    app.settle().page.keyboard.press("PageDown")
    expect(app.step).to_have_text("G₁")
    app.page.get_by_role("button", name="Leave").focus()
    app.page.keyboard.press("Space")
    expect(app.step).to_have_text("SE(G₁)")
    app.page.keyboard.press("Shift+Space")
    expect(app.step).to_have_text("G₁")
    assert app.canvas("e.matrix.grid.margin > 0 && e.matrix.grid.stride === 1 && e.matrix.grid.font >= 18")
    assert app.main.evaluate("main => main.scrollHeight <= main.clientHeight")
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_test_id("stSidebar")).to_be_visible()


@pytest.mark.parametrize("path", ["", "cliques", "bounds", "basis", "compare", "learn", "practice"])
def test_pages_fit_a_phone(open_app, path):
    app = open_app(path, size=(390, 800), color_scheme="dark")
    assert app.main.evaluate("main => main.scrollWidth <= main.clientWidth")


def test_exports_and_the_offline_file(open_app, blank_app, tmp_path):
    app = open_app(step=2)
    expect(app.facts).to_contain_text("bound")
    assert app.download("PNG").read_bytes().startswith(b"\x89PNG")
    app.settle().press("Export")
    files = {name: app.download(format_.title).read_text() for name, format_ in FORMATS.items()}
    assert "G₁ · 10 monomials · 13 edges" in files["svg"]
    assert "-0.66501" in files["bounds-csv"]
    (tmp_path / "graph.html").write_text(files["html"])
    app = blank_app
    app.page.goto((tmp_path / "graph.html").as_uri())
    app.page.context.set_offline(True)
    app.page.keyboard.press("ArrowRight")
    expect(app.step).to_have_text("SE(G₁)")
    app.click_cell("x", "xy")
    expect(app.inspector).to_contain_text("support extension at k = 2")
