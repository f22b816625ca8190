"""A model with structure, from its file to a clique's term graph; and the app on a Streamlit that has changed."""

import os
import random
import re

from driver import running_server
from playwright.sync_api import expect

STAGES = 12


def pipeline(path):
    """A chain of mixers in GAMS. Its coefficients make it too long for a link."""
    rng, stages = random.Random(1), range(1, STAGES)
    lines = [f"Variables cost, {', '.join(f'x{i}' for i in range(1, STAGES + 1))};"]
    lines += [f"Equations total, {', '.join(f'mix{i}' for i in stages)};", "total.. cost =E= x1**4 + x2;"]
    for i in stages:
        noise = " + ".join(f"0.{rng.getrandbits(800)}*x{i}" for _ in range(8))
        lines.append(f"mix{i}.. x{i}*x{i + 1} + {noise} =G= 1;")
    path.write_text("\n".join([*lines, "Model m /all/;", "Solve m using NLP minimizing cost;"]))
    return path


def test_a_model_opens_on_its_variables_and_a_clique_on_its_terms(open_app, tmp_path):
    app = open_app()
    app.press("Open a file")
    app.page.locator("input[type=file]").set_input_files(pipeline(tmp_path / "pipeline.gms"))
    expect(app.facts).to_have_text("12 variables · 11 edges")
    app.press(re.compile("Variables first: block 13 → 3"))
    app.parameter_is("sparsity", "both")
    app.settle().search("x3, x4")
    expect(app.inspector).to_contain_text("constraint mix3")

    app.press("cliques")
    app.click_clique(3)
    app.press("Open its term graph")
    app.shows("Clique 3, on x₃, x₄: 6 monomials")
    app.page.wait_for_function("new URLSearchParams(location.search).has('graph')")
    assert "kept" in app.parameters
    app.reopen()
    app.shows("Clique 3, on x₃, x₄: 6 monomials")
    app.press("← Variables")
    expect(app.inspector).to_contain_text("Clique 3 · 2 variables")

    app.visit("Compare")
    app.press("Correlative")
    app.parameter_is("sparsity", "variables")
    expect(app.page.locator(".stepper")).to_have_text(re.compile("block$"))
    app.press("Undo")
    app.parameter_is("sparsity", "both")


def test_the_app_runs_on_a_streamlit_whose_private_constant_has_changed(open_app, tmp_path, monkeypatch):
    # Streamlit's own code works with a tuple, and ours does not.
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\n"
        "if 'worker' not in ' '.join(sys.orig_argv):\n"
        "    from streamlit.runtime import forward_msg_queue as queue\n"
        "    queue._LIFECYCLE_MSG_TYPES = tuple(queue._LIFECYCLE_MSG_TYPES)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with running_server() as changed:
        app = open_app(address=changed.address, problem="x^4 - 2*x^2")
        app.visit("Bounds")
        app.shows("Globally optimal")
        app.page.goto("about:blank")
