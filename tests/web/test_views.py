"""What the pages say and export for a view, where that needs no browser."""

import json
import re
from dataclasses import replace

from explorer.figures.export.files import FORMATS
from explorer.formats.examples import examples
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request, quick_analysis
from explorer.web.state.solving import Solving
from explorer.web.state.view import View
from explorer.web.views.exports import subject_at
from explorer.web.views.whatif import outcome_at

OPENING = Request(examples()["opening"].text, Options())


def test_still_figures_follow_the_fitting_level_the_order_of_the_matrix_and_the_tint():
    hierarchy, plain = OPENING.hierarchy(), View(step=2, fitting_level="monomials")
    views = [plain, replace(plain, fitting_level="map"), replace(plain, sorting="sign"), replace(plain, is_tinted=True)]
    figures = [FORMATS["svg"].write(subject_at(hierarchy, view)) for view in views]
    assert len(set(figures)) == 4
    assert "as 4 sign types" in figures[1]
    assert len({FORMATS["tikz"].write(subject_at(hierarchy, view)) for view in views}) == 4


def test_the_html_file_lists_the_neighbours_that_a_node_has_at_each_step():
    hierarchy = OPENING.hierarchy()
    html = FORMATS["html"].write(subject_at(hierarchy, View()))
    notes = json.loads(re.search(r'id="included"[^>]*>(.*?)</script>', html, re.DOTALL)[1])["graphs"]["0"]["notes"]
    for node in range(len(hierarchy.basis)):
        for step in range(hierarchy.last_step + 1):
            (note,) = (one["note"] for one in notes[f"n:{node}"] if step in one["steps"])
            listed = {part["select"] for part in note["lines"][0]["parts"] if isinstance(part, dict)}
            edges = hierarchy.graphs[0].edges_at(step)
            assert listed == {f"e:{edge.u}:{edge.v}" for edge in edges if node in (edge.u, edge.v)}


def test_the_what_if_banner_speaks_of_the_sparse_order_that_it_is_asked_for():
    solved = Solving(quick_analysis(OPENING).report)
    assert outcome_at(solved, 1) == "6 blocks of up to 3, at k = 1"
    assert outcome_at(solved, 2).endswith("at k = 2")
    assert outcome_at(solved, 5) == outcome_at(solved, 2)
