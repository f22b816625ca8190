"""The lessons of assets/lessons.toml, and the way from one to the next."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import streamlit as st

from explorer.figures.canvas.subjects import GraphName
from explorer.formats.examples import examples
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.routes import asset
from explorer.web.state.model import LessonPage
from explorer.web.state.session import choose, state
from explorer.web.state.widgets import bound_by_default, bound_to
from explorer.web.views.glossary import with_terms

Values = dict[str, object]
"""What a figure computes for its lesson's text."""


@dataclass(frozen=True)
class Lesson:
    number: int
    """Its name in a link, which is not its place."""
    title: str
    text: str
    task: str
    figure: str
    """A key of `FIGURES` in lesson_figures.py."""
    problem: str = ""
    example: str = ""
    """In place of `problem`: a name in the examples menu, or one of the paper's given graphs."""
    family: str = ""
    formula: str = ""
    """LaTeX, where that says it better than the expanded problem."""
    options: Mapping[str, Any] = field(default_factory=dict)
    graph: GraphName = 0
    steps: list[int] = field(default_factory=list)
    """The only steps that the canvas offers."""
    step: int = 0
    controls: list[str] = field(default_factory=list)
    """The only parts of the canvas that are shown beside the graph."""
    choices: list[dict[str, Any]] = field(default_factory=list)
    """Each has a `label`, and replaces some of the keys above."""
    label: str = ""

    @property
    def has_canvas(self) -> bool:
        return self.figure in ("graph", "conflict")

    @property
    def request(self) -> Request | None:
        text = examples()[self.example].text if self.example in examples() else self.problem
        options = {**self.options, "edits": tuple(self.options.get("edits", ()))}
        return Request(text, Options(**options)) if text else None

    @property
    def variants(self) -> list[Lesson]:
        return [replace(self, **choice) for choice in self.choices] or [self]

    def words(self, values: Values) -> str:
        """Markdown with HTML, with the values that the figure has computed."""
        text = f"{self.text}\n\n**Try it.** {self.task}"
        return with_terms(re.sub(r"\[\[(\w+)\]\]", lambda match: str(values[match[1]]), text))


@cache
def lessons() -> list[Lesson]:
    return [Lesson(**entry) for entry in tomllib.loads(asset("lessons.toml"))["lesson"]]


def place_of(number: int) -> int:
    """Counted from 0. A number that no lesson has stands for the last."""
    return next((place for place, lesson in enumerate(lessons()) if lesson.number == number), len(lessons()) - 1)


def _open(number: int) -> None:
    choose(lesson=LessonPage(number))


def turn(by: int) -> None:
    place = place_of(state().lesson.number) + by
    if by and 0 <= place < len(lessons()):
        _open(lessons()[place].number)


def contents() -> None:
    """In place of the problem and its options, which no lesson reads."""
    numbers = [lesson.number for lesson in lessons()]
    st.sidebar.radio(
        "Lessons",
        format_func=lambda number: f"{place_of(number) + 1}\\. {lessons()[place_of(number)].title}",
        label_visibility="collapsed",
        **bound_to("lesson", state().lesson.number, _open, numbers),
    )


def chosen_variant(lesson: Lesson) -> Lesson:
    """Draws the lesson's switch, if it has one."""
    if not lesson.choices:
        return lesson
    labels = [variant.label for variant in lesson.variants]
    position = state().lesson.choice - 1

    def switch(label: str) -> None:
        choose(lesson=LessonPage(lesson.number, labels.index(label) + 1))

    control = bound_by_default(f"choice{lesson.number}", labels[position], switch)
    st.segmented_control("Show", labels, required=True, label_visibility="collapsed", **control)
    return lesson.variants[position]


@cache
def _keys() -> Any:
    return st.components.v2.component("tsp_lesson_keys", js=asset("learn.js"))


def listen_to_keys(lesson: Lesson) -> None:
    """A canvas takes the keys itself, and turns the page after its last step."""
    _keys()(key="lesson_keys", data={"isOn": not lesson.has_canvas, "isPresenting": state().present})
