"""The state that a link opens. A wrong value falls back to its default, with a remark."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs

from explorer.figures.canvas.subjects import VARIABLES, GraphName
from explorer.figures.practice.tasks import KINDS
from explorer.relaxation.results.settings import DEFAULT_TIME_LIMIT, Settings
from explorer.sparsity.declaration import Number, Switch, Texts, Word
from explorer.sparsity.exercises import LARGEST_SEED, exercise_text
from explorer.sparsity.options import OPTIONS, Option, Options
from explorer.web.jobs.analysis import Request
from explorer.web.state.kept import recall
from explorer.web.state.link_writing import VIEW_PARAMETERS
from explorer.web.state.model import LONGEST_TIME_LIMIT, Comparing, LessonPage, State
from explorer.web.state.opening import opening_text
from explorer.web.state.packing import unpack
from explorer.web.state.view import TEXT_PATTERNS, View, first_graph

Link = Mapping[str, Sequence[str]]
_LONGEST_WORD = 40


def names_problem(link: Link) -> bool:
    return any(name in link for name in ("problem", "z", "omitted", "seed"))


def is_lost(link: Link) -> bool:
    """Whether the link's problem was too long for it, and this server does not have it."""
    return "omitted" in _with_kept(link)


def state_of(link: Link, is_lesson: bool = False) -> State:
    """Returns the state that the link opens.

    In a lesson's link that names no problem, the step and the selection are those of the lesson's own canvas.
    """
    reader = _Reader(_with_kept(link))
    request = reader.request(opening_text())
    state = State(
        request,
        Settings(
            reader.text("solver") or None, reader.number("time_limit", 1, LONGEST_TIME_LIMIT) or DEFAULT_TIME_LIMIT
        ),
        reader.view(first_graph(request.options)),
        reader.pinned(request.text),
        clique=reader.number("clique", 1, 10**6) or 1,
        tab=reader.text("tab")[:_LONGEST_WORD],
        comparing=reader.comparing(),
        lesson=LessonPage(reader.number("lesson", 1, 100) or 1, reader.number("choice", 1, 10) or 1),
        sentence=reader.number("sentence", 1, 100) or 1,
        present=bool(reader.number("present", 0, 1)),
        task=reader.task(),
    )
    if is_lesson and not names_problem(link) and "step" in link:
        state = replace(state, view=View(first_graph(request.options)), other_views={state.lesson: state.view})
    return replace(state, remarks=tuple(reader.remarks))


def _with_kept(link: Link) -> Link:
    """Returns the link with the long parameters that the server has kept for it, or unchanged if it has none."""
    kept = recall(next(iter(link.get("kept", ())), ""))
    if kept is None:
        return link
    return {**{name: values for name, values in link.items() if name != "omitted"}, **kept}


class _Reader:
    """Reads a link's parameters one at a time, and collects a remark for each that is wrong."""

    def __init__(self, link: Link) -> None:
        self._link = {name: values for name, values in link.items() if values}
        self.remarks: list[str] = []

    def text(self, name: str) -> str:
        """Returns the parameter's last value, or "" if the link lacks it."""
        return self._link.get(name, [""])[-1]

    def _ignore(self, name: str, fault: str) -> None:
        self.remarks.append(f"The link's {name}, '{self.text(name)[:_LONGEST_WORD]}', {fault}. It is ignored.")

    def number(self, name: str, least: int, most: int) -> int | None:
        """Returns the parameter as a whole number from `least` to `most`, or None if it is missing or wrong."""
        if name not in self._link:
            return None
        if re.fullmatch(r"[0-9]{1,9}", self.text(name)) and least <= int(self.text(name)) <= most:
            return int(self.text(name))
        self._ignore(name, f"is no number from {least} to {most}")
        return None

    def _word(self, name: str, pattern: str) -> str:
        """Returns the parameter if it matches the regular expression, and otherwise ""."""
        if not self.text(name) or re.fullmatch(pattern, self.text(name)):
            return self.text(name)
        self._ignore(name, "is unknown")
        return ""

    def request(self, usual_text: str) -> Request:
        options = Options(**{option.name: self._option(option) for option in OPTIONS})
        return Request(self._problem_text(usual_text), options)

    def _problem_text(self, usual: str) -> str:
        """Returns the problem that the link holds as text, compressed or as an exercise's seed, or else `usual`."""
        if "omitted" in self._link:
            self.remarks.append(
                "The problem was too long for a link, and this server does not have it. Open its file in the sidebar."
            )
            return ""
        if "z" in self._link:
            unpacked = unpack(self.text("z"))
            if unpacked is None:
                self.remarks.append("The link is damaged: part of it may have been cut off.")
            return unpacked or ""
        if "problem" in self._link:
            return self.text("problem")
        seed = self.number("seed", 1, LARGEST_SEED)
        if seed is None:
            return usual
        return exercise_text(seed)

    def task(self) -> str:
        return self._word("task", "|".join(KINDS)) or State.task

    def _option(self, option: Option) -> Any:
        """Returns the link's value for an option of the relaxation, or its default."""
        name = option.parameter
        match option.declaration:
            case Switch():
                return bool(self.number(name, 0, 1))
            case Word(words=words):
                return self._word(name, "|".join(map(re.escape, words))) or option.default
            case Number(most=most):
                return self.number(name, 1, most)
            case Texts():
                return self._link.get(name, ())
        return self.text(name) or None

    def pinned(self, current_text: str) -> Request | None:
        """Returns the relaxation that is pinned for comparison, or None. Its parameter is a link within the link."""
        if not self.text("pin"):
            return None
        inner = _Reader(parse_qs(self.text("pin")))
        request = inner.request(current_text)
        self.remarks += [f"In the pinned state: {remark}" for remark in inner.remarks]
        return request

    def view(self, usual_graph: GraphName) -> View:
        graph: GraphName | None = VARIABLES
        if self.text("graph") != VARIABLES:
            graph = self.number("graph", 0, 10**5)
        if graph is None:
            graph = usual_graph
        texts = {name: self._word(parameter, TEXT_PATTERNS[name]) for name, parameter in VIEW_PARAMETERS.items()}
        return View(
            graph=graph,
            step=self.number("step", 0, 10**4) or 0,
            is_tinted=bool(self.number("tint", 0, 1)),
            **texts,
        )

    def comparing(self) -> Comparing:
        return Comparing(
            k=self.number("k", 1, Comparing.MOST_K) or Comparing.k,
            rows=self.number("rows", 1, Comparing.MOST_ROWS) or Comparing.rows,
            vary=self.text("vary")[:_LONGEST_WORD],
            up_to=self.number("up_to", 2, Comparing.MOST_N) or Comparing.up_to,
            sizes=self._word("sizes", f"(?s).{{1,{Comparing.LONGEST_LIST}}}"),
            methods=self._word("methods", f"[a-z0-9:,-]{{1,{Comparing.LONGEST_LIST}}}"),
        )
