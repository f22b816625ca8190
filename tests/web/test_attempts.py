"""An exercise in a link, and a student's marks in the tab's memory."""

import json
from dataclasses import replace

import pytest

from explorer.sparsity.exercises import exercise_text
from explorer.web.state.attempts import Attempt
from explorer.web.state.link_reading import state_of
from explorer.web.state.link_writing import link_of
from explorer.web.state.memory import Memory, memory_text, read_memory, restored

LINKED = state_of({"seed": ["7"], "task": ["cliques"]})
WORKED = replace(LINKED, attempts=(Attempt("a", ((0, 1), (2, 3, 4)), ((0, 1),)), Attempt("b", ((1, 2),))))


def test_a_link_holds_the_problem_and_the_task_and_no_marks():
    assert link_of(WORKED) == {"problem": [exercise_text(7)], "task": ["cliques"]}
    assert state_of(link_of(WORKED)) == LINKED


@pytest.mark.parametrize("link", [{"seed": ["0"]}, {"seed": ["x"]}, {"task": ["proofs"]}])
def test_a_wrong_seed_or_task_is_named_and_ignored(link):
    opened = state_of(link)
    assert len(opened.remarks) == 1 and replace(opened, remarks=()) == state_of({})


def test_marks_survive_a_reload_and_another_link():
    memory = read_memory(memory_text(Memory(WORKED, ())))
    assert restored(LINKED, memory, keeps_problem=False).state == WORKED
    assert restored(state_of({}), memory, keeps_problem=False).state.attempts == WORKED.attempts


def test_damaged_marks_are_dropped():
    data = json.loads(memory_text(Memory(WORKED, ()))) | {"attempts": [["a", [["x"]], 3]]}
    assert read_memory(json.dumps(data)).state.attempts == (Attempt("a"),)
