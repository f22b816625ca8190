"""The four tasks by hand on the user's problem, fresh problems, and the worksheet."""

import secrets
from dataclasses import replace
from functools import partial

import streamlit as st

from explorer.figures.canvas.titles import file_stem
from explorer.figures.practice.outcome import Outcome, Solved, outcome_of
from explorer.figures.practice.tasks import (
    KINDS,
    MOST_NODES,
    WORDING,
    Kind,
    Task,
    options_with_chords,
    suitable_options,
    tasks_of,
    users_chords,
)
from explorer.sparsity.exercises import LARGEST_SEED, exercise_text, seed_of
from explorer.sparsity.options import OPTIONS, Options
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.jobs.job import Call
from explorer.web.jobs.worksheets import write_worksheet
from explorer.web.state.attempts import Attempt, with_attempt
from explorer.web.state.graphs import PageState, Ready, analysis_of
from explorer.web.state.model import Whose
from explorer.web.state.session import change, choose, state, visit
from explorer.web.state.solving import solving
from explorer.web.state.transitions import with_options, with_request
from explorer.web.state.visits import pool
from explorer.web.views.copy_link import copy_link_button
from explorer.web.views.elements import display_mode, say
from explorer.web.views.exports import exported
from explorer.web.views.practice_canvas import attempt_of, is_done, practice_canvas

_FIRST_SEEDS = 1000
"""A random exercise has a seed from 1 to this."""


def open_another() -> None:
    """Opens a new exercise: after an exercise that of the next seed, so a class keeps in step, else a random one."""
    seed = seed_of(state().request.text)
    if seed is None:
        seed = 1 + secrets.randbelow(_FIRST_SEEDS)
    else:
        seed = 1 + seed % LARGEST_SEED
    change(with_request(state(), Request(exercise_text(seed), Options())), "opening another exercise")


def _is_workable(analysis: Analysis) -> bool:
    """Whether the relaxation is small enough, and has the right options, to be worked by hand."""
    options = analysis.request.options
    return options == suitable_options(options) and len(analysis.hierarchy.basis) <= MOST_NODES


def heading_tools(page: PageState) -> None:
    """Draws "Another one" and the menu "Hand out". They replace Export, whose files would show the answers."""
    st.button("Another one", key="another", on_click=open_another, help="Makes a fresh small problem.")
    menu = st.popover("Hand out", key="hand_out_menu", on_change="rerun")
    if not menu.open:
        return
    with menu:
        if not state().present:
            copy_link_button()
        say("The link opens this task without your marks.", "muted")
        if state().request.options.chords:
            say("It names your chords. To leave them out, untick them in the sidebar.", "muted")
        if isinstance(page, Ready) and _is_workable(page.analysis):
            _download_button(page.analysis, "Worksheet")
            _download_button(page.analysis, "Solutions")
            say("Each is an HTML file: open it in a browser, and print it.", "muted")


def _download_button(analysis: Analysis, label: str) -> None:
    seed, session = seed_of(analysis.request.text), visit().name
    title = "Term sparsity by hand"
    if seed is not None:
        title += f", exercise {seed}"
    call = Call(write_worksheet, (analysis.request, title, label == "Solutions"))
    name = f"{file_stem(analysis.hierarchy)}_{label.lower()}.html"
    st.download_button(label, lambda: exported(pool(), session, call), name, on_click="ignore", width="stretch")


def practice(analysis: Analysis) -> None:
    """Draws the current task, or says why this relaxation has none."""
    if not _is_workable(analysis):
        _say_why_not(analysis)
        return
    tasks = tasks_of(analysis.hierarchy)
    _uncheck_chords_not_in_use(tasks["chords"])
    done = {kind: is_done(task, attempt_of(task)) for kind, task in tasks.items()}
    task = next((task for task in tasks.values() if task.kind == state().task), tasks[KINDS[0]])
    outcome = None
    if done[task.kind] and task.kind != "edges":
        outcome = _outcome(analysis, task.kind)
    tabs = [{"kind": kind, "title": WORDING[kind].title, "isDone": done[kind]} for kind in KINDS]
    practice_canvas(task, display_mode(), tabs, outcome, partial(_take_work, task))


def _say_why_not(analysis: Analysis) -> None:
    """Says why the relaxation cannot be worked by hand, with a button that mends it."""
    options, size = analysis.request.options, len(analysis.hierarchy.basis)
    suitable = suitable_options(options)
    if size > MOST_NODES:
        say(
            f"This problem has {size:,} monomials, and a task by hand takes up to {MOST_NODES}. "
            "Type a smaller problem, or let the app make one.",
            "info",
        )
        st.button("Make a small problem", on_click=open_another, type="primary")
        return
    changes = [option.label_in(suitable) for option in OPTIONS if option.value_in(suitable) != option.value_in(options)]
    say(f"By hand there is one graph, and your chords decide its blocks. That needs: {', '.join(changes)}.", "info")
    after = with_request(state(), Request(analysis.request.text, suitable))
    st.button("Change these options", on_click=change, args=(after, "the options for practice"), type="primary")


def _uncheck_chords_not_in_use(task: Task) -> None:
    """After Undo or a change of option, chords that were right are only marks again, until they are checked anew."""
    attempt = attempt_of(task)
    if is_done(task, attempt) and set(attempt.marks) != users_chords(task.hierarchy):
        choose(attempts=with_attempt(state().attempts, attempt._replace(checked=None)))


def _take_work(task: Task, attempt: Attempt, request: str) -> None:
    """Acts on the user's work: a checked chordal extension becomes the relaxation. `request` may change the task."""
    if task.kind == "chords" and is_done(task, attempt):
        options = options_with_chords(state().request.options, task.hierarchy, attempt.marks)
        name = "" if options == state().request.options else "your chords"
        change(with_options(state(), options), name)
    if request == "next" and task.kind == KINDS[-1]:
        open_another()
        choose(task=KINDS[0])
    elif request == "next":
        choose(task=KINDS[KINDS.index(task.kind) + 1])
    elif request in KINDS:
        choose(task=request)
    elif request == "leave":
        choose(present=False)


def _outcome(analysis: Analysis, kind: Kind) -> Outcome | None:
    """Returns the user's result beside that of the min-fill heuristic, or None while min-fill's graphs are built."""
    options = replace(analysis.request.options, extension="min-fill", chords=())
    usual = analysis_of(Request(analysis.request.text, options), Whose.UNEDITED).value
    if usual is None:
        return None
    sides = []
    for side, whose in ((analysis, None), (usual, Whose.UNEDITED)):
        solved = solving(side, whose)
        sides.append(Solved(side.hierarchy, solved.report, solved.is_active))
    return outcome_of(sides[0], sides[1], kind)
