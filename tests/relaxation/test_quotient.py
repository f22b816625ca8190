"""Blocks modulo the equalities, against the rank of the moment blocks and against the value of the whole relaxation."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import null_space

import explorer
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.proving import certificates, identities
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.program import assemble
from explorer.relaxation.sdp.quotient import modulo_equalities
from explorer.relaxation.studies import proof
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

TEXTS = [
    "minimize x*y - z^3 subject to x + 2*y + z = 1; x^2 + y^2 + z^2 <= 4; x >= -1",
    "minimize x*y*z + x subject to x^2 = 1; y^2 = 1; z^2 = 1",
    "minimize x - y^2 + z subject to x*y = z; x + y = 1; 2*x + 2*y = 2; x^2 + y^2 + z^2 <= 9",
]


def pattern_of(text, **options):
    return build(parse(text), Options(order=2, **options)).patterns[-1]


@pytest.mark.parametrize("text", TEXTS[:2])
def test_what_is_left_of_a_block_is_its_rank_at_generic_moments(text):
    pattern = pattern_of(text, sparsity="variables")
    program = assemble(pattern, pattern.problem.objective)
    allowed = null_space(program.free[:, 1:].T.toarray())
    moments = allowed @ np.random.default_rng(0).normal(size=allowed.shape[1])
    ranks = [np.linalg.matrix_rank(block, tol=1e-9) for block in program.matrices(program.gram.T @ moments)]
    sizes = [len(block.monomials) for block in modulo_equalities(pattern).blocks]
    assert sorted(sizes) == sorted(ranks) and max(sizes) < pattern.largest


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("options", [{"max_k": 1}, {"extension": "maximal"}, {"sparsity": "variables"}])
def test_the_bound_stays(text, options):
    pattern = pattern_of(text, **options)
    whole, reduced = (solve_pattern(one, Settings()).bound for one in (pattern, modulo_equalities(pattern)))
    assert whole.status == "optimal" and reduced.value == pytest.approx(whole.value, abs=1e-4)


def test_a_row_stays_where_the_multiplier_does_not_reach_its_whole_block():
    pattern = build(parse("minimize x*y subject to x + y = 1"), Options(extension="maximal")).patterns[-1]
    poorer = type(pattern)(pattern.problem, pattern.blocks, (((), (0,)),))
    assert modulo_equalities(pattern).largest == 2 and modulo_equalities(poorer).largest == 3


@pytest.mark.parametrize("failing", ["whole", "reduced"])
@pytest.mark.parametrize("short_entries", [0, 10**6])
def test_either_set_of_blocks_stands_in_for_the_other_in_a_proof(monkeypatch, failing, short_entries):
    original = certificates._certificates

    def picky(pattern, *rest):
        return () if (pattern.largest == 3) == (failing == "whole") else original(pattern, *rest)

    monkeypatch.setattr(certificates, "_certificates", picky)
    monkeypatch.setattr(identities, "SHORT_ENTRIES", short_entries)
    monkeypatch.setattr(proof, "solve_precisely", lambda *_: None)
    report = explorer.solve("minimize x^2 + y^2 subject to x + y = 1", extension="maximal")
    assert report.certificate.bound == Fraction(1, 2)
