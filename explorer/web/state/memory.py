"""What a browser tab keeps for the server: the state and its history, as text.

With it, a reload keeps Undo and a draft, and a server that was restarted loses nothing. It is read like a link, since
it comes from outside. assets/memory.js stores it.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

from explorer.formats.examples import DOMAINS, FAMILIES
from explorer.web.state.attempts import read_attempts
from explorer.web.state.history import LONGEST_HISTORY, Change, History, recorded
from explorer.web.state.kept import Parameters
from explorer.web.state.link_reading import state_of
from explorer.web.state.link_writing import whole_parameters
from explorer.web.state.model import FamilyMember, State
from explorer.web.state.packing import pack, unpack
from explorer.web.state.transitions import with_draft

_ROOM = 2_000_000
"""The most characters of long texts, of the five million that browsers allow. The oldest changes go first."""
_LONGEST_PLAIN = 2_000
"""A longer value is compressed, and stored only once."""


@dataclass(frozen=True)
class Memory:
    state: State
    history: History


def memory_text(memory: Memory) -> str:
    """Returns the memory as JSON. Most states share their long texts, so each is stored once and named by position."""
    positions: dict[str, int] = {}
    packed: list[str] = []

    def stored(value: str) -> str | int:
        if len(value) <= _LONGEST_PLAIN:
            return value
        if value not in positions:
            positions[value] = len(packed)
            packed.append(pack(value))
        return positions[value]

    states: list[object] = []
    for name, state in [Change("", memory.state), *reversed(memory.history)]:
        known = len(packed)
        parameters = {key: list(map(stored, values)) for key, values in _parameters(state, name).items()}
        if states and sum(map(len, packed)) > _ROOM:
            del packed[known:]
            break
        states.append(parameters)
    return json.dumps({"texts": packed, "states": states, "attempts": memory.state.attempts})


def read_memory(text: str, typed: str | None = None) -> Memory | None:
    """Returns the memory that `memory_text` wrote, or None if it is damaged.

    `typed` is what stood in the problem's box when the tab was left, which may not have been sent.
    """
    try:
        data = json.loads(text)
        texts = [unpack(packed) or "" for packed in data["texts"][: 4 * LONGEST_HISTORY]]
        newest, *older = (_change(_with_texts(stored, texts)) for stored in data["states"][: LONGEST_HISTORY + 1])
        attempts = read_attempts(data.get("attempts", []))
    except (AttributeError, LookupError, TypeError, ValueError):
        return None
    state = replace(newest.before, attempts=attempts)
    # A text box turns every kind of line ending into a line feed.
    if typed is not None and typed.splitlines() != state.box_text.splitlines():
        state = with_draft(state, typed)
    return Memory(state, tuple(reversed(older)))


def _with_texts(stored: dict[str, list[object]], texts: list[str]) -> Parameters:
    """Returns a stored state's parameters, with each position replaced by the long text that it names."""

    def text_of(value: object) -> str:
        if isinstance(value, int):
            return texts[value]
        return str(value)

    return {key: list(map(text_of, values)) for key, values in stored.items()}


def restored(linked: State, memory: Memory, keeps_problem: bool) -> Memory:
    """What a new visit starts from, given the state of its link and what its tab remembers.

    `keeps_problem` says that the link is about no problem, so that the remembered one stays. Any other link wins, and
    Undo leads back from it to what the tab had.
    """
    old = memory.state
    linked = replace(linked, attempts=old.attempts)
    if keeps_problem:
        at_lesson = replace(old, lesson=linked.lesson, sentence=linked.sentence, other_views=linked.other_views)
        return Memory(replace(at_lesson, present=linked.present), memory.history)
    if linked.request == old.request:
        return Memory(replace(linked, draft=old.draft, family=old.family, derivation=old.derivation), memory.history)
    return Memory(linked, recorded(memory.history, old, linked, "opening this link"))


def _parameters(state: State, name: str) -> Parameters:
    """Returns a state as a link's parameters, with what no link holds and with the name of its change."""
    parameters = whole_parameters(state) | {"change": [name], "derivation": [state.derivation]}
    if state.draft is not None:
        parameters["draft"] = [state.draft]
    if state.family:
        parameters["family"] = list(map(str, state.family))
    return parameters


def _change(parameters: Parameters) -> Change:
    """Returns the entry of the history that `_parameters` wrote."""
    state = replace(
        state_of(parameters),
        draft=next(iter(parameters.get("draft", ())), None),
        derivation=parameters["derivation"][0],
    )
    if "family" in parameters:
        state = replace(state, family=_family(parameters["family"]))
    return Change(parameters["change"][0], state)


def _family(values: Iterable[str]) -> FamilyMember | None:
    """Returns the stored choice of an example family, or None if the sidebar does not offer it."""
    name, n, domain, seed = values
    if name in FAMILIES and domain in DOMAINS and FAMILIES[name].smallest <= int(n) <= FAMILIES[name].largest:
        return FamilyMember(name, int(n), domain, int(seed))
    return None
