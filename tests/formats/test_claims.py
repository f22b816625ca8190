import pytest

from explorer.algebra.errors import InputError
from explorer.algebra.printing import problem_text
from explorer.formats.text.parser import parse


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("prove x^2 + 1 >= 2x", "x^2 + 1 - 2x"),
        ("Prove that 2x ≤ x^2 + 1", "x^2 + 1 - 2x"),
        ("prove: -x^2 <= 0", "x^2"),
        ("prove -x^2 <= y s.t. y >= 0", "y + x^2 s.t. y >= 0"),
        ("prove(x + 1)^2 >= 0", "(x + 1)^2"),
        ("prove\n x^2\n + 1 >= 2x\n - 3\nsubject to x >= 0", "x^2 + 4 - 2x s.t. x >= 0"),
        ("f = x^2 + y\nprove f >= y", "x^2"),
        ("variables ab\nprove ab^2 >= 0", "ab^2"),
    ],
)
def test_a_claim_minimizes_its_margin_and_is_printed_back(text, plain):
    problem, expected = parse(text), parse(plain)
    assert (problem.objective, problem.constraints, problem.sense) == (expected.objective, expected.constraints, "min")
    assert problem.claim.margin == problem.objective
    assert problem != expected
    assert parse(problem_text(problem)) == problem


def test_both_sides_are_kept():
    claim = parse("prove y + x^2 <= 2*x^2 + 3").claim
    assert (claim.left.at([2, 1]), claim.relation, claim.right.at([2, 1])) == (5, "<=", 11)


@pytest.mark.parametrize(
    "text",
    [
        "prove^2 + x",
        "prove + x s.t. x >= 0",
        "min x\nprove - x >= 1",
        "f = prove + x\nprove - x >= 1",
        "variables prove\nprove x",
        "f = x\nprove*x >= 1",
    ],
)
def test_a_variable_may_still_be_called_prove(text):
    problem = parse(text)
    assert (problem.variables, problem.claim) == (("prove", "x"), None)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("prove x^2 > 0", "strict"),
        ("prove 0 <= x^2 <= 1", "one inequality"),
        ("prove x[i] >= 0 for i in 1:2", "one inequality"),
        ("prove x = x", "each direction"),
        ("prove x^2 + 1", "needs >= or <="),
    ],
)
def test_what_is_not_one_weak_inequality_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        parse(text)
