"""A state as the parameters of a link. docs/links.md lists them. Only what differs from a default is written."""

from dataclasses import asdict
from typing import NamedTuple
from urllib.parse import quote, urlencode

from explorer.caching import bounded_cache
from explorer.relaxation.results.settings import DEFAULT_TIME_LIMIT
from explorer.sparsity.declaration import Switch, Texts
from explorer.sparsity.options import OPTIONS, Options
from explorer.web.jobs.analysis import Request
from explorer.web.state.kept import Parameters, fingerprint_of, keep, length_of
from explorer.web.state.model import Comparing, State
from explorer.web.state.packing import pack
from explorer.web.state.view import View, first_graph

LONGEST_LINK = 7_500
"""Common proxies refuse request lines above 8 KB."""
_ROOM_FOR_VIEW = 300
"""The characters of a link that are left free for the step, the selection and the like."""
_LONGEST_PLAIN, _LONGEST_PACKED = 1_500, 50 * LONGEST_LINK
"""A problem up to the first length is written as it is. One beyond the second is not even compressed."""
VIEW_PARAMETERS = {"level": "level", "focus": "open", "select": "select", "sorting": "matrix"}
"""The texts of a `View`, with their names in a link."""


class _ProblemLink(NamedTuple):
    parameters: Parameters
    too_long: Parameters
    """The parameters that do not fit in the link, and so stay on the server."""


def link_of(state: State) -> Parameters:
    """Returns the link's parameters for every page but Learn. A problem that does not fit stays on the server."""
    parameters, too_long = _problem_link(state.request, state.pinned)
    if too_long:
        keep(parameters["kept"][0], too_long)
    return parameters | _place_parameters(state)


def lesson_link_of(state: State) -> Parameters:
    """Returns the parameters of a lesson's link. It is handed to a class, so it omits the user's own problem."""
    parameters = {"lesson": [str(state.lesson.number)]} | _lesson_parameters(state)
    if view := state.other_views.get(state.lesson):
        # A lesson need not start at step 0, so that is named too.
        parameters |= _view_parameters(view) | {"step": [str(view.step)]}
    return parameters


def whole_parameters(state: State) -> Parameters:
    """Returns all of the state's parameters, whatever their length, with the problem as plain text."""
    problem = {"problem": [state.request.text]}
    return problem | _relaxation_parameters(state.request, state.pinned) | _place_parameters(state)


def _link_bytes(link: _ProblemLink, request: Request, pinned: Request | None) -> int:
    size = length_of(link.parameters) + len(request.text)
    if pinned:
        size += len(pinned.text)
    return size


@bounded_cache(megabytes=32, estimate=_link_bytes)
def _problem_link(request: Request, pinned: Request | None) -> _ProblemLink:
    """Returns the parameters for the problem, its options and the pinned relaxation, parted by whether they fit."""
    rest = _relaxation_parameters(request, pinned)
    if len(request.text) <= _LONGEST_PACKED:
        parameters = _text_parameters(request.text) | rest
        if len(urlencode(parameters, doseq=True)) <= LONGEST_LINK - _ROOM_FOR_VIEW:
            return _ProblemLink(parameters, {})
    of_any_length = ["pin"]
    of_any_length += [
        one.parameter for one in OPTIONS if one.declaration.names_monomials(one.value_in(request.options))
    ]
    too_long = {"problem": [request.text]} | {name: rest.pop(name) for name in of_any_length if name in rest}
    return _ProblemLink({"omitted": ["1"], "kept": [fingerprint_of(too_long)], **rest}, too_long)


def _relaxation_parameters(request: Request, pinned: Request | None) -> Parameters:
    """Returns the parameters for the options, and for the pinned relaxation as a link within the link."""
    parameters = _option_parameters(request.options)
    if pinned:
        # The extension is always named, so that the parameter is never empty.
        own = {"extension": [str(pinned.options.extension)]} | _option_parameters(pinned.options)
        if pinned.text != request.text:
            own |= _text_parameters(pinned.text)
        parameters["pin"] = [urlencode(own, doseq=True)]
    return parameters


def _option_parameters(options: Options) -> Parameters:
    parameters = {}
    for option in OPTIONS:
        value = option.value_in(options)
        if value == option.default:
            continue
        if isinstance(option.declaration, Texts):
            parameters[option.parameter] = list(value)
        elif isinstance(option.declaration, Switch):
            parameters[option.parameter] = ["1"]
        else:
            parameters[option.parameter] = [str(value)]
    return parameters


def _text_parameters(text: str) -> Parameters:
    """Returns the parameter for a problem's text: `problem` if it is short, and otherwise the compressed `z`."""
    is_short = len(text) <= _LONGEST_PLAIN and len(quote(text)) <= _LONGEST_PLAIN
    # A browser drops a parameter that is blank.
    if is_short and text.strip():
        return {"problem": [text]}
    return {"z": [pack(text)]}


def _place_parameters(state: State) -> Parameters:
    """The solver's settings, and where the user is on each page."""
    values: dict[str, object] = {}
    if state.settings.solver:
        values["solver"] = state.settings.solver
    if state.settings.time_limit != DEFAULT_TIME_LIMIT:
        values["time_limit"] = round(state.settings.time_limit)
    if state.view.graph != first_graph(state.request.options):
        values["graph"] = state.view.graph
    if state.clique > 1:
        values["clique"] = state.clique
    if state.task != State.task:
        values["task"] = state.task
    if state.tab:
        values["tab"] = state.tab
    values |= {name: value for name, value in asdict(state.comparing).items() if value != getattr(Comparing, name)}
    parameters = {name: [str(value)] for name, value in values.items()}
    return parameters | _view_parameters(state.view) | _lesson_parameters(state)


def _view_parameters(view: View) -> Parameters:
    values = {parameter: getattr(view, name) for name, parameter in VIEW_PARAMETERS.items()}
    values |= {"step": view.step, "tint": int(view.is_tinted)}
    return {name: [str(value)] for name, value in values.items() if value}


def _lesson_parameters(state: State) -> Parameters:
    numbers = {"lesson": state.lesson.number, "choice": state.lesson.choice, "sentence": state.sentence}
    parameters = {name: [str(number)] for name, number in numbers.items() if number > 1}
    if state.present:
        parameters["present"] = ["1"]
    return parameters
