"""Causes, the floor and repairs, against rebuilding from the text, brute force and planted minima."""

import random
from itertools import combinations, permutations

import pytest

import explorer
from explorer.algebra.lifting import is_lifting
from explorer.figures.constraint_table import constraint_rows
from explorer.figures.explanation import explain_blocks, explanation_json, explanation_text
from explorer.formats.files import read_text
from explorer.formats.rewriting.draft import drafts
from explorer.formats.rewriting.dropping import dropped_text
from explorer.formats.rewriting.sums import name_sums, split_sums
from explorer.sparsity.floor import block_floor, clique_floor
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import SPARSITIES, Options
from explorer.sparsity.ranking import rank
from explorer.sparsity.remeasure import Chosen
from explorer.sparsity.repairs import repairs

BALL = "n = {}\nmin 1 + sum(100*(x[i] - x[i-1]^2)^2 + (1 - x[i])^2 for i in 2:n)\ns.t. sum(x[i]^2 for i in 1:n) <= 1"
QUARTIC = "min sum(x[i]^4 + x[i]*x[i+1] for i in 1:8) + x9^4\nsubject to\n"


def ranked(text, chosen=None, **options):
    *_, ranking = rank(read_text(text), Options(**options), chosen)
    return ranking


def largest(text, options):
    return build(read_text(text), options).patterns[-1].sizes[0][0]


@pytest.mark.parametrize("sparsity", SPARSITIES)
@pytest.mark.parametrize("seed", range(6))
def test_the_ranking_is_what_deleting_each_part_of_the_text_gives(seed, sparsity):
    rng = random.Random(seed)

    def some(count, joint):
        return joint.join(f"x{i}" for i in rng.sample(range(1, 8), count))

    summands = ["sum(x[i]^4 for i in 1:6)", some(3, "*"), f"({some(rng.randint(2, 4), ' - ')})^3"]
    constraints = [f"({some(rng.randint(2, 5), ' + ')})^{rng.randint(1, 4)} <= 2" for _ in range(3)]
    parts = [*summands, *constraints, f"{some(2, '*')} = 1"]

    def text(without=None):
        kept = [(i, part) for i, part in enumerate(parts) if i != without]
        return " + ".join(p for i, p in kept if i < 3) + " s.t. " + "; ".join(p for i, p in kept if i >= 3)

    options = Options(order=2, sparsity=sparsity)
    whole, sizes = largest(text(), options), [largest(text(i), options) for i in range(len(parts))]
    ranking = ranked(text(), order=2, sparsity=sparsity)
    assert ranking.sizes.largest == whole
    assert {c.sources[0]: c.sizes.largest for c in ranking.causes} == {i: s for i, s in enumerate(sizes) if s < whole}
    assert [cause.sizes.largest for cause in ranking.causes] == sorted(size for size in sizes if size < whole)


CANCELLING = ["a^4", "b^4", "c^4", "(a + b + c + w)^2", "-w^2", "-2*w*(a + b + c)"]


@pytest.mark.parametrize("sparsity", SPARSITIES)
@pytest.mark.parametrize("ending", ["", " subject to a >= 0", " subject to a >= 0; w <= 1"])
def test_a_variable_that_cancels_between_summands_comes_back_when_one_goes(ending, sparsity):
    def text(*without):
        kept = [summand for i, summand in enumerate(CANCELLING) if i not in without]
        return " + ".join(kept).replace("+ -", "- ") + ending

    problem, options = read_text(text()), Options(order=2, sparsity=sparsity)
    for i in range(len(CANCELLING)):
        assert problem.without([i]) == read_text(text(i))
        assert problem.without([0]).without([max(0, i - 1)]) == read_text(text(0, max(1, i)))
        assert dropped_text(text(), problem, [i]).split() == text(i).split()
    sizes = {i: largest(text(i), options) for i in range(len(CANCELLING))}
    found = {cause.sources[0]: cause.sizes.largest for cause in ranked(text(), order=2, sparsity=sparsity).causes}
    assert {i: size for i, size in found.items() if i in sizes} == {
        i: size for i, size in sizes.items() if size < largest(text(), options)
    }


@pytest.mark.parametrize("edits", [(), ("1,a,b,c,a^2,b^2,c^2",)])
def test_an_explanation_says_that_it_leaves_the_edits_out(edits):
    report = explorer.analyze("a^4 + b^4 + c^4 + a*b", edits=edits, explain=True)
    assert "The largest block has size 4." in str(report)
    assert ("without the edits" in str(report)) == ("without the edits" in str(report.to_dict())) == bool(edits)


