"""Growth with n: the paper's Table 9, and the table's files."""

import csv
import io
import subprocess

import pytest

from explorer.algebra.errors import InputError
from explorer.figures.growth_table import growth_csv, growth_html, growth_latex, growth_notes
from explorer.formats.examples import FAMILIES
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.entry import Entry
from explorer.relaxation.studies.growth import Growth, Series, own_series, read_sizes, study_growth
from explorer.sparsity.options import Options

ROSENBROCK = FAMILIES["modified-rosenbrock"].text(4)
TABLE_9 = [Series("min-fill"), Series("block"), Series("block", 2)]


def stages(text, sizes, series, within, options=None):
    start = Growth.before_start("n", sizes, series)
    return list(study_growth(text, options or Options(), start, Settings(), within=within))


def test_the_blocks_of_table_9():
    growth = stages(ROSENBROCK, [10, 20], TABLE_9, within=-1, options=Options(basis="standard"))[-1]
    assert {n: [entry.largest for entry in row] for n, row in growth.rows.items()} == {
        10: [11, 28, 56],
        20: [21, 58, 211],
    }
    assert not any(entry.bound for entry in growth.entries)


def test_the_bounds_of_table_9_arrive_row_by_row():
    found = stages(ROSENBROCK, [10, 20], TABLE_9[:1], within=60, options=Options(basis="standard"))
    assert [entry.bound.value for entry in found[-1].entries] == pytest.approx([8.45, 18.35], abs=0.005)
    assert any(stage.rows[10][0].bound and not stage.rows[20][0].largest for stage in found)


def test_slow_relaxations_wait_for_the_quick_ones_and_land_in_their_own_cells(monkeypatch):
    monkeypatch.setattr("explorer.relaxation.studies.growth._QUICK_SECONDS", -1)
    text = "n = 1\nminimize sum(x[i]^4 - 2*x[i]^2 for i in 1:n)"
    found = stages(text, [1, 2], [Series("min-fill"), Series("dense")], within=60)
    assert any(stage.rows[2][0].largest and not stage.rows[1][0].bound for stage in found)
    assert [entry.bound.value for entry in found[-1].entries] == pytest.approx([-1, -1, -2, -2], abs=1e-5)
    assert [entry.largest for entry in found[-1].rows[2]] == [3, 6]
    assert found[0].filled_from(found[-1]) == found[-1] == found[-1].filled_from(found[0])


def test_a_size_that_makes_no_sense_or_is_too_large_says_so():
    growth = stages("n = 3\nminimize sum(x[i]^4 for i in 1:n) / (n - 2) + 1", [2, 3, 60], [Series("dense")], -1)[-1]
    assert [(entry.largest, str(entry.bound)) for entry in growth.entries] == [(10, "None"), (1891, "too large")]
    left_out, too_large = growth_notes(growth)
    assert left_out.startswith("n = 2 is left out: ")
    assert too_large.startswith("Dense, at n = 60: With a largest block of 1,891")


def test_the_usual_method_is_that_of_the_options():
    options = [Options(), Options(extension="maximal"), Options(sparsity="both"), Options(sparsity="variables")]
    assert [own_series(one).method for one in options] == ["min-fill", "block", "cs-tssos", "correlative"]


@pytest.mark.parametrize("text", ["", "1.5", "-3", "0", "5:1", "1:0:5", "1:99", "10, ..., 50", "1:2:3:4", "99999", "٣"])
def test_sizes_are_read_exactly_or_refused(text):
    with pytest.raises(InputError):
        read_sizes(text)


def every_outcome(name):
    bounds = [
        Bound("optimal", -2.5e-7, 1e-9, size=1e-3),
        Bound("unresolved", reason="Stopped.\n\\undefined", timed_out=True),
        Bound("too_large", reason="Too large."),
        None,
    ]
    rows = {n: [Entry("block", n, bound=bound)] for n, bound in enumerate(bounds, start=1)}
    return Growth(name, (Series("block", 2),), rows, {9: "=1+1"})


def test_the_csv_has_a_number_only_where_there_is_a_bound():
    records = list(csv.DictReader(io.StringIO(growth_csv(every_outcome("m")))))
    assert [(one["m"], one["status"], one["bound"], one["standing"]) for one in records] == [
        ("1", "optimal", "-2.51e-07", "numerical"),
        ("2", "unresolved", "", ""),
        ("3", "too_large", "", ""),
        ("4", "not_solved", "", ""),
        ("9", "left_out", "", ""),
    ]
    assert not records[-1]["reason"].startswith("=")
    assert "&lt;b&gt;" in growth_html(every_outcome("<b>"), "")


def test_the_latex_compiles_whatever_the_user_wrote(program, tmp_path):
    text = "ν_max = 3 # 100% ^^M\\undefined é 数\r\\undefined\nminimize x^2"
    latex = growth_latex(every_outcome("ν_max"), text, Options(basis="standard"))
    assert all(words in latex for words in (r"$-2.51\cdot 10^{-7}$", "out of time", "too large", "not solved"))
    (tmp_path / "growth.tex").write_text(latex, "utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "growth.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0
