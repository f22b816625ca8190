"""How one state leads to the next. These functions are pure, and `session.change` makes a result the current state.

A request is a problem's text with its options. Edits are edges and cliques that the user added to the graphs, and a
draft is a text that was typed but has not been read yet.
"""

from collections.abc import Hashable
from dataclasses import replace

from explorer.formats.examples import examples
from explorer.sparsity.options import OPTIONS, Options
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.reading import Kinship, Reading
from explorer.web.state.model import LessonPage, Slot, State
from explorer.web.state.view import View, first_graph


def with_request(state: State, request: Request) -> State:
    """The state under another text or other options, with as much of the view as still names something."""
    before, view = state.request, state.view
    if request.text != before.text:
        state = _with_other_text(state, request)
        view = _opening_view(state, request.options)
    elif request.options.sparsity != before.options.sparsity:
        view = _opening_view(state, request.options)
    elif request.unedited != before.unedited:
        view = replace(view.at_graph(view.graph), level="")
    elif request == before:
        return state
    elif not view.select.startswith("e"):
        # An edit renumbers the cliques but not the nodes, so only a selected edge stays selected.
        view = replace(view, select="")
    started = state.started
    if request.unedited != before.unedited:
        started = frozenset()
    return replace(state, request=request, view=view, clique=1, started=started, remarks=())


def _opening_view(state: State, options: Options) -> View:
    """Returns the view of the first graph at its first step. A comparison with a pinned graph stays at its step."""
    step = state.view.step if state.pinned else 0
    return replace(state.view.at_graph(first_graph(options)), step=step, level="")


def _with_other_text(state: State, request: Request) -> State:
    """Returns the state without what belonged to the old text. The views of the lessons stay."""
    lesson_views: dict[Hashable, View] = {
        name: view for name, view in state.other_views.items() if isinstance(name, LessonPage)
    }
    return replace(state, request=request, other_views=lesson_views, draft=None, upload=None, derivation="")


def with_options(state: State, options: Options) -> State:
    """Returns the state under other options. Edits belong to one hierarchy, so they are dropped, with a remark.

    The user's chords name only nodes, and stay for as long as those do.
    """
    before = state.request.options
    if options.chords == before.chords and _deciding_nodes(options) != _deciding_nodes(before):
        options = replace(options, chords=())
    request = Request(state.request.text, replace(options, edits=()))
    if request == state.request.unedited:
        return state
    after = with_request(state, request)
    dropped = []
    if before.edits:
        dropped.append("edits")
    if before.chords and not options.chords and _deciding_nodes(options) != _deciding_nodes(before):
        dropped.append("chords")
    if not dropped:
        return after
    remark = f"Your {' and '.join(dropped)} were dropped, since they belong to the graphs as they were."
    return replace(after, remarks=(remark,))


def _deciding_nodes(options: Options) -> Options:
    """The options that decide which nodes the graphs have, with all others at their defaults."""
    deciding = replace(options, edits=(), chords=(), first_order=False)
    if options.sparsity == "terms" and options.basis in (None, "newton", "standard"):
        return replace(deciding, extension=Options().extension, max_k=None)
    return deciding


def with_edits(state: State, edits: tuple[str, ...]) -> State:
    return with_request(state, Request(state.request.text, replace(state.request.options, edits=edits)))


def with_problem(state: State, request: Request) -> State:
    """Returns the state with another problem and its options. A remark names the user's options that did not stay."""
    after = replace(with_request(state, request), draft=None, upload=None)
    before = state.request.options
    example = next((one for one in examples().values() if one.text == state.request.text), None)
    # An example's own options were not the user's choice, and go with it unsaid.
    given = Options()
    if example:
        given = Options(example.order, example.basis, sparsity=example.sparsity)
    dropped = [
        option.label_in(before)
        for option in OPTIONS
        if option.value_in(before) not in (option.default, option.value_in(given), option.value_in(request.options))
    ]
    if not dropped:
        return after
    return replace(after, remarks=(f"Options that were dropped for this problem: {', '.join(dropped)}.",))


def with_draft(state: State, text: str) -> State:
    """Returns the state with this text as its draft, still to be read. A file that is being read gives way to it."""
    if text == state.request.text:
        return replace(state, draft=None, upload=None)
    return replace(state, draft=text, upload=None)


def with_draft_read(state: State, reading: Reading) -> State:
    """Returns the state in which the draft is the problem.

    The more the new problem is like the old, the more of the view stays: whoever changes a coefficient wants to see the
    same picture again.
    """
    after = with_problem(state, Request(state.box_text, reading.options))
    if reading.kinship is Kinship.SAME_TERMS:
        return replace(after, view=state.view, clique=state.clique)
    graph = after.view.graph
    if reading.kinship is Kinship.SAME_VARIABLES:
        graph = state.view.graph
    return replace(after, view=replace(after.view, graph=graph, step=state.view.step))


def with_started(state: State, *slots: Slot) -> State:
    """Returns the state in which the user has asked for the long jobs of these slots."""
    return replace(state, started=state.started.union(slots))
