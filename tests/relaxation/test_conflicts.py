"""Conflicts, against an SDP that ranges over every PSD completion and shares no code with them."""

import pickle
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import cvxpy as cp
import numpy as np
import pytest

import explorer
from explorer.formats.examples import examples
from explorer.formats.text.parser import parse
from explorer.relaxation.results.conflict import Cell, Conflict
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.conflicts.completion import Completion, root_cliques
from explorer.relaxation.studies.conflicts.detection import MomentCells, find_conflicts
from explorer.relaxation.studies.conflicts.matrices import SolvedMatrices
from explorer.sparsity.chordal import triangulate
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

EXAMPLE = examples()["example-3-6"].text
CYCLE = examples()["max-cut"].text
ON_BALL = "minimize x^3*y - x*y^2 + y^2*z + x*z - z^3 + y subject to x^2 + y^2 + z^2 <= 1"
CHAIN = "x^4 + y^4 + z^4 + x*y^2 + y^2*z - x*y - y*z^2 + x + z"
TWO_CLIQUES = "x^4 + y^4 + z^4 + x^2*y^2 + 3*y^2*z^2 - 2*y^3 - 3*x*y + 2*y^2 + z"
WEAK = {
    "unconstrained": (EXAMPLE, Options()),
    "inequality": (ON_BALL, Options(max_k=1)),
    "equality": (CYCLE, Options(order=2, max_k=1)),
    "multilinear": (CYCLE, Options(order=2, max_k=1, multilinear=True)),
    "both": (CHAIN, Options(max_k=1, sparsity="both")),
    "first order": (CHAIN, Options(max_k=1, sparsity="both", first_order=True)),
}


@cache
def solved(text, options):
    hierarchy = build(parse(text), options)
    *_, report = solve_hierarchy(hierarchy, Settings(), proof="none")
    return hierarchy, report


def all_conflicts(text, options):
    hierarchy, report = solved(text, options)
    matrices = SolvedMatrices(hierarchy, hierarchy.last_k, report.levels[-1].bound, None)
    return find_conflicts(MomentCells(matrices))


def range_over_completions(known, size, u, v):
    """The least and the greatest entry (u, v) of a PSD matrix with the known entries, up to a solver's error."""
    matrix = cp.Variable((size, size), symmetric=True)
    constraints = [matrix + 1e-7 * np.eye(size) >> 0, *(matrix[ends] == value for ends, value in known.items())]
    return [cp.Problem(sense(matrix[u, v]), constraints).solve("CLARABEL") for sense in (cp.Minimize, cp.Maximize)]


def test_example_3_6_has_one_product_with_two_forced_values():
    report = explorer.solve(EXAMPLE, explain=True)
    (conflict,) = report.conflicts
    assert conflict["moment"] == "x1*x2*x3" and conflict["unavoidable"] and conflict["largest"] == 4
    assert [(cell["pair"], cell["value"], cell["forced"]) for cell in conflict["cells"]] == [
        (["x1", "x2*x3"], pytest.approx(-0.01732, abs=1e-4), True),
        (["x3", "x1*x2"], pytest.approx(-0.02802, abs=1e-4), True),
    ]
    assert {block["rank"] for block in report.ranks} == {2}
    assert "-0.01732  forced" in str(report)
    assert explorer.solve(EXAMPLE, edits=conflict["edits"]).levels[-1].bound.value == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("rank", [1, 2, 3, 7])
def test_no_completion_leaves_the_radius(rank):
    rng, size = np.random.default_rng(rank), 7
    cycle = [{(node - 1) % size, (node + 1) % size} for node in range(size)]
    tree = triangulate(cycle, "min-fill").tree
    vectors = rng.normal(size=(size, rank))
    whole = vectors @ vectors.T
    known = {ends: whole[ends] for clique in tree.cliques for ends in product(clique, repeat=2)}
    partial = np.array([[known.get((u, v), 0) for v in range(size)] for u in range(size)])
    completion = Completion(partial, np.sqrt(np.diagonal(whole)), root_cliques(tree, size))
    assert np.linalg.eigvalsh(completion.matrix)[0] > -1e-9
    missing = [ends for ends in combinations(range(size), 2) if ends not in known]
    for u, v in missing[::3]:
        low, high = range_over_completions(known, size, u, v)
        value, radius = completion.matrix[u, v], completion.radius(u, v)
        assert value - radius - 1e-2 <= low <= high <= value + radius + 1e-2
        # The separators have two nodes, and so determine the entry exactly up to rank 2.
        assert (radius < 1e-5) == (rank <= 2)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")  # A forced entry leaves the SDP no interior.
