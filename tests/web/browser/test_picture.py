"""The picture as it is on the screen: measured from what the browser is told to write and from its pixels."""

from itertools import combinations

import pytest
from driver import expect

from explorer.formats.examples import FAMILIES, examples

SEXTIC = "a^6 + b^6 + c^6 + d^6 + a*b*c^3 - 2*a^2*c*d + b*d - 3*a*c + d"
BALL = FAMILIES["broyden-tridiagonal"].text(16, "ball")
STAR = FAMILIES["f_n"].text(26)

# Paints once more, and notes every text with its size and its box in screen pixels.
WRITTEN = """(() => {
  const found = [], { prototype } = CanvasRenderingContext2D, { fillText } = prototype;
  prototype.fillText = function (text, x, y) {
    const scale = this.getTransform().a / devicePixelRatio, size = scale * parseFloat(this.font);
    if (this.canvas === e.graph.canvas) found.push({ text, size, x, y, width: scale * this.measureText(text).width });
    fillText.call(this, text, x, y);
  };
  e.graph.network.redraw();
  prototype.fillText = fillText;
  return found;
})()"""
SMALLEST_IN_PANEL = """Math.min(...[...e.root.querySelectorAll('.graph-panel *')]
  .filter(node => node.offsetWidth && node.textContent.trim())
  .map(node => parseFloat(getComputedStyle(node).fontSize)))"""
SOLID_RED = """(() => {
  const { width, height } = e.graph.canvas;
  const { data } = e.graph.canvas.getContext('2d').getImageData(0, 0, width, height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4)
    count += data[i] > 195 && data[i + 1] < 110 && data[i + 2] < 25 && data[i + 3] > 235;
  return count;
})()"""


def assert_legible(app, smallest):
    texts, pane = app.canvas(WRITTEN), app.page.locator(".graph").bounding_box()
    assert min(app.canvas(SMALLEST_IN_PANEL), *(text["size"] for text in texts)) >= smallest
    for a, b in combinations(texts, 2):
        assert (
            abs(a["x"] - b["x"]) >= (a["width"] + b["width"]) / 2 or abs(a["y"] - b["y"]) >= (a["size"] + b["size"]) / 2
        )
    assert all(t["x"] - t["width"] / 2 >= 0 and t["x"] + t["width"] / 2 <= pane["width"] for t in texts)
    return texts


def share_of_screen(app):
    pane = app.page.locator(".graph").bounding_box()
    return pane["width"] * (min(768, pane["y"] + pane["height"]) - pane["y"]) / (1366 * 768)


@pytest.mark.parametrize(("problem", "level"), [(SEXTIC, "monomials"), (BALL, "map")], ids=["35 nodes", "153 nodes"])
def test_the_whole_graph_is_large_legible_and_visibly_grows(open_app, problem, level):
    app = open_app(problem=problem, step=1)
    for smallest in (12, 18):
        assert share_of_screen(app) >= 0.3
        assert app.canvas("e.graph.figure.picture.level") == level
        labels = assert_legible(app, smallest)
        assert level == "map" or len(labels) == 35
        before = app.canvas("e.graph.figure.marks")
        app.page.keyboard.press("ArrowRight")
        expect(app.step).to_have_text("G₁")
        expect(app.facts).to_contain_text(f"{app.drawn_edges} edges")
        assert app.canvas("e.graph.figure.marks") == before
        grown = app.canvas(SOLID_RED)
        app.canvas("e.graph.grow(0)")
        assert grown > app.canvas(SOLID_RED) + 50
        if smallest == 12:
            app.page.keyboard.press("ArrowLeft")
            app.parameter_is("step", "1")
            app.press("Present")
            expect(app.page.locator(".explorer.present")).to_be_visible()
            app.settle().page.wait_for_timeout(500)


def test_the_pane_grows_with_the_window_and_fills_the_screen(open_app):
    app = open_app(problem=SEXTIC, context={"width": 1920, "height": 1080})
    usual = app.page.locator(".graph").bounding_box()
    assert usual["width"] * usual["height"] >= 0.35 * 1920 * 1080
    app.press("Full screen")
    app.page.wait_for_function(
        "([pane, old]) => pane.clientWidth > old + 200",
        arg=[app.page.locator(".graph").element_handle(), usual["width"]],
    )
    assert len(assert_legible(app, 12)) == 35


