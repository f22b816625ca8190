"""Everything that one user chose, as one immutable value.

The sidebar, the page, the address and the exports are all drawn from it, and only `session.change` replaces it.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import ClassVar, NamedTuple

from explorer.figures.practice.tasks import KINDS
from explorer.formats.examples import FAMILIES
from explorer.relaxation.results.settings import Settings
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.closing import Refined
from explorer.web.state.attempts import Attempt
from explorer.web.state.view import View

LONGEST_TIME_LIMIT = 1800


class Work(Enum):
    """What a job is for."""

    READ_DRAFT = auto()
    READ_FILE = auto()
    BUILD_GRAPHS = auto()
    JOIN_VARIABLES = auto()
    LAY_OUT = auto()
    SOLVE = auto()
    SOLVE_DENSE = auto()
    PROVE = auto()
    REFINE = auto()
    CLOSE_GAP = auto()
    FIND_CAUSES = auto()
    SOLVE_WITHOUT_CAUSE = auto()
    EXPLAIN_BASIS = auto()
    COMPARE_METHODS = auto()
    COMPARE_ORDERS = auto()
    COMPARE_SIZES = auto()
    ESTIMATE_COSTS = auto()
    LIST_SOLVERS = auto()
    SOLVE_LESSON = auto()
    EXPORT = auto()


class Whose(Enum):
    """A relaxation that a page shows beside the current one."""

    PINNED = auto()
    UNEDITED = auto()
    ROUND = auto()
    WITH_CLIQUE = auto()
    EARLIER = auto()


class Slot(NamedTuple):
    """The name under which a user holds a job. A new job in a slot replaces the old one."""

    work: Work
    detail: Hashable = None
    """Tells apart several jobs of one kind."""


class FamilyMember(NamedTuple):
    """The sidebar's choices for one of the paper's families."""

    name: str
    n: int
    domain: str = "free"
    seed: int = 1

    @property
    def text(self) -> str:
        return FAMILIES[self.name].text(self.n, self.domain, self.seed)


class Upload(NamedTuple):
    name: str
    data: bytes


class LessonPage(NamedTuple):
    number: int = 1
    """The lesson's permanent number, which need not be its place in the list."""
    choice: int = 1
    """The position of its switch, counted from 1."""


@dataclass(frozen=True)
class Comparing:
    """The controls of the Compare page."""

    MOST_K: ClassVar = 20
    MOST_ROWS: ClassVar = 6
    MOST_N: ClassVar = 200
    LONGEST_LIST: ClassVar = 150

    k: int = 1
    rows: int = 3
    """How many relaxation orders the (d, k) grid has."""
    vary: str = ""
    """The named integer of the growth study, or nothing for the first."""
    up_to: int = 0
    """Its largest value while no `sizes` are given, or 0 for one that suits the problem."""
    sizes: str = ""
    """Its values, as they were typed."""
    methods: str = ""
    """The keys of the study's series, with commas between, or nothing for the options' own method and the dense one."""


@dataclass(frozen=True)
class State:
    request: Request
    """The problem's text, and the options."""
    settings: Settings = field(default_factory=Settings)
    view: View = field(default_factory=View)
    pinned: Request | None = None
    """What the Graphs page shows beside the current graph."""
    clique: int = 1
    """The clique that is chosen on the Cliques page, counted from 1."""
    tab: str = ""
    comparing: Comparing = field(default_factory=Comparing)
    lesson: LessonPage = field(default_factory=LessonPage)
    sentence: int = 1
    """The sentence that the lesson shows when presenting, counted from 1."""
    present: bool = False
    """Whether presentation mode is on."""
    task: str = KINDS[0]
    """The kind of task that the Practice page shows."""

    # A link holds nothing of what follows.
    other_views: Mapping[Hashable, View] = field(default_factory=dict)
    """The views of canvases that do not show the user's own graphs, by the name of their `Viewpoint`."""
    started: frozenset[Slot] = frozenset()
    """The long jobs that a button has asked for."""
    draft: str | None = None
    """A text that was typed, and has a typo or is still being read. It is not the problem yet."""
    upload: Upload | None = None
    """A file that is still being read, or could not be."""
    family: FamilyMember | None = None
    derivation: str = ""
    """Where closing the gap added constraints to the text: why they follow from the others, as JSON."""
    refined: Refined | None = None
    """The rounds by which Refine last reached a request. They are shown while that is the current one."""
    round: int | None = None
    """Which of them the Bounds page shows, or None for the last."""
    attempts: tuple[Attempt, ...] = ()
    """The marks in the latest tasks by hand."""
    remarks: tuple[str, ...] = ()
    """What the last change dropped, or what was wrong with the link."""

    @property
    def box_text(self) -> str:
        """What stands in the sidebar's box."""
        if self.draft is None:
            return self.request.text
        return self.draft


@dataclass(frozen=True)
class Viewpoint:
    """Which of the state's views a canvas shows and moves."""

    name: Hashable = None
    """None for the view of the user's own graphs."""
    first: View = field(default_factory=View)
    """Where any other canvas stands until it is moved."""

    def view_in(self, state: State) -> View:
        if self.name is None:
            return state.view
        return state.other_views.get(self.name, self.first)

    def moved(self, state: State, view: View) -> State:
        """Returns the state with this canvas's view replaced."""
        if view == self.view_in(state):
            return state
        if self.name is None:
            return replace(state, view=view)
        return replace(state, other_views={**state.other_views, self.name: view})


OWN_GRAPHS = Viewpoint()
