"""axe-core finds nothing on any page or tab. test_learn.py runs it on each kind of lesson."""

from axe import audit, violations

from explorer.web.routes import PAGE_NAMES


def test_every_page_and_tab(open_app):
    app, found = open_app(), []
    for name in PAGE_NAMES:
        app.visit(name.capitalize())
        found += audit(app)
        for tab in app.page.get_by_role("tab", selected=False).all_inner_texts():
            app.tab(tab)
            found += audit(app)
    assert not found, "\n".join(found)


def test_the_dark_theme_with_constraints_and_cliques_of_variables_and_a_refusal(open_app):
    problem = "minimize x*y + y*z + z subject to x^2 + y^2 <= 1, z^2 = 1"
    app, found = open_app(problem=problem, sparsity="both", graph=-1, color_scheme="dark"), []
    for name in PAGE_NAMES:
        app.visit(name.capitalize())
        found += audit(app)
    app.visit("Graphs")
    app.type_problem("x +* y")
    app.page.wait_for_selector(".tsp-error")
    found += audit(app)
    assert not found, "\n".join(found)
    # A planted fault shows that axe-core really looks.
    app.main.evaluate("main => main.append(document.createElement('button'))")
    assert any(violation.startswith("button-name") for violation in violations(app.page))
