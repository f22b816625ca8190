import inspect
import random
import shlex
from urllib.parse import parse_qs, urlencode

import pytest

import explorer
from explorer.cli import parse_arguments
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.declaration import Number, Switch, Texts, Word
from explorer.sparsity.options import OPTIONS, Options, flags_of
from explorer.web.jobs.analysis import Request
from explorer.web.state import opening
from explorer.web.state.link_reading import is_lost, state_of
from explorer.web.state.link_writing import LONGEST_LINK, lesson_link_of, link_of
from explorer.web.state.model import Comparing, LessonPage, State
from explorer.web.state.view import View


def reopened(state):
    return state_of(parse_qs(urlencode(link_of(state), doseq=True)))


@pytest.mark.parametrize("text", ["x² + y # <b>&=\n", " + ".join(f"x{i}^2" for i in range(900)), ""], ids=range(3))
@pytest.mark.parametrize("graph", [0, 1, "variables"])
def test_a_link_restores_everything(text, graph):
    state = State(
        Request(text, Options(3, "1,x", "maximal", 2, ("x,y", "g1:1,x@2"), "both", True, True)),
        Settings("SCS", 30),
        View(graph, 3, "e:1:2", "p:0", "map", sorting="elimination", is_tinted=True),
        clique=2,
        tab="plot",
        comparing=Comparing(k=2, rows=4, vary="m", up_to=9, sizes="4, 10:10:30", methods="min-fill,block:2"),
        lesson=LessonPage(4, 2),
        sentence=3,
        present=True,
    )
    assert reopened(state) == state


def other_value(option):
    match option.declaration:
        case Switch():
            return True
        case Word(words=words):
            return list(words)[-1]
        case Number():
            return 3
        case Texts():
            return ("1,x", "x,x^2")
    return "reduced"


@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option.name)
def test_every_declared_option_has_its_link_parameter_flag_keyword_and_label(option):
    value = other_value(option)
    options = option.set_in(Options(), value)
    assert reopened(State(Request("x^4", options), view=View(0))).request.options == options
    arguments = parse_arguments(["analyze", "-", *shlex.split(flags_of({option.name: value}))])
    assert option.set_in(Options(), getattr(arguments, option.name)) == options
    for function in (explorer.analyze, explorer.solve):
        assert inspect.signature(function).parameters[option.name].default == option.default
        assert option.declaration.meaning in function.__doc__
    assert option.label_in(options) != option.label_in(Options())


def test_released_links_still_open():
    plain = state_of(parse_qs("problem=x%5E4+-+x&order=3&basis=B2&extension=min-degree&max_k=2&step=2&edit=1,x"))
    assert (plain.request, plain.view.step) == (Request("x^4 - x", Options(3, "B2", "min-degree", 2, ("1,x",))), 2)
    assert state_of({"z": ["eJyriDNR0FWoAAAIRgHw"]}).request.text == "x^4 - x"
    on_learn = state_of(parse_qs("problem=y%5E2&lesson=5&step=2"), is_lesson=True)
    assert (on_learn.request.text, on_learn.view.step, on_learn.lesson.number) == ("y^2", 2, 5)


def test_a_lessons_link_has_its_switch_and_its_step_and_not_the_lecturers_problem():
    page = LessonPage(7, 2)
    state = State(
        Request("secret^2", Options(3)), Settings("SCS"), View(step=4), lesson=page, other_views={page: View()}
    )
    link = lesson_link_of(state)
    assert link == {"lesson": ["7"], "choice": ["2"], "step": ["0"]}
    opened = state_of(link, is_lesson=True)
    assert (opened.lesson, opened.other_views) == (page, {page: View()})


def test_a_problem_too_long_for_a_link_is_kept_for_a_reload_and_says_so_elsewhere():
    state = State(Request(noise(0, LONGEST_LINK // 4), Options(sparsity="both", edits=("1,x",))), view=View(step=2))
    assert len(urlencode(link_of(state), doseq=True)) < 200
    assert reopened(state) == state
    assert not is_lost(link_of(state))
    for link in ({"omitted": ["1"]}, link_of(state) | {"kept": ["0" * 32]}):
        elsewhere = state_of(link)
        assert is_lost(link)
        assert elsewhere.request.text == ""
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
        "graph=-1",
        "matrix=random",
        "k=0",
        "pin=order%3Dabc",
    ],
)
def test_wrong_parameters_are_remarked_on(query):
    state = state_of(parse_qs(query))
    assert len(state.remarks) == 1
    assert (state.request.options, state.settings, state.view) == (Options(), Settings(), View())


def test_a_link_without_a_problem_opens_the_file_that_the_server_was_given(monkeypatch):
    monkeypatch.setattr(opening, "_file_text", "x^2 - x")
    assert state_of({}).request.text == "x^2 - x"
    assert state_of({"problem": ["y^2"]}).request.text == "y^2"


def noise(seed, count):
    rng = random.Random(seed)
    return " + ".join(f"{rng.random()}*x" for _ in range(count))


@pytest.mark.parametrize("text", ["x^4 - x", "y² & z = 1", "", noise(1, 200), noise(2, 2000)], ids=range(5))
@pytest.mark.parametrize("options", [Options(), Options(3, "1,x", "maximal", 2, ("1,x", "x,x^2"), "both", True)])
def test_a_link_restores_the_pinned_state(text, options):
    state = State(Request("x^4 - x", Options(order=4, edits=("1,x^2",))), pinned=Request(text, options))
    assert len(urlencode(link_of(state), doseq=True)) <= LONGEST_LINK
    assert reopened(state) == state


def test_a_pinned_problem_that_is_the_current_one_is_not_repeated():
    state = State(Request("x^4 - x", Options(extension="maximal")), pinned=Request("x^4 - x", Options()))
    assert link_of(state)["pin"] == ["extension=min-fill"]
