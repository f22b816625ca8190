"""A proved value is made only by the trusted core, and is reported only of its own problem."""

from dataclasses import replace
from fractions import Fraction

import pytest

import explorer
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.attainment import prove_attainment
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.certify.mirrors import mirror_images
from explorer.relaxation.certify.points import exact_point
from explorer.relaxation.certify.putinar import infeasibility_by
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.proved import Infeasibility

INTERVAL = "minimize x subject to x >= 1; x <= 2"


def test_infeasible_needs_a_certificate_of_infeasibility():
    with pytest.raises(TypeError):
        Bound("infeasible")
    with pytest.raises(TypeError):
        Infeasibility(problem=parse(INTERVAL), seal=None)
    with pytest.raises(RefusedError):
        infeasibility_by(explorer.solve(INTERVAL).certificate)


@pytest.mark.parametrize("field", ["certificate", "best_point", "levels", "attainment"])
@pytest.mark.parametrize(
    "change", [("x >= 1", "x > 1"), ("x >= 1", "x >= 0.9"), ("minimize", "maximize"), ("; x <= 2", "")]
)
def test_a_proved_value_is_not_reported_of_another_problem(field, change):
    proved = {field: getattr(explorer.solve(INTERVAL), field)}
    assert replace(explorer.analyze(INTERVAL), **proved).optimum
    with pytest.raises(ValueError, match="of another"):
        _ = replace(explorer.analyze(INTERVAL.replace(*change)), **proved).optimum


@pytest.mark.parametrize(("text", "field"), [("x^3", "ray"), ("min x s.t. x >= 2; x <= 1", "levels")])
def test_having_no_optimum_is_not_reported_of_another_problem(text, field):
    with pytest.raises(ValueError, match="of another"):
        replace(explorer.analyze(INTERVAL), **{field: getattr(explorer.solve(text), field)})


def test_a_point_proves_nothing_of_another_problem():
    point = exact_point(parse("minimize x^2 subject to x >= 1"), [Fraction(1)])
    with pytest.raises(ValueError, match="of another"):
        list(mirror_images(parse("x^2"), point))
    with pytest.raises(ValueError, match="of another"):
        prove_attainment(parse("x^2"), point)
