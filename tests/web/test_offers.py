"""What the pages offer for a model with large cliques or with binary variables, without a browser."""

from dataclasses import replace
from math import comb

import pytest

from explorer.algebra.errors import LimitError
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.structure import find_structure, quick_structure
from explorer.web.state.graphs import Building, Ready, TooLarge
from explorer.web.state.needs import Snapshot
from explorer.web.views.option_controls import options_acting_on, shown_options
from explorer.web.views.structure import worthwhile_recommendation

CYCLE = examples()["max-cut"].text
LEAST = Options(max_k=1, sparsity="both", first_order=True, clique_orders=True, join="terms")


def chain(n, constraint=""):
    return f"n = {n}\nminimize sum(x[i]^4 - x[i]*x[i+1] for i in 1:n-1) + x[n]^4{constraint}"


def ball(n):
    return chain(n, "\nsubject to sum(x[i]^2 for i in 1:n) <= 1")


def structure_of(request):
    *_, structure = find_structure(print, request, False)
    return structure


def ready(request):
    return Ready(Analysis.of(request, request.hierarchy()), structure_of(request))


def test_a_ball_is_offered_the_smallest_cliques_and_then_nothing_more():
    offer = worthwhile_recommendation(ready(Request(ball(12), Options())))
    assert (offer.options, offer.largest) == (LEAST, 3)
    assert worthwhile_recommendation(ready(Request(ball(12), LEAST))) is None


def test_the_offer_does_not_wait_for_the_term_graphs_and_outlives_their_refusal():
    structure = structure_of(Request(chain(20, "\nsubject to x[1]^2 <= 1"), Options()))
    for page in (Building(Snapshot("running"), structure), TooLarge(LimitError("Too large."), structure)):
        assert worthwhile_recommendation(page).options == Options(sparsity="both")


def test_small_blocks_are_not_traded_for_a_weaker_bound():
    page = ready(Request(CYCLE, Options(order=2, multilinear=True)))
    assert (page.analysis.report.levels[0].largest, page.structure.recommendation.largest) == (6, 3)
    assert worthwhile_recommendation(page) is None


@pytest.mark.parametrize("text", [ball(9), ball(26), examples()["petersen"].text])
def test_the_web_process_gives_the_workers_offers_or_leaves_them_to_it(text):
    request = Request(text, Options(order=2))
    quick, whole = quick_structure(request), structure_of(request)
    assert whole.has_choices
    assert quick is None or (quick.recommendation, quick.reduction) == (whole.recommendation, whole.reduction)


def test_multilinear_is_offered_with_the_sizes_that_it_gives():
    request = Request(CYCLE, Options(order=2))
    reduction = structure_of(request).reduction
    after = ready(Request(CYCLE, replace(request.options, multilinear=True)))
    assert (reduction.monomials, reduction.largest) == (1 + 5 + comb(5, 2), after.analysis.report.levels[0].largest)
    assert after.structure.reduction is None


def test_the_dense_relaxation_is_counted_in_multilinear_monomials():
    """The standard basis of 253 would be too large to list beside cliques of variables, and this one is not."""
    text = "n = 21\nminimize sum(x[i]*x[i+1] for i in 1:n-1) subject to x[i]^2 = 1 for i in 1:n"
    request = Request(text, Options(order=2, max_k=1, sparsity="both", multilinear=True))
    dense = Analysis.of(request, request.hierarchy()).report.dense_level
    assert (dense.largest, dense.moments) == (1 + 21 + comb(21, 2), sum(comb(21, size) for size in range(5)))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (ball(3), Options(), set()),
        (CYCLE, Options(), {"multilinear"}),
        (chain(3), Options(multilinear=True, join="terms"), {"multilinear", "join"}),
        (chain(3), Options(sparsity="both"), {"first_order", "clique_orders"}),
        (CYCLE, Options(sparsity="both"), {"first_order", "join", "multilinear"}),
        (ball(3), replace(LEAST, together=("x1,x3",)), {"first_order", "clique_orders", "join", "together"}),
    ],
)
def test_a_control_is_shown_only_where_it_can_act_or_is_on(text, options, expected):
    shown = {option.name for option in shown_options(options, options_acting_on(parse(text)))}
    assert shown == {"order", "basis", "extension", "max_k", "sparsity"} | expected
