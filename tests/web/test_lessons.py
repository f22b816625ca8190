"""The lessons as data: released links, and the terms that they explain."""

import re

from explorer.sparsity.options import SPARSITIES, Options
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.lessons import solve_reports
from explorer.web.views.glossary import glossary
from explorer.web.views.lesson_figures import FIGURES, formula
from explorer.web.views.lessons import lessons, place_of

RELEASED = [
    "A sum of squares is a PSD matrix",
    "The best shift is a lower bound",
    "The matrix grows too fast",
    "The terms say which entries to keep",
    "Chords make a graph chordal",
    "Cliques become small blocks",
    "Support extension shares a product",
    "Repeating both steps gives a hierarchy",
    "Stable is not exact",
    "The same blocks, as moments",
    "Each constraint has a graph of its own",
]


def test_released_links_open_the_same_lessons():
    assert [lessons()[place_of(number)].title for number in range(1, len(RELEASED) + 1)] == RELEASED
    assert sorted(lesson.number for lesson in lessons()) == list(range(1, len(lessons()) + 1))


def test_every_lesson_but_the_last_shows_its_polynomial():
    for lesson in lessons()[:-1]:
        assert formula(lesson.variants[0]).startswith("f = ")
        assert all(variant.figure in FIGURES for variant in lesson.variants)


def test_the_sizes_that_the_lesson_on_variables_states():
    lesson = lessons()[place_of(18)]
    largest = [Request(lesson.problem, Options(sparsity=kind)).hierarchy().patterns[0].largest for kind in SPARSITIES]
    assert [int(number) for number in re.findall(r"([0-9]+)\s(?:rows|monomials)", lesson.text)] == largest


def test_the_lesson_on_conflicts_joins_the_edges_that_its_button_promises():
    stable, joined, _ = lessons()[place_of(9)].variants
    ((report,),) = solve_reports(print, (stable.request,))
    (conflict,) = report.diagnosis.conflicts
    assert sorted(conflict.edits) == sorted(joined.request.options.edits)
    assert all(cell.is_forced for cell in conflict.cells)


def test_a_term_is_defined_in_bold_before_a_lesson_relies_on_it():
    defined = set()
    for lesson in lessons():
        words = f"{lesson.text} {lesson.task}"
        assert set(re.findall(r"<<(?:[^<>|]+\|)?([^<>|]+)>>", words)) <= defined, lesson.title
        defined |= {term for term in glossary() if re.search(rf"\*\*{term}s?\*\*", words, re.IGNORECASE)}
    assert defined == set(glossary())