@pytest.mark.parametrize("name", ["unconstrained", "inequality", "multilinear"])
def test_a_cell_is_forced_only_if_every_completion_gives_its_value(name):
    hierarchy, report = solved(*WEAK[name])
    index = hierarchy.graphs[0].splitter.index
    known = {
        (index[one.block.monomials[a]], index[one.block.monomials[b]]): value
        for one in report.levels[-1].bound.blocks
        if one.block.constraint == 0
        for (a, b), value in np.ndenumerate(one.moment)
        if a <= b
    }
    cells = [cell for conflict in report.diagnosis.conflicts for cell in conflict.cells]
    forced = [cell for cell in cells if cell.is_forced and not cell.is_solved and cell.graph == 0]
    assert forced
    for cell in forced[:2]:
        extremes = range_over_completions(known, len(index), *map(index.get, cell.pair))
        assert extremes == pytest.approx([cell.value] * 2, abs=5e-3)


@pytest.mark.parametrize("name", WEAK)
def test_the_edits_of_a_conflict_end_it_at_the_block_size_that_it_names(name):
    text, options = WEAK[name]
    _, report = solved(text, options)
    conflict = report.diagnosis.conflicts[0]
    assert pickle.loads(pickle.dumps(report.diagnosis)) == report.diagnosis
    edited = replace(options, edits=conflict.edits, max_k=1)
    assert solved(text, edited)[1].levels[0].largest == conflict.largest
    same = (conflict.kind, conflict.constraint, conflict.product)
    assert same not in [(other.kind, other.constraint, other.product) for other in all_conflicts(text, edited)]


@pytest.mark.parametrize("kind", ["inequality", "equality"])
def test_the_cells_of_a_constraint_would_balance_at_any_feasible_point(kind):
    problem = parse(WEAK[kind][0])
    x = np.array([0.3, -0.5, 0.7] if kind == "inequality" else [1, -1, -1, 1, -1])
    conflicts = [conflict for conflict in all_conflicts(*WEAK[kind]) if conflict.kind == kind]
    assert conflicts
    for conflict in conflicts:
        values = [x[list(cell.pair[0] + cell.pair[1])].prod() for cell in conflict.cells]
        if kind == "inequality":
            values[0] *= float(problem.constraints[conflict.constraint].at(x.tolist()))
        assert np.dot(conflict.weights, values) == pytest.approx(0, abs=1e-12)
        assert abs(conflict.mismatch) > 1e-4


@pytest.mark.parametrize("sparsity", ["variables", "both"])
def test_conflicts_across_cliques_of_variables(sparsity):
    options = Options(sparsity=sparsity, extension="min-fill" if sparsity == "variables" else "maximal")
    hierarchy, report = solved(TWO_CLIQUES, options)
    conflict = report.diagnosis.conflicts[0]
    assert conflict.is_across_cliques and not report.diagnosis.is_exhaustive
    assert sparsity == "variables" or not any(cell.is_forced for cell in conflict.cells)
    _, joined = solved(TWO_CLIQUES, replace(options, edits=conflict.edits))
    assert len(hierarchy.variable_cliques) == 2 and len(joined.variable_cliques) == 1
    assert joined.levels[-1].bound.value > report.levels[-1].bound.value + 1e-4


def test_a_bound_that_is_not_weak_has_no_conflicts():
    assert explorer.solve(EXAMPLE, explain=True, extension="maximal").conflicts == []
    report = explorer.solve(CYCLE, explain=True)
    assert report.conflicts == [] and "relaxation order d = 1 is too low" in str(report)
    # One minimizer's sign is free here, and the completion puts 0 where the cells of xyz² could agree.
    exact = "x^4 + y^4 + z^4 - x*y - z^2"
    assert all_conflicts(exact, Options()) and not solved(exact, Options())[1].diagnosis.conflicts


def test_the_rank_counts_the_minimizers_that_a_block_sees():
    ranks = [explorer.solve(text, explain=True, extension="maximal").ranks for text in ("x^4 + x", "(x^2 - x)^2")]
    assert [[block["rank"] for block in blocks] for blocks in ranks] == [[1], [2]]


def test_ranges_that_touch_are_no_unavoidable_conflict():
    def conflict(radius):
        cells = Cell(0, ((), (0, 1)), 1.0, 1.0, True, 0.0), Cell(0, ((0,), (1,)), 0.5, 1.0, False, radius)
        return Conflict("moment", (0, 1), cells, 0.5)

    assert conflict(0.49).is_unavoidable and not conflict(0.4999).is_unavoidable
    assert not conflict(0.002).cells[1].is_forced
