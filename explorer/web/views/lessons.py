"""The way through the lessons: their list, a lesson's switch, and the keys that turn to the next sentence or lesson."""

from dataclasses import replace
from functools import cache

import streamlit as st

from explorer.web.routes import asset
from explorer.web.state.model import LessonPage, State
from explorer.web.state.session import change, choose, state
from explorer.web.state.widgets import bound_by_default, bound_to
from explorer.web.views.components import Component
from explorer.web.views.lesson_script import Lesson, lessons, place_of


def slide_number(now: State) -> int:
    """Returns which of the lesson's slides a state presents, counted from 0.

    That is the state's sentence if it is about the chosen figure, and otherwise the first one that is.
    """
    slides = lessons()[place_of(now.lesson.number)].slides
    fitting = [number for number, slide in enumerate(slides) if slide.choice == now.lesson.choice]
    if now.sentence - 1 in fitting:
        return now.sentence - 1
    return fitting[0]


def at_slide(now: State, lesson: Lesson, number: int) -> State:
    """The state that presents this slide, with its figure as the cues set it."""
    slide = lesson.slides[number]
    page = LessonPage(lesson.number, slide.choice)
    views = dict(now.other_views)
    if page in views or slide.shown.view != lesson.variants[slide.choice - 1].view:
        views[page] = slide.shown.view
    return replace(now, lesson=page, sentence=number + 1, other_views=views)


def opened(now: State, number: int) -> State:
    """The state at the start of the lesson with this number, whatever was done to its figure before."""
    page = LessonPage(number)
    views = {name: view for name, view in now.other_views.items() if name != page}
    return replace(now, lesson=page, sentence=1, other_views=views)


def turned(now: State, by: int) -> State:
    """The state after Next (1) or Back (-1), which go by sentences when presenting. It is the same at either end."""
    place = place_of(now.lesson.number)
    if now.present and 0 <= slide_number(now) + by < len(lessons()[place].slides):
        return at_slide(now, lessons()[place], slide_number(now) + by)
    if not 0 <= place + by < len(lessons()):
        return now
    lesson = lessons()[place + by]
    if not now.present:
        return opened(now, lesson.number)
    if by > 0:
        return at_slide(now, lesson, 0)
    return at_slide(now, lesson, len(lesson.slides) - 1)


def turn(by: int) -> None:
    """Goes to the next (1) or the previous (-1) lesson, or sentence when presenting."""
    change(turned(state(), by))


def choose_variant(choice: int) -> None:
    """Sets the lesson's switch, counted from 1. When presenting, the sentence follows it."""
    after = replace(state(), lesson=state().lesson._replace(choice=choice))
    if after.present:
        after = at_slide(after, lessons()[place_of(after.lesson.number)], slide_number(after))
    change(after)


def current_lesson() -> Lesson:
    """The state's lesson, in the variant and with the cues that are to be shown. A link's numbers are put in range."""
    lesson = lessons()[place_of(state().lesson.number)]
    choose(lesson=LessonPage(lesson.number, min(state().lesson.choice, len(lesson.variants))))
    if not state().present:
        return lesson.variants[state().lesson.choice - 1]
    number = slide_number(state())
    if state().lesson not in state().other_views:
        change(at_slide(state(), lesson, number))
    # The cued view is in the state. The variant keeps its own first view, to which a canvas falls back.
    return replace(lesson.variants[state().lesson.choice - 1], setting=lesson.slides[number].shown.setting)


def contents() -> None:
    """Draws the list of lessons in the sidebar, in place of the problem and its options, which no lesson reads."""

    def open_lesson(number: int) -> None:
        change(opened(state(), number))

    st.sidebar.radio(
        "Lessons",
        format_func=lambda number: f"{place_of(number) + 1}\\. {lessons()[place_of(number)].title}",
        label_visibility="collapsed",
        **bound_to("lesson", state().lesson.number, open_lesson, [lesson.number for lesson in lessons()]),
    )


def variant_switch(lesson: Lesson) -> None:
    """Draws the switch between a lesson's variants, if it has several."""
    labels = [choice["label"] for choice in lesson.choices]
    if labels:
        name = f"choice{lesson.number}"
        control = bound_by_default(name, lesson.label, lambda label: choose_variant(labels.index(label) + 1))
        st.segmented_control("Show", labels, required=True, label_visibility="collapsed", **control)


def slide_dots(number: int, count: int) -> None:
    """Shows how far the lesson has come. `number` counts from 0."""
    seen = number + 1
    dots = '<i class="seen"></i>' * seen + "<i></i>" * (count - seen)
    st.html(f'<div class="tsp-dots" role="img" aria-label="Sentence {number + 1} of {count}">{dots}</div>')


@cache
def _keys() -> Component:
    return Component("tsp_lesson_keys", js=asset("learn.js"))


def listen_to_keys(lesson: Lesson, cued_selection: str) -> None:
    """Loads assets/learn.js, which lets keys turn the sentences and lessons. `cued_selection` is the slide's own."""
    data = {"hasCanvas": lesson.has_canvas, "isPresenting": state().present, "cuedSelection": cued_selection}
    _keys()(key="lesson_keys", data=data)
