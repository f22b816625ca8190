import re
from urllib.request import urlopen

import pytest
from driver import expect

from explorer.formats.examples import examples
from explorer.web.routes import PAGE_NAMES

QUARTIC = "1 + x1^4 + x2^4 + x3^4 + x1*x2*x3 + x2"


def test_from_a_typed_polynomial_to_its_bounds_and_back_by_link(open_app):
    app = open_app()
    expect(app.step).to_have_text("G₀ = SE(G₀)")
    assert app.main.evaluate("main => main.scrollHeight <= main.clientHeight")
    app.type_problem(QUARTIC)
    expect(app.facts).to_contain_text("10 monomials · 10 edges")
    for _ in range(2):
        app.page.keyboard.press("ArrowRight")
    expect(app.step).to_have_text("stable")
    app.parameter_is("step", "3")

    app.visit("Cliques")
    app.shows("5 maximal cliques")
    app.click_clique(2)
    app.shows("The block of clique 2")
    expect(app.inspector).to_contain_text("Clique 2")
    assert app.lit == {"1", "x₂"}

    app.visit("Bounds")
    app.shows("Globally optimal: at k = 1 the lower bound 0.475274")
    app.parameter_is("clique", "2")
    app.page.reload()
    app.shows("Globally optimal: at k = 1 the lower bound 0.475274")
    expect(app.box).to_have_value(QUARTIC)


def test_every_page_below_the_root_is_served_and_told_where_its_server_is(server):
    for name in PAGE_NAMES[1:]:
        with urlopen(f"{server.address}/{name}", timeout=60) as page:
            assert b"BACKEND_BASE_URL" in page.read()


def test_stepping_keeps_the_canvas_its_zoom_and_the_selection(open_app):
    app = open_app()
    app.press("Zoom into the graph")
    app.search("x^2")
    state = "[e.graph.network.getPositions(), e.graph.network.getScale(), e.view.select, (e.born ??= Math.random())]"
    before = app.canvas(state)
    app.press("Next step")
    app.shows("Chordal extension adds 1 chord")
    app.press("SE(G₁)")
    app.parameter_is("step", "3")
    app.settle()
    assert app.canvas(state) == before
    assert app.drawn_edges == 15
    app.press("Play")
    expect(app.step).to_have_text("stable")


def test_one_press_of_back_undoes_the_last_change(open_app):
    app = open_app(problem=QUARTIC)
    app.press("Next step")
    app.parameter_is("step", "2")
    app.choose("Examples", "Motzkin")
    app.parameter_is("step", None)
    app.page.go_back()
    expect(app.box).to_have_value(QUARTIC)
    expect(app.step).to_have_text("G₁")
    app.page.go_forward()
    expect(app.step).to_have_text("G₀ = SE(G₀)")
    expect(app.box).not_to_have_value(QUARTIC)


def test_examples_families_and_localizing_graphs(open_app):
    app = open_app()
    app.choose("Examples", "Generalized Rosenbrock")
    app.choose("Domain", "ball")
    expect(app.box).to_have_value(re.compile("subject to"))
    app.choose("Graph", "Localizing")
    expect(app.facts).to_contain_text("7 monomials")
    app.press("F₁")
    app.shows("times a term of the constraint")
    app.parameter_is("graph", "1")
    app.press("In full")
    expect(app.page.locator(".st-key-whole_problem .katex")).to_have_count(3)


def test_the_certificate_the_plot_and_the_solver(open_app):
    app = open_app("bounds", problem=examples()["two-quartics"].text, order=3, extension="maximal")
    app.shows("Globally optimal")
    app.settle().page.get_by_text("The blocks, as matrices").click()
    app.shows("Gram block: The coefficients")
    app.shows("Proved: f ≥ -5.508")
    assert '"squares"' in app.download("Save the proof").read_text()
    app.tab("Plot")
    app.shows("best point, f = -5.50801")
    app.tab("Checks")
    app.shows("duality gap")
    app.tab("Solver")
    app.choose("Solver", "SCS")
    app.parameter_is("solver", "SCS")
    expect(app.page.get_by_role("table", name="Bounds")).to_contain_text("SCS")
    expect(app.page.locator(".katex-error")).to_have_count(0)


def test_a_file_becomes_editable_text(open_app):
    app = open_app()
    app.press("Open a file")
    model = (
        "Variables x, objvar; Equations e; e.. objvar =E= sqr(x - 2); x.up = 1; Solve m minimizing objvar using NLP;"
    )
    upload = app.page.locator("input[type=file]")
    upload.set_input_files({"name": "model.gms", "mimeType": "text/plain", "buffer": model.encode("utf-16")})
    expect(app.box).to_have_value("minimize (x - 2)^2\nsubject to\n  x <= 1\n")


MARKUP = '<img src=x onerror="document.title=1">**b** [l](http://x.invalid) $\\frac$ :smile:'


@pytest.mark.parametrize(
    "parameters",
    [
        {"problem": f"x^2 # {MARKUP}\n + {MARKUP}"},
        {"extension": MARKUP, "step": MARKUP},
        {"basis": MARKUP + ","},
        {"edit": MARKUP + ",x"},
        {"solver": MARKUP},
        {"problem": f'{{"variables": ["x"], "objective": {{"set": "{MARKUP[:11]}"}}}}'},
    ],
    ids=lambda parameters: next(iter(parameters)),
)
def test_markup_stays_text(open_app, parameters):
    app = open_app("bounds", **parameters)
    # The POEMA reader drops the spaces of a keyword.
    app.shows(re.compile("<img ?src=x"))
    expect(app.page.locator('img[src="x"], a[href*="x.invalid"]')).to_have_count(0)


def test_markup_in_names_and_comments_stays_text(open_app):
    app = open_app(problem='{"variables": ["<b>x</b>"], "objective": {"polynomial": {"terms": [[1, [2]]]}}}')
    assert app.canvas("e.scene.labels") == ["1", "b_x_b"]
    expect(app.page.locator(".katex-error")).to_have_count(0)


def test_a_problem_too_long_for_a_link_offers_its_file(open_app):
    app, text = open_app(), "x^2 # " + " ".join(str(hash((i, 0.5))) for i in range(1200))
    app.type_problem(text)
    app.parameter_is("omitted", "1")
    assert app.download("Too long for a link: save it").read_text() == text


def test_the_problem_survives_a_slow_network(open_app):
    app, held = open_app(), []
    app.page.route(re.compile("TextArea.*js"), lambda route: held.append(route))
    app.open(problem=QUARTIC)
    app.press("Next step")
    app.parameter_is("step", "2")
    app.settle()
    assert held
    held[0].continue_()
    expect(app.box).to_have_value(QUARTIC)
    app.press("Next step")
    app.parameter_is("step", "3")
    assert app.parameters["problem"] == [QUARTIC]