def test_the_ranking_is_about_the_chosen_block():
    text = "min sum(x[i]^2 for i in 1:9) s.t. big: x1 + x2 + x3 + x4 + x5 = 1; small: x6 + x7 + x8 + x9 = 1"
    smaller = Chosen(0, ((), (5,), (6,), (7,), (8,)))
    assert [cause.sources for cause in ranked(text, sparsity="variables").causes] == [(1,)]
    assert ranked(text, smaller, sparsity="variables").causes == (((2,), (2, 6)),)


def test_a_localizing_block_is_followed_when_an_earlier_constraint_goes():
    text = "min x^4 + y^4 + z^4 s.t. x*y + y*z + x*z >= 0; x^2 + y^2 + z^2 <= 1"
    ranking = ranked(text, Chosen(2, ((0,), (1,), (2,))))
    assert (ranking.sizes.block, [(c.sources, c.sizes.block) for c in ranking.causes]) == (3, [((3,), 1)])


def test_two_constraints_that_hide_each_other_are_named_together():
    dense = "(x1 + x3 + x5 + x7 + x9)^4"
    problem = read_text(f"{QUARTIC}low: {dense} >= 1; x2*x4 >= 0; high: {dense} <= 2")
    explanation = explain_blocks(problem, Options(max_k=1), build(problem, Options(max_k=1)))
    assert explanation_json(explanation)["causes"] == []
    assert "10  low and high together" in explanation_text(explanation)


def test_a_block_that_sign_types_force_is_said_to_be_so_only_in_a_full_basis():
    problem = read_text(f"{QUARTIC}x[i]^2 <= 1 for i in 1:9")
    assert "--sparsity both" in explanation_text(explain_blocks(problem, Options(max_k=1), None))
    assert ranked("1 + x + x^8 + y^8", basis="B1").forced == ()


def test_past_the_limits_the_cause_is_still_named_and_repaired():
    text = BALL.format(720)
    ranking = ranked(text, max_k=1)
    assert (ranking.sizes, ranking.is_under_both, [cause.sources for cause in ranking.causes]) == (None, True, [(2,)])
    assert next(repairs(text, read_text(text), Options(max_k=1), ranking)).largest == 3


def least_clique(adjacency):
    """Over all elimination orders."""
    best = len(adjacency)
    for order in permutations(range(len(adjacency))):
        graph, width = [set(around) for around in adjacency], 0
        for node in order:
            width = max(width, len(graph[node]) + 1)
            for other in graph[node]:
                graph[other] = (graph[other] | graph[node]) - {node, other}
        best = min(best, width)
    return best


def test_the_floor_never_passes_the_least_clique_and_mostly_meets_it():
    rng, met = random.Random(1), 0
    for _ in range(40):
        size, density = rng.randint(0, 6), rng.uniform(0.3, 0.9)
        edges = [pair for pair in combinations(range(size), 2) if rng.random() < density]
        adjacency = [{u + v - node for u, v in edges if node in (u, v)} for node in range(size)]
        floor, least = clique_floor(adjacency), least_clique(adjacency)
        assert floor <= least
        met += floor == least
    assert met >= 36


@pytest.mark.parametrize("sparsity", SPARSITIES)
@pytest.mark.parametrize("ending", ["", " s.t. x1*x4 >= 0"])
def test_the_floor_is_no_larger_than_what_an_extension_gives(sparsity, ending):
    problem = read_text("sum(x[i]^4 + x[i]^2*x[i+1] for i in 1:5) + x6^4 + x1*x6*x3" + ending)
    for extension in ("min-fill", "min-degree"):
        hierarchy = build(problem, Options(sparsity=sparsity, extension=extension, max_k=1))
        assert 3 <= block_floor(hierarchy) <= hierarchy.patterns[0].sizes[0][0]


def rewritten(text, rewrite, sources):
    draft, parts = next(drafts(text, read_text(text), sources))
    return rewrite(draft, parts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rewrite", "extra", "minimum"),
    [
        # By symmetry and convexity all xᵢ are equal at the minimum.
        (split_sums, " s.t. sum(x[i]^2 for i in 1:4) <= 1", 1),
        (split_sums, " s.t. 1 - 4*sum(x[i] for i in 1:4) >= 1", 4),
        (split_sums, " s.t. sum(x[i] for i in 1:4) >= 12", 16),
        (split_sums, " s.t. x1 + x2 + x3 + x4 = 8", 4),
        (split_sums, " s.t. 6 <= x1 + x2 + x3 + x4 <= 7", 1),
        (name_sums, " s.t. (x1 + x2 + x3 + x4)^2 <= 4", 1),
        (name_sums, " + 0.25*(x1 + x2 + x3 + x4)^2", 2),
        (name_sums, " + sum(0.125*sum(x[i] for i in 1:4)^2 for j in 1:2)", 2),
        (name_sums, " + sum((x[j] + x[j+1] + 1)^2 - (x[j] + x[j+1])^2 - 2x[j] - 2x[j+1] for j in 1:3)", 3),
    ],
)
def test_each_repair_keeps_a_planted_minimum(rewrite, extra, minimum):
    text = "minimize sum((x[i] - 1)^2 for i in 1:4)" + extra
    repaired = rewritten(text, rewrite, [1])
    assert len(repaired.problem.variables) > 4
    report = explorer.solve(repaired.text, extension="maximal")
    assert report.levels[-1].bound.value == pytest.approx(minimum, abs=1e-5)
    assert report.best_point.value == pytest.approx(minimum, abs=1e-5)


