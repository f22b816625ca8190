"""The lessons of assets/lessons.toml, as values."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from explorer.figures.canvas.subjects import GraphName
from explorer.figures.practice.tasks import Kind
from explorer.formats.examples import examples
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.routes import asset
from explorer.web.state.view import View
from explorer.web.views.glossary import with_terms

Values = dict[str, object]
"""What a figure computes for its lesson's text."""
Sentence = str | dict[str, Any]
"""Words, or a table of `words` and cues. When presenting, a cue sets the `choice`, `step`, `select`, `level` or
`setting` from that sentence on. A `choice` starts afresh from that choice's own values."""
_FORMULA_AND_STOP = re.compile(r"\$([^$]+)\$([.,;:?)]*)")


@dataclass(frozen=True)
class Lesson:
    number: int
    """Its name in a link, which is not its place."""
    title: str
    text: list[Sentence]
    task: Sentence
    figure: str
    """A key of `FIGURES` in lesson_figures.py."""
    answer: list[Sentence] = field(default_factory=list)
    """What follows the task when presenting, since a clicker cannot work the figure."""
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
    select: str = ""
    level: str = "monomials"
    guess: Kind = "edges"
    """What the figure `guess` asks for at the `step`, and marks."""
    setting: float = 0
    """Where the figure's own slider or switch starts."""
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
        """The problem and the options of the lesson's example, or None if it has no polynomial."""
        text = self.problem
        if self.example in examples():
            text = examples()[self.example].text
        options = {**self.options, "edits": tuple(self.options.get("edits", ()))}
        if not text:
            return None
        return Request(text, Options(**options))

    @property
    def view(self) -> View:
        """Where its canvas or its split stands until it is moved."""
        return View(self.graph, self.step, self.select, level=self.level)

    @property
    def variants(self) -> list[Lesson]:
        """The lesson under each position of its switch, or only the lesson itself if it has no switch."""
        return [replace(self, **choice) for choice in self.choices] or [self]

    @property
    def slides(self) -> list[Slide]:
        """A slide for each sentence of the text, the task and the answer, in that order."""
        task = _as_table(self.task)
        sentences = [*self.text, task | {"words": f"**Try it.** {task['words']}"}, *self.answer]
        slides, choice, shown = [], 1, self.variants[0]
        for sentence in sentences:
            cues = _as_table(sentence)
            words = cues.pop("words")
            if "choice" in cues:
                choice = cues.pop("choice")
                shown = self.variants[choice - 1]
            shown = replace(shown, **cues)
            slides.append(Slide(words, choice, shown))
        return slides

    @property
    def words(self) -> str:
        """The text and the task, for a reader who takes them at once."""
        *text, task = (slide.words for slide in self.slides[: len(self.text) + 1])
        return f"{' '.join(text)}\n\n{task}"


class Slide(NamedTuple):
    """One sentence, and the figure that goes with it when presenting."""

    words: str
    choice: int
    shown: Lesson
    """The variant of that choice, with the cues so far."""


def _as_table(sentence: Sentence) -> dict[str, Any]:
    """Returns a new dictionary with the sentence's `words`, and its cues if it has any."""
    if isinstance(sentence, str):
        return {"words": sentence}
    return dict(sentence)


def filled_in(words: str, values: Values) -> str:
    """Returns a lesson's words as Markdown with HTML: each [[name]] becomes its value, each <<term>> is explained."""

    def with_stop_inside(match: re.Match[str]) -> str:
        """Moves punctuation into the formula before it, since a browser might otherwise start a line with it."""
        formula, punctuation = match.groups()
        if not punctuation:
            return match[0]
        return rf"${formula}\text{{{punctuation}}}$"

    words = re.sub(r"\[\[(\w+)\]\]", lambda match: str(values[match[1]]), words)
    return with_terms(_FORMULA_AND_STOP.sub(with_stop_inside, words))


@cache
def lessons() -> list[Lesson]:
    return [Lesson(**entry) for entry in tomllib.loads(asset("lessons.toml"))["lesson"]]


def place_of(number: int) -> int:
    """Returns the position of the lesson with this number, counted from 0. An unknown number means the last."""
    return next((place for place, lesson in enumerate(lessons()) if lesson.number == number), len(lessons()) - 1)
