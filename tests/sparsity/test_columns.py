import pickle

import pytest
from brute_force import problems
from hypothesis import given

from explorer.sparsity.hierarchy import build


@pytest.mark.slow
@given(problems())
def test_a_hierarchy_comes_back_whole_from_another_process(problem):
    hierarchy = build(problem)
    copy = pickle.loads(pickle.dumps(hierarchy))
    assert copy.patterns == hierarchy.patterns
    for ours, theirs in zip(hierarchy.graphs, copy.graphs, strict=True):
        assert repr(vars(theirs)) == repr(vars(ours))