@pytest.mark.parametrize(
    ("lifted", "holds"),
    [
        ("min x s.t. s + z^2 < 1; x*y = 1; t >= x^2; s >= t + y^2", True),
        ("min x s.t. s + z^2 < 1; x*y = 1; t >= x^2; s = t + y^2", True),
        ("min x s.t. s + z^2 <= 1; x*y = 1; s >= x^2 + y^2", False),
        ("max x s.t. s + z^2 < 1; x*y = 1; s >= x^2 + y^2", False),
        ("min x s.t. s + z^2 < 1; x*y = 1; t <= x^2; s >= t + y^2", False),
        ("min x s.t. s + z^2 < 1; x*y = 1; s >= x^2 + 2*y^2", False),
        ("min x s.t. s^2 + y^2 + z^2 < 1; x*y = 1; s >= x", False),
        ("min s s.t. x^2 + y^2 + z^2 < 1; x*y = 1; s <= x", False),
        ("min x s.t. x^2 + y^2 + z^2 < 1; s = 1; s >= x*y", False),
        ("min x s.t. s + z^2 < 1; x*y = 1; s >= x^2 + y^2; s >= 0.5", False),
        ("min x s.t. s + z^2 < 1; x*y = 1; s >= x^2 + y^2; x >= 0", False),
    ],
)
def test_the_check_of_a_repair_refuses_near_misses(lifted, holds):
    assert is_lifting(read_text(lifted), read_text("min x s.t. x^2 + y^2 + z^2 < 1; x*y = 1")) == holds


def test_partial_sums_take_the_ball_to_blocks_of_4_and_keep_the_rest_of_the_text():
    text = "# mine\n" + BALL.format(12)
    _, repair = repairs(text, read_text(text), Options(), ranked(text))
    assert (repair.kind, repair.sources, repair.options) == ("split", (2,), Options(sparsity="both"))
    assert repair.largest == largest(repair.text, repair.options) == 4
    assert repair.text.startswith(text.replace("sum(x[i]^2 for i in 1:n)", "s[n]"))
    assert "s[i] >= s[i-1] + x[i]^2 for i in 2:n" in repair.text


def test_a_gams_model_is_repaired_as_problem_text():
    model = """Variables objvar, a, b, c, d, e; Equations cost, cap;
        cost.. objvar =E= a*b + c*d + power(e, 4); cap.. power(a + b + c + d + e, 4) =L= 1;"""
    found = {repair.kind: repair for repair in repairs(model, read_text(model), Options(), ranked(model))}
    assert "cap: s^4 <= 1" in found["name"].text
    assert found["name and split"].largest < found["name"].largest < ranked(model).sizes.largest


@pytest.mark.parametrize(
    ("text", "source", "expected"),
    [
        (
            "min x*y\nsubject to\n  a: x >= 0\n  b: y >= 0",
            1,
            "min x*y\nsubject to\n  # dropped: a: x >= 0\n  b: y >= 0",
        ),
        ("min x*y s.t. x >= 0; y >= 0", 1, "min x*y s.t. y >= 0"),
        ("min x*y s.t. x >= 0", 1, "min x*y"),
        ("x^2 + y^2 - z # mine", 0, "y^2 - z # mine"),
        ("x^2 + y^2 - z", 1, "x^2 - z"),
        ("f = x*y\nmin f + z^2", 0, "minimize z^2\n"),
    ],
)
def test_dropping_cuts_the_text_where_it_can(text, source, expected):
    assert dropped_text(text, read_text(text), [source]) == expected


def test_the_table_has_one_row_for_each_typed_constraint():
    hierarchy = build(read_text("min x1^4 + x1*x2 s.t. box: x[i]^2 <= 1 for i in 1:2; tie: x1^2 = x2^2"))
    rows = constraint_rows(hierarchy, hierarchy.patterns[0].sizes, 1)
    assert [list(row.values()) for row in rows[1:]] == [
        ["constraint box, line 1", "2", "2", "2 of 2, 2 of 1"],
        ["constraint tie, line 1", "1", "", "no block: 3 free coefficients"],
    ]
