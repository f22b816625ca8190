"""The ladder shares one variable graph between the kinds of sparsity, and still gives each its own size."""

import pytest

from explorer.formats.text.parser import parse
from explorer.sparsity import cover
from explorer.sparsity.hierarchy import build
from explorer.sparsity.ladder import climb_ladder
from explorer.sparsity.options import Options

RING = "minimize sum(x[i]^4 + x[i]*x[i+1] for i in 1:4) + x[5]^4 + x[1]*x[5]"


@pytest.mark.parametrize("text", [RING, f"{RING} subject to x[1]^2 + x[3]^2 <= 1"])
@pytest.mark.parametrize("basis", [None, "reduced"])
@pytest.mark.parametrize(("extension", "graphs"), [("min-fill", 1), ("min-degree", 1), ("maximal", 2)])
def test_the_variable_graph_is_built_once_for_each_extension(monkeypatch, text, basis, extension, graphs):
    problem, kinds = parse(text), ("variables", "both")
    alone = [build(problem, Options(sparsity=kind, basis=basis, extension=extension, max_k=1)) for kind in kinds]
    built, variable_graph = [], cover.variable_graph

    def counted(*arguments):
        built.append(arguments)
        return variable_graph(*arguments)

    monkeypatch.setattr(cover, "variable_graph", counted)
    ladder = climb_ladder(problem, Options(basis=basis, extension=extension))
    assert [ladder[kind].size for kind in kinds] == [hierarchy.patterns[0].largest for hierarchy in alone]
    assert len(built) == graphs
