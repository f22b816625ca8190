"""Runs what the README and the docs show, and holds their references to the code."""

import doctest
import inspect
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from driver import CHROMIUMS, launch_chromium
from nbclient import NotebookClient
from playwright.sync_api import expect

from explorer.cli import parse_arguments

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return FENCE.findall(page.read_text("utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if {"python", "pycon", "sh"} & dict(blocks(p)).keys()], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch, program):
    """In order, in a stand-in for a checkout."""
    scripts = Path(sys.executable).parent
    for folder in ("docs", ".venv"):
        (tmp_path / folder).mkdir()
    (tmp_path / ".venv" / "bin").symlink_to(scripts)
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(scripts), prepend=os.pathsep)
    names = {}
    for language, code in blocks(page):
        if language == "sh":
            command = [program("bash"), "-e", "-o", "pipefail", "-c", code]
            done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
            assert done.returncode == 0, code + done.stderr
        elif language == "python":
            exec(code, names)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(code, names, page.name, None, None)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs


@each_page
def test_commands_that_are_not_run_exist(page):
    """Those that serve, install or take minutes. A synopsis, with its brackets, is no command."""
    text = page.read_text("utf-8")
    code = "\n".join([*(code for language, code in blocks(page) if not language), *re.findall(r"`(make \w+)", text)])
    for target in re.findall(r"(?m)^make ([a-z]+)", code):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text("utf-8")
    for module in re.findall(r"-m benchmarks\.([a-z_]+)", text):
        assert (ROOT / "benchmarks" / f"{module}.py").is_file()
    for words in re.findall(r"(?m)(?:^|\| )\S*tsp-explorer(?! --version| --help)( [^\[|>\n]*)(?:$|[|>])", code):
        # A file that the app would open has to exist.
        parse_arguments(
            [word if "." not in word or word[0].isdigit() else __file__ for word in shlex.split(words, True)]
        )


@each_page
def test_links_and_paths_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`]*`", "", prose)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    for path in re.findall(r"`((?:explorer|tests|assets|benchmarks|pages)/[a-z_/.-]*)`", prose):
        assert (ROOT / path).exists() or path.startswith("explorer/bundle"), path


def test_each_equation_leads_to_code_that_cites_it_and_has_an_example():
    section = (ROOT / "docs" / "mathematics.md").read_text("utf-8").split("## From the paper to the code")[1]
    rows = re.findall(r"(?m)^\| (.*?) \| .* \| `([\w.]+)` \|$", section.split("\n## ")[0])
    cited = {source for sources, _ in rows for source in sources.split(", ")}
    assert {"(3.1)", "(3.2)", "(3.3)", "(3.5)", "(4.3)", "(4.4)", "(4.6)", "Algorithm 4.1"} <= cited
    for sources, name in rows:
        docstring = inspect.getdoc(pkgutil.resolve_name(f"explorer.{name}"))
        assert all(part in docstring for part in (*sources.split(", "), ">>>")), name


def test_the_manual_names_every_flag(capsys):
    manual = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    for command in ([], ["analyze"], ["solve"], ["compare"], ["export"], ["verify"]):
        with pytest.raises(SystemExit):
            parse_arguments([*command, "--help"])
        flags = re.findall(r"(?m)^  (--[a-z-]+)", capsys.readouterr().out)
        assert flags
        assert [flag for flag in flags if flag not in manual] == []


@pytest.fixture(scope="module")
def notebook_outputs(tmp_path_factory):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    with pytest.MonkeyPatch.context() as patch:
        # No kernel of the user's may stand in for this Python.
        for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(tmp_path_factory.mktemp("jupyter")))
        NotebookClient(notebook, timeout=300).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


@pytest.mark.slow
def test_the_notebook_runs(notebook_outputs):
    report, _, chords, from_sympy = notebook_outputs
    assert "Globally optimal" in report.data["text/plain"]
    assert chords.data["text/plain"] == "(False, [('y', 'x^2')], True)"
    assert "Globally optimal" in from_sympy.text


@pytest.mark.slow
def test_a_report_in_a_notebook_works_offline(notebook_outputs, program):
    with launch_chromium(program(*CHROMIUMS)) as browser:
        page, faults = browser.new_page(viewport={"width": 1000, "height": 1100}), []
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda request: request.url.startswith(("data:", "blob:", "about:")) or faults.append(request)
        )
        page.set_content(notebook_outputs[0].data["text/html"])
        expect(page.get_by_role("row").nth(1)).to_contain_text("-0.66501")
        expect(page.locator("p").last).to_contain_text("Globally optimal")
        step = page.frame_locator("iframe").locator(".stepper [aria-current]")
        expect(step).to_have_text("G₁")
        step.click()
        page.keyboard.press("ArrowRight")
        expect(step).to_have_text("SE(G₁)")
        assert faults == []
