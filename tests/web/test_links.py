import random
from urllib.parse import parse_qs, urlencode

import pytest

from explorer.relaxation.results.settings import Settings
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.state.view import View
from explorer.web.state.workspace import LONGEST_LINK, Workspace


def reopened(space):
    return Workspace.from_parameters(parse_qs(urlencode(space.parameters(), doseq=True)))


@pytest.mark.parametrize("text", ["x² + y # <b>&=\n", " + ".join(f"x{i}^2" for i in range(900)), ""], ids=range(3))
def test_a_link_restores_everything(text):
    options = Options(3, "1,x", "maximal", 2, ("x,y", "g1:1,x@2"), "both", True, True)
    space = Workspace(
        text, options, Settings("SCS", 30), View(graph=1, step=3), clique=2, lesson=4, present=True, tab="plot"
    )
    assert reopened(space) == space


def test_released_links_still_open():
    plain = Workspace.from_parameters(
        parse_qs("problem=x%5E4+-+x&order=3&basis=B2&extension=min-degree&max_k=2&step=2&edit=1,x")
    )
    assert (plain.text, plain.options, plain.view.step) == ("x^4 - x", Options(3, "B2", "min-degree", 2, ("1,x",)), 2)
    assert Workspace.from_parameters({"z": ["eJyriDNR0FWoAAAIRgHw"]}).text == "x^4 - x"


def test_a_problem_too_long_for_a_link_is_kept_for_a_reload_and_says_so_elsewhere():
    rng = random.Random(0)
    text = " + ".join(f"{rng.random()}*x" for _ in range(LONGEST_LINK // 4))
    space = Workspace(text, Options(sparsity="both", edits=("1,x",)), view=View(step=2))
    assert len(urlencode(space.parameters(), doseq=True)) < 200
    assert reopened(space) == space
    for link in ({"omitted": ["1"]}, space.parameters() | {"kept": ["0" * 32]}):
        elsewhere = Workspace.from_parameters(link)
        assert elsewhere.text == ""
        assert "too long" in elsewhere.remarks[0]


@pytest.mark.parametrize(
    "query",
    [
        "step=-1",
        "order=abc",
        "extension=best",
        "sparsity=all",
        "time_limit=0",
        "z=eJyriDNR0FW",
        "z=%C3%A9",
        "pin=order%3Dabc",
    ],
)
def test_wrong_parameters_are_remarked_on(query):
    space = Workspace.from_parameters(parse_qs(query))
    assert len(space.remarks) == 1
    assert (space.options, space.settings, space.view) == (Options(), Settings(), View())


def test_a_link_without_a_problem_opens_the_file_that_the_server_was_given(monkeypatch):
    monkeypatch.setattr("explorer.web.server.opening", "x^2 - x")
    assert Workspace.from_parameters({}).text == "x^2 - x"
    assert Workspace.from_parameters({"problem": ["y^2"]}).text == "y^2"


def noise(seed, count):
    rng = random.Random(seed)
    return " + ".join(f"{rng.random()}*x" for _ in range(count))


@pytest.mark.parametrize("text", ["x^4 - x", "y² & z = 1", "", noise(1, 200), noise(2, 2000)], ids=range(5))
@pytest.mark.parametrize("options", [Options(), Options(3, "1,x", "maximal", 2, ("1,x", "x,x^2"), "both", True)])
def test_a_link_restores_the_pinned_state(text, options):
    space = Workspace("x^4 - x", Options(order=4, edits=("1,x^2",)), pinned=Request(text, options))
    assert len(urlencode(space.parameters(), doseq=True)) <= LONGEST_LINK
    assert reopened(space) == space


def test_a_pinned_problem_that_is_the_current_one_is_not_repeated():
    space = Workspace("x^4 - x", Options(extension="maximal"), pinned=Request("x^4 - x", Options()))
    assert space.parameters()["pin"] == ["extension=min-fill"]
