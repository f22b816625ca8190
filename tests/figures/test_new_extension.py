"""A chordal extension that only chordal.py knows works in every export, as docs/CONTRIBUTING.md promises."""

import pytest

from explorer.figures.export.files import FORMATS
from explorer.formats.files import read_text
from explorer.sparsity.chordal import EXTENSION_RULES
from explorer.sparsity.options import OPTIONS

CYCLE = "a^2 + b^2 + c^2 + d^2 + a*b + b*c + c*d + d*a"
REMARK = "TSSOS.jl has no novel extension, so this uses min-fill."


@pytest.fixture(autouse=True)
def novel_extension(monkeypatch):
    """Enters a rule, and its name in the option's words, which are read from `Extension` on import."""
    monkeypatch.setitem(EXTENSION_RULES, "novel", EXTENSION_RULES["min-degree"])
    (option,) = (option for option in OPTIONS if option.name == "extension")
    monkeypatch.setitem(option.declaration.words, "novel", "novel")


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_is_written(cli, name):
    result = cli("export", CYCLE, "--format", name, "--extension", "novel")
    assert result.code == 0 and result.out


@pytest.mark.parametrize("sparsity", ["terms", "variables", "both"])
def test_the_julia_script_uses_min_fill_and_says_so(cli, sparsity):
    arguments = ["export", CYCLE, "--format", "julia", "--sparsity", sparsity]
    script = cli(*arguments, "--extension", "novel").out
    assert read_text(script, "problem.jl").call.options["extension"] == "min-fill"
    assert f"# {REMARK}\n" in script
    assert script.replace(f"# {REMARK}\n", "") == cli(*arguments).out