def test_a_disc_opens_the_link_restores_it_and_back_leads_out(open_app):
    app = open_app(problem=BALL, step=2)
    app.search("x3^2")
    expect(app.inspector).to_contain_text("Neighbours")
    assert app.canvas("[...e.graph.figure.lit].map(place => e.graph.figure.picture.labels[place])") == ["1"]
    app.click_graph("x₃²")
    expect(app.inspector).to_contain_text("17 monomials")
    expect(app.inspector).to_contain_text("136 even edges")
    app.press("Open disc")
    app.shows("Sign type of 1: 17 of 153 monomials")
    app.settle().click_graph("x₃²")
    app.parameter_is("select", "n:48")
    app.page.reload()
    app.shows("Sign type of 1: 17 of 153 monomials")
    assert app.settle().lit == {"x₃²"}
    assert len(assert_legible(app, 12)) == 17
    app.press("Back to the whole graph")
    app.shows("All 153 monomials, as 137 sign types")
    app.press("Monomials")
    app.parameter_is("level", "monomials")
    app.page.reload()
    expect(app.page.locator(".caption")).to_have_text("All 153 monomials")
    assert_legible(app, 12)


def test_a_link_of_the_map_leads_to_the_causes_of_its_edges(open_app):
    app = open_app(step=2, level="map")
    app.click_graph("x", "xy")
    expect(app.inspector).to_contain_text("The link between the sign types of x and xy")
    app.press("{xy, x³}")
    expect(app.inspector).to_contain_text("its product x⁴y is a term of the objective")


def test_repeated_shapes_show_their_count_and_open_by_the_page(open_app):
    app = open_app(problem=STAR)
    assert "x₁x₂ ×325" in [text["text"] for text in assert_legible(app, 12)]
    expect(app.facts).to_contain_text(f"{app.drawn_edges:,} edges")
    app.click_graph("x₁x₂")
    app.press("Open them")
    app.press("Next page")
    app.shows("page 2 of 5: 80 of 378 monomials")


def test_show_me_walks_the_products(open_app):
    app = open_app(problem=BALL, step=2)
    total = app.drawn_edges
    app.press("Show me")
    expect(app.inspector).to_contain_text("Product 1 of")
    first = app.drawn_edges
    app.page.keyboard.press("ArrowRight")
    expect(app.inspector).to_contain_text("Product 2 of")
    assert first < app.drawn_edges < total


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_a_step_is_animated_unless_the_user_prefers_not(open_app, motion):
    app = open_app(step=1, context={"reduced_motion": motion})
    assert app.canvas("(e.play(), e.graph.figure.progress < 1)") == (motion != "reduce")


def test_graph_strip_matrix_and_table_share_one_selection(open_app):
    app = open_app("cliques", problem=examples()["opening"].text)
    assert share_of_screen(app) >= 0.3
    assert app.canvas("e.graph.figure.hulls.length") == 6
    app.press("Clique 4: a block of size 3")
    expect(app.page.locator(".rows [aria-pressed=true]")).to_contain_text("y, x², x²y")
    assert app.lit == {"y", "x²", "x²y"}
    assert app.canvas("e.matrix.shown.look === e.graph.figure.look")
    app.shows("The block of clique 4")
    app.click_clique(6)
    expect(app.page.locator(".strip [aria-pressed=true]")).to_have_text("2")
    app.parameter_is("clique", "6")


def test_the_offline_file_opens_parts_of_a_large_graph(open_app, cli, tmp_path):
    app = open_app()
    cli("export", BALL, "--format", "html", "--step", 2, "--output", tmp_path / "graph.html")
    app.page.goto((tmp_path / "graph.html").as_uri())
    assert share_of_screen(app) >= 0.3
    app.press("Sign types")
    app.click_graph("1")
    app.press("Open disc")
    assert len(assert_legible(app, 12)) == 17
    app.search("x1, x2^2")
    expect(app.page.locator(".caption")).to_contain_text("All 153 monomials")
