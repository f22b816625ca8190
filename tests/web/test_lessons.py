"""The lessons as data: released links, and the terms that they explain."""

import re
from dataclasses import replace

from explorer.figures.glossary import glossary_section
from explorer.figures.practice.marking import mark_answer
from explorer.figures.practice.tasks import Task
from explorer.sparsity.bases import standard_basis
from explorer.sparsity.options import SPARSITIES, Options
from explorer.sparsity.textbook import textbook_hierarchy
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.lessons import solve_reports
from explorer.web.state.model import LessonPage, State
from explorer.web.views.lesson_figures import FIGURES, formula, useless_rows
from explorer.web.views.lesson_script import filled_in, lessons, place_of
from explorer.web.views.lessons import opened, slide_number, turned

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
    assert [variant.label for variant in lessons()[place_of(9)].variants[:2]] == ["Stable", "Maximal extension"]
    assert sorted(lesson.number for lesson in lessons()) == list(range(1, len(lessons()) + 1))


def test_every_lesson_but_the_last_shows_its_polynomial():
    for lesson in lessons()[:-1]:
        assert formula(lesson.variants[0]).startswith("f = ")
        assert all(variant.figure in FIGURES for variant in lesson.variants)


def test_the_sizes_that_the_lesson_on_variables_states():
    lesson = lessons()[place_of(18)]
    largest = [Request(lesson.problem, Options(sparsity=kind)).hierarchy().patterns[0].largest for kind in SPARSITIES]
    assert [7, *map(int, re.findall(r"([0-9]+)\s(?:rows|monomials)", lesson.words))] == largest


def test_the_rows_that_a_lesson_strikes_out_are_those_outside_the_newton_basis():
    hierarchy, standard = lessons()[place_of(21)].request.hierarchy(), standard_basis([0, 1], 2)
    useless = useless_rows(standard, hierarchy.problem.support)
    assert useless == [(1, 1), (0, 1)]
    assert set(standard) - set(useless) == set(hierarchy.basis)


def test_a_clicker_meets_every_sentence_and_every_choice_and_comes_back_the_same_way():
    way = [State(Request("x^2", Options()), present=True)]
    while (following := turned(way[-1], 1)) is not way[-1]:
        way.append(following)
    places = [(now.lesson.number, slide_number(now)) for now in way]
    assert places == [(lesson.number, number) for lesson in lessons() for number in range(len(lesson.slides))]
    assert {now.lesson for now in way} == {
        (lesson.number, choice + 1) for lesson in lessons() for choice in range(len(lesson.variants))
    }
    now = way[-1]
    for lesson_number, number in reversed(places):
        lesson = lessons()[place_of(lesson_number)]
        assert (now.lesson.number, slide_number(now)) == (lesson_number, number)
        assert now.other_views.get(now.lesson, lesson.variants[now.lesson.choice - 1].view) == (
            lesson.slides[number].shown.view
        )
        now = turned(now, -1)


def test_the_clicker_goes_on_from_a_switch_and_from_the_list():
    switched = State(Request("x^2", Options()), lesson=LessonPage(7, 2), sentence=2, present=True)
    assert "Example 3.1" in lessons()[place_of(7)].slides[slide_number(switched)].words
    stepped = turned(switched, 1)
    assert stepped.lesson == LessonPage(7, 3)
    assert turned(stepped, 1).lesson == LessonPage(8)
    listed = opened(turned(switched, -1), 7)
    assert (slide_number(listed), listed.other_views) == (0, {})
    assert turned(replace(listed, present=False), 1).lesson == LessonPage(8)


def test_the_guesses_of_the_lessons_have_the_answers_that_their_texts_give():
    (_, support, _), (_, cliques) = (lessons()[place_of(number)].variants for number in (7, 12))
    tasks = [
        Task(support.guess, textbook_hierarchy(support.example), support.step),
        Task(cliques.guess, cliques.request.hierarchy(), cliques.step),
    ]
    answers = [{task.listed(finding.nodes) for finding in mark_answer(task, []).findings} for task in tasks]
    assert answers == [{"{x₂, x₃}", "{x₁, x₂x₃}", "{x₃, x₁x₂}"}, {"{1, x, z}", "{x, y, z}"}]


def test_a_full_stop_stays_with_its_formula():
    assert filled_in("So $f$ is $x = [[x]]$.", {"x": 2}) == r"So $f$ is $x = 2\text{.}$"


def test_the_lesson_on_conflicts_joins_the_edges_that_its_button_promises():
    stable, _, joined = lessons()[place_of(9)].variants
    ((report, mended),) = solve_reports(print, (stable.request, joined.request))
    assert not mended.diagnosis.conflicts
    assert mended.levels[0].bound.meets(report.dense.value, report.dense.error)
    (conflict,) = report.diagnosis.conflicts
    assert sorted(conflict.edits) == sorted(joined.request.options.edits)
    assert all(cell.is_forced for cell in conflict.cells)


def test_a_term_is_defined_in_bold_before_a_lesson_relies_on_it():
    defined, listed = set(), set(glossary_section("lessons"))
    for lesson in lessons():
        words = " ".join(slide.words for slide in lesson.slides)
        assert set(re.findall(r"<<(?:[^<>|]+\|)?([^<>|]+)>>", words)) <= defined, lesson.title
        defined |= {term for term in listed if re.search(rf"\*\*{term}s?\*\*", words, re.IGNORECASE)}
    assert defined == listed
