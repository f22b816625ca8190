"""Changes of the state, Undo and a tab's memory, without a browser."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.algebra.errors import InputError
from explorer.formats.examples import examples
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.reading import quick_reading
from explorer.web.state.history import LONGEST_HISTORY, Change, recorded, undoable, undone
from explorer.web.state.memory import Memory, memory_text, read_memory, restored
from explorer.web.state.model import FamilyMember, LessonPage, Slot, State, Upload, Work
from explorer.web.state.needs import has_left
from explorer.web.state.transitions import (
    with_draft,
    with_draft_read,
    with_edits,
    with_options,
    with_problem,
    with_started,
)
from explorer.web.state.view import View

DISC = "minimize x^4 + y^4 - x*y subject to x^2 + y^2 <= 1"
WORK = State(Request(DISC, Options(order=2, basis="1,x,y", edits=("1,x",))), view=View(1, 2, "e:0:1"))


def typed(state, text):
    draft = with_draft(state, text)
    return with_draft_read(draft, quick_reading(Request(text, state.request.options), state.request.text))


def test_a_typo_changes_nothing_and_mending_it_keeps_the_edits_the_graph_and_the_selection():
    typo = with_draft(WORK, DISC + " +")
    with pytest.raises(InputError):
        quick_reading(Request(typo.draft, Options()), DISC)
    assert (replace(typo, draft=None), recorded((), WORK, typo, "")) == (WORK, ())
    assert with_draft(typo, DISC) == WORK
    mended = typed(typo, DISC.replace("x*y", "3*x*y + 7"))
    assert (mended.request.options, mended.view, mended.remarks) == (WORK.request.options, WORK.view, ())


@pytest.mark.parametrize(
    ("before", "text", "after", "dropped"),
    [
        (Options(basis="1,x,y"), "z^4 - z", Options(), "typed basis"),
        (Options(basis="B1", extension="maximal"), "z^4 - z", Options(extension="maximal"), "B1 basis"),
        (Options(order=2, max_k=1), "z^6 - z", Options(max_k=1), "d = 2"),
        (Options(basis="newton"), "minimize z subject to z^2 <= 1", Options(), "newton basis"),
        (Options(edits=("1,x", "x,y")), "x^4 + y^4 - x", Options(), "2 edits"),
        (Options(order=3, basis="reduced"), "z^4 - z", Options(order=3, basis="reduced"), None),
    ],
)
def test_a_new_problem_keeps_the_options_that_make_sense_and_names_the_others(before, text, after, dropped):
    state = typed(State(Request("x^4 + y^4 - x*y", before), view=View(select="n:1")), text)
    assert (state.request, state.view.select) == (Request(text, after), "")
    assert state.remarks == ((f"Options that were dropped for this problem: {dropped}.",) if dropped else ())


def test_an_examples_own_options_go_with_it_unsaid():
    example = next(one for one in examples().values() if one.sparsity != "terms")
    state = State(Request(example.text, Options(example.order, example.basis, "maximal", sparsity=example.sparsity)))
    assert with_problem(state, Request("x^2", Options())).remarks == (
        "Options that were dropped for this problem: maximal extension.",
    )


def test_undo_brings_back_a_draft_that_a_file_replaced_and_does_not_open_the_file_again():
    before = replace(with_draft(WORK, "x^^2"), upload=Upload("p.txt", b"y^2"))
    after = with_problem(before, Request("y^2", Options()))
    assert undone(after, recorded((), before, after, "")) == (replace(before, upload=None), ())


def test_undo_leaves_the_user_where_they_are_and_takes_back_edits_that_came_with_a_link():
    after = with_edits(WORK, ("1,x", "1,y"))
    history = recorded((), WORK, after, "the edit")
    moved = replace(after, view=View(0, 3), present=True, pinned=after.request)
    assert undone(moved, history) == (replace(moved, request=WORK.request), ())
    assert undoable(WORK, ()) == "the edit"
    assert undone(WORK, ())[0].request == WORK.request.unedited


CHANGES = [
    lambda state: typed(state, "x^4 - 2*x"),
    lambda state: typed(state, DISC),
    lambda state: with_problem(state, Request("y^6 - y", Options(order=4))),
    lambda state: with_options(state, replace(state.request.options, extension="maximal")),
    lambda state: with_options(state, replace(state.request.options, sparsity="both")),
    lambda state: with_edits(state, (*state.request.options.edits, "1,x")),
    lambda state: replace(state, settings=Settings("SCS")),
    lambda state: replace(state, view=View(step=2)),
]


@given(st.lists(st.sampled_from(CHANGES), max_size=12))
def test_undo_goes_back_through_every_relaxation_also_after_a_reload(changes):
    state, history, seen = WORK, (), [(WORK.request, WORK.settings)]
    for change in changes:
        state, history = (after := change(state)), recorded(history, state, after, "")
        if (state.request, state.settings) != seen[-1]:
            seen.append((state.request, state.settings))
    memory = read_memory(memory_text(Memory(state, history)))
    state, history = memory.state, memory.history
    for expected in reversed(seen[1:]):
        assert (state.request, state.settings) == expected
        state, history = undone(state, history)
    assert (state.request, history) == (WORK.request, ())


def test_the_memory_holds_a_long_text_once_and_what_no_link_holds():
    text = " + ".join(f"{i}*x^2" for i in range(5000))
    state = State(Request(text, Options()), draft="x^^2", family=FamilyMember("rosenbrock", 7, "ball"), derivation="{}")
    memory = Memory(state, (Change("an option", with_options(state, Options(order=2))),) * LONGEST_HISTORY)
    stored = memory_text(memory)
    assert len(json.loads(stored)["texts"]) == 1
    assert read_memory(stored) == memory
    assert read_memory(stored, typed="never sent").state.box_text == "never sent"


@pytest.mark.parametrize(
    "stored", ["", "[]", '{"texts": [], "states": []}', '{"texts": [1], "states": [{"problem": [7]}]}']
)
def test_a_damaged_memory_is_ignored(stored):
    assert read_memory(stored) is None


def test_a_link_wins_over_the_memory_unless_it_names_no_problem():
    memory, linked = Memory(with_draft(WORK, "x^^2"), ()), State(Request("y^2", Options()), lesson=LessonPage(3))
    elsewhere = restored(linked, memory, keeps_problem=False)
    assert elsewhere.state == linked
    assert undone(elsewhere.state, elsewhere.history)[0].box_text == "x^^2"
    assert restored(linked, memory, keeps_problem=True).state == replace(memory.state, lesson=LessonPage(3))
    assert restored(WORK, memory, keeps_problem=False) == memory


def test_a_job_is_let_go_with_its_problem_its_settings_or_its_button_and_not_for_a_typo_or_a_step():
    solving = with_started(WORK, Slot(Work.SOLVE))
    for staying in (
        with_draft(solving, "x^^2"),
        replace(solving, view=View()),
        with_started(solving, Slot(Work.PROVE)),
    ):
        assert not has_left(solving, staying)
    for leaving in (WORK, replace(solving, settings=Settings(time_limit=5)), typed(solving, "x^2")):
        assert has_left(solving, leaving)


@pytest.mark.parametrize("report", [{"graph": -1}, {"step": True}, {"select": "<b>"}, {"sorting": 3}, {"isTinted": 1}])
def test_a_malformed_report_from_the_canvas_moves_nothing(report):
    assert WORK.view.as_reported(report) == WORK.view
