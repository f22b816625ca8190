"""The picture as it is on the screen: measured from what the browser is told to write and from its pixels."""

import re
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import pytest
from driver import expect

from explorer.formats.examples import FAMILIES, examples

SEXTIC = "a^6 + b^6 + c^6 + d^6 + a*b*c^3 - 2*a^2*c*d + b*d - 3*a*c + d"
BANDED = FAMILIES["broyden-banded"].text(7)
BALL = FAMILIES["broyden-tridiagonal"].text(16, "ball")
MODEL = "minimize a*b + b*c^3 + d^2*e\nsubject to\nring: c^2 + d^2 + a <= 1\ne^2 <= 1"
STAR = "sum(x[i]^4 for i in 1:26) + x[1] + 1"

# Paints once more, and notes every text with its size and its box in screen pixels.
WRITTEN = """(() => {
  const found = [], { prototype } = CanvasRenderingContext2D, { fillText } = prototype;
  prototype.fillText = function (text, x, y) {
    const scale = this.getTransform().a / devicePixelRatio, size = scale * parseFloat(this.font.replace('bold', ''));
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


@pytest.mark.parametrize(("problem", "level"), [(SEXTIC, "monomials"), (BANDED, "map")], ids=["35 nodes", "120 nodes"])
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
            app.parameter_is("step", None)
            app.press("Present")
            expect(app.page.locator(".explorer.present")).to_be_visible()
            app.settle().page.wait_for_timeout(500)


def test_the_pane_grows_with_the_window_and_fills_the_screen(open_app):
    app = open_app(problem=SEXTIC, size=(1920, 1080))
    usual = app.page.locator(".graph").bounding_box()
    assert usual["width"] * usual["height"] >= 0.35 * 1920 * 1080
    app.press("Full screen")
    app.page.wait_for_function(
        "([pane, old]) => pane.clientWidth > old + 200",
        arg=[app.page.locator(".graph").element_handle(), usual["width"]],
    )
    assert len(assert_legible(app, 12)) == 35


def test_a_disc_opens_the_link_restores_it_and_back_leads_out(open_app):
    app = open_app(problem=BALL, step=2, level="map")
    app.search("x3^2")
    expect(app.inspector).to_contain_text("Neighbours")
    assert app.canvas("[...e.graph.figure.lit].map(place => e.graph.figure.picture.labels[place])") == ["1, x₁², …"]
    app.click_graph("x₃²")
    expect(app.inspector).to_contain_text("17 monomials")
    expect(app.inspector).to_contain_text("136 even edges")
    app.press("Open disc")
    app.shows("Sign type of 1: 17 of 153 monomials")
    app.settle().click_graph("x₃²")
    app.parameter_is("select", "n:48")
    app.reopen()
    app.shows("Sign type of 1: 17 of 153 monomials")
    assert app.settle().lit == {"x₃²"}
    assert len(assert_legible(app, 12)) == 17
    app.press("← Back")
    app.press("Sign types")
    app.shows("All 153 monomials, as 137 sign types")
    app.press("Monomials")
    app.parameter_is("level", "monomials")
    app.reopen()
    expect(app.page.locator(".caption")).to_have_text("All 153 monomials")
    assert_legible(app, 12)


def test_a_link_of_the_map_leads_to_the_causes_of_its_edges(open_app):
    app = open_app(step=2, level="map")
    app.click_graph("x", "xy")
    expect(app.inspector).to_contain_text("The link between the sign types of x and xy")
    app.press("{xy, x³}")
    expect(app.inspector).to_contain_text("its product x⁴y is a term of summand")


def test_the_counter_of_unlinked_monomials_opens_by_the_page(open_app):
    app = open_app(problem=STAR)
    assert "+ 350 monomials with no edge" in [text["text"] for text in assert_legible(app, 12)]
    expect(app.facts).to_contain_text(f"{app.drawn_edges:,} edges")
    app.page.locator(".graph").click(
        position=app.canvas("{ x: e.graph.figure.counter.x, y: e.graph.figure.counter.y }")
    )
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


def test_a_step_is_animated_unless_the_user_prefers_not(blank_app, cli, tmp_path):
    cli("export", examples()["opening"].text, "--format", "html", "--output", tmp_path / "graph.html")
    blank_app.page.goto((tmp_path / "graph.html").as_uri())
    for motion in ("no-preference", "reduce"):
        blank_app.page.emulate_media(reduced_motion=motion)
        assert blank_app.canvas("(e.go(1), e.play(), e.graph.figure.progress < 1)") == (motion != "reduce")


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


def test_the_offline_file_opens_parts_of_a_large_graph(blank_app, cli, tmp_path):
    app = blank_app
    cli("export", BALL, "--format", "html", "--step", 2, "--output", tmp_path / "graph.html")
    app.page.goto((tmp_path / "graph.html").as_uri())
    assert share_of_screen(app) >= 0.3
    app.press("Sign types")
    app.click_graph("1")
    app.press("Open disc")
    assert len(assert_legible(app, 12)) == 17
    app.search("x1, x2^2")
    expect(app.page.locator(".caption")).to_contain_text("All 153 monomials")


def test_the_offline_file_leads_from_the_variables_into_each_clique_and_back(blank_app, cli, tmp_path):
    app, file = blank_app, tmp_path / "graph.html"
    cli("export", MODEL, "--format", "html", "--sparsity", "both", "--graph", "variables", "--output", file)
    app.page.goto(file.as_uri())
    app.click_clique(3)
    app.press("Open its term graph")
    expect(app.page.locator(".caption")).to_have_text("Clique 3, on d, e: 6 monomials")
    app.search("d^2, e")
    expect(app.inspector).to_contain_text("is a term of summand d^2*e")
    app.press("← Variables")
    assert app.lit == {"d", "e"}


# Paints once more, and notes each line, region and text that reaches the canvas.
STROKED = """(() => {
  const found = [], context = e.graph.canvas.getContext('2d'), { prototype } = CanvasRenderingContext2D;
  const notes = {
    fill: () => ['fill', context.fillStyle, false],
    stroke: () => ['stroke', context.strokeStyle, context.getLineDash().length > 0],
    fillText: (text) => ['text', text, context.font.startsWith('bold')],
  };
  for (const [name, note] of Object.entries(notes))
    context[name] = (...given) => { found.push(note(...given)); prototype[name].apply(context, given); };
  e.graph.network.redraw();
  for (const name in notes) delete context[name];
  return found;
})()"""


def stroked_in(svg):
    for shape in ElementTree.fromstring(svg).find("{*}g"):
        if shape.text:
            yield "text", shape.text, shape.get("font-weight") == "bold"
            continue
        if shape.get("fill") != "none":
            yield "fill", shape.get("fill").lower(), False
        if shape.get("stroke"):
            yield "stroke", shape.get("stroke").lower(), "stroke-dasharray" in shape.attrib


def test_the_screen_and_the_files_agree(blank_app, cli, tmp_path):
    for arguments in (
        [examples()["opening"].text, "--step", 3],
        [FAMILIES["f_n"].text(7), "--step", 2],
        [MODEL, "--sparsity", "both", "--graph", "variables"],
        [MODEL, "--sparsity", "both", "--graph", 1],
        [MODEL, "--sparsity", "variables", "--order", 3],
    ):
        cli("export", *arguments, "--format", "html", "--output", tmp_path / "graph.html")
        blank_app.page.goto((tmp_path / "graph.html").as_uri())
        blank_app.canvas(
            "Object.assign(e.graph.holder.style, { flex: 'none', width: '690px', height: '460px' }) && e.draw()"
        )
        on_screen = Counter(map(tuple, blank_app.canvas(STROKED)))
        assert on_screen.total() > 10
        assert Counter(stroked_in(cli("export", *arguments, "--format", "svg").out)) == on_screen


def test_the_keyboard_walks_the_graph_and_keeps_its_focus_and_its_presses_across_graphs(open_app):
    app = open_app(problem=MODEL, sparsity="both")
    graph = app.page.locator(".graph")
    graph.focus()
    for key in ("ArrowDown", "Shift+ArrowDown", "Enter"):
        app.page.keyboard.press(key)
    expect(app.inspector).to_contain_text("The variable b")
    app.page.get_by_label("Close", exact=True).press("Enter")
    expect(graph).to_be_focused()
    # All within one task, so that the last ones come before the clique's graph can.
    app.canvas("[1, 2, 3].forEach(() => document.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight' })))")
    expect(app.step).to_have_text("G₁")
    app.parameter_is("graph", "0")
    expect(graph).to_be_focused()
    app.page.get_by_role("button", name="cliques", exact=True).press("Enter")
    expect(app.step).to_have_text("cliques")
    expect(app.step).to_be_focused()


def test_pin_and_compare(open_app):
    app = open_app(step=2)
    alone = app.canvas("e.graph.figure.picture.frames")
    app.press("Pin")
    app.shows("Now change an option")
    app.choose("Extension", "maximal")
    app.shows("share 13 edges. Only in the current one: 8 edges.")
    assert app.canvas("e.graph.figure.picture.frames") == alone
    app.click_graph("y")
    panel, inspector = (app.page.locator(name).bounding_box() for name in (".pinned-panel", ".answers"))
    assert inspector["y"] + inspector["height"] <= panel["y"]
    app.page.keyboard.press("Escape")
    app.press("Present")
    app.parameter_is("present", "1")
    app.reopen()
    pinned, current = (app.page.locator(".outcome").nth(side) for side in (0, 1))
    expect(pinned).to_contain_text(re.compile(r"bound -0.66501\d* · 6 blocks in all, of up to 3"))
    expect(current).to_contain_text(re.compile(r"bound -0.52781\d* · 2 blocks in all, of up to 6"))
    app.settle().press("Zoom into the graph")
    left, right = app.canvas("(e.graph.network.redraw(), e.figures.map((figure) => figure.marks))")
    assert left == right
    app.press("Export")
    figure = app.settle().download("Figure, SVG").read_text()
    assert all(words in figure for words in ("Pinned: min-fill", "Now: maximal", "-0.66501", "-0.52781"))
    app.press("Export")
    app.press("Unpin")
    app.parameter_is("pin", None)
    expect(pinned).to_be_hidden()


def test_a_dragged_node_bends_an_edge_and_stays_on_the_next_page_and_in_a_figure(open_app):
    app = open_app(step=2)
    one, y, x2 = (app.canvas(f"e.graph.figure.marks[e.graph.figure.placeOf[{node}]]") for node in (0, 2, 3))
    pane, middle = app.page.locator(".graph").bounding_box(), {axis: (one[axis] + x2[axis]) / 2 for axis in "xy"}
    app.page.mouse.move(pane["x"] + y["x"], pane["y"] + y["y"])
    app.page.mouse.down()
    app.page.mouse.move(pane["x"] + middle["x"], pane["y"] + middle["y"], steps=8)
    app.page.mouse.up()
    app.settle().page.locator(".graph").click(
        position=app.canvas(
            "e.graph.figure.router.courseBetween(...[0, 3].map(n => e.graph.figure.placeOf[n])).points[8]"
        )
    )
    app.parameter_is("select", "e:0:3")
    shares = "e.graph.figure.marks.flatMap(({ x, y }) => [x / e.graph.pane.width, y / e.graph.pane.height])"
    on_graphs = app.canvas(shares)
    app.visit("Cliques")
    assert app.canvas(shares) == pytest.approx(on_graphs, abs=0.03)
    app.press("Export")
    app.page.get_by_text("Graph alone").click()
    app.settle()
    texts = ElementTree.parse(app.download("Figure, SVG")).iter("{http://www.w3.org/2000/svg}text")
    at = {text.text: complex(float(text.get("x")), float(text.get("y"))) for text in texts}
    assert len(at) == 10
    assert abs(at["y"] - (at["1"] + at["x²"]) / 2) < 25
