"""Marks the lists of numbers and of tuples, as in `E = [(1,2), (2,3)]`, and the loops that run over them.

A bracket that opens a list gets a LIST token before it. After `in`, a list's name becomes a LIST_NAME token, and
`(i,j)` before it becomes one COUNTERS token whose value is "i,j".
"""

import re

from explorer.formats.text.lexer import Source, Token, closing_position, outermost
from explorer.formats.text.names import canonical
from explorer.formats.text.notation import is_index

_BETWEEN_STATEMENTS = ("NEWLINE", "SEPARATOR", "_COMMA")
_QUANTIFIERS = ("all", "each", "every")
_FARTHEST_LOOP = 400
"""How many tokens are searched backwards for a `for`."""
_WRITTEN_INDEX = re.compile(r"_[a-z]$|_?[0-9]+$")


def with_lists_marked(source: Source, tokens: list[Token]) -> list[Token]:
    """Returns the tokens with each list, and each loop over a list, marked as described above."""
    definitions = _list_definitions(tokens)
    names = {canonical(tokens[opening - 2].value) for opening in definitions}
    if not names and all(token.type != "_IN" for token in tokens):
        return tokens
    result: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        follows_in = position > 0 and tokens[position - 1].type == "_IN"
        if follows_in and token.type == "NAME" and canonical(token.value) in names:
            _open_loop(source, result)
            result.append(Token("LIST_NAME", canonical(token.value), token.offset))
        elif follows_in and _opens_tuples(tokens, position):
            _open_loop(source, result)
            position = _copy_list(tokens, position, result)
        elif position in definitions:
            position = _copy_list(tokens, position, result)
        else:
            result.append(token)
        position += 1
    return result


def _list_definitions(tokens: list[Token]) -> set[int]:
    """Returns the position of the opening bracket in each statement of the form `name = [a, b, …]`."""
    found = set()
    singles: dict[int, str] = {}
    for position, token in outermost(tokens):
        if token.type != "_OPEN" or position < 2 or tokens[position - 1].value != "=":
            continue
        name, end = tokens[position - 2], closing_position(tokens, position)
        neighbours = tokens[max(position - 3, 0) : position - 2] + tokens[end + 1 : end + 2]
        if name.type != "NAME" or any(neighbour.type not in _BETWEEN_STATEMENTS for neighbour in neighbours):
            continue
        inside = tokens[position + 1 : end]
        has_comma = any(inner.type == "_COMMA" for _, inner in outermost(inside))
        if has_comma or not inside or _opens_tuples(tokens, position):
            found.add(position)
        elif token.value != "(":
            singles[position] = name.value
    # With one entry, [a] may be mere brackets.
    lists = _used_only_as_lists(tokens) if singles else set()
    return found | {position for position, name in singles.items() if name in lists}


def _used_only_as_lists(tokens: list[Token]) -> set[str]:
    """Returns the names that have an index or follow `in`, and never stand alone outside their definition."""
    as_list, alone = set(), set()
    edge = Token("NEWLINE", "", 0)
    for before, token, after in zip([edge, *tokens], tokens, [*tokens[1:], edge], strict=False):
        if token.type != "NAME" or after.value == "=":
            continue
        stem = _WRITTEN_INDEX.sub("", token.value)
        if before.type == "_IN" or after.value in ("[", "_{"):
            as_list.add(token.value)
        elif stem != token.value:
            as_list.add(stem)
        else:
            alone.add(token.value)
    return as_list - alone


def _opens_tuples(tokens: list[Token], position: int) -> bool:
    """Whether a bracket opens here, and its first entry is itself a bracket with a comma in it."""
    if tokens[position].type != "_OPEN":
        return False
    first = position + 1
    while tokens[first].type == "NEWLINE":
        first += 1
    return _opens_tuple(tokens, first)


def _opens_tuple(tokens: list[Token], position: int) -> bool:
    """Whether a bracket opens here that has a comma directly within it."""
    if tokens[position].type != "_OPEN":
        return False
    inside = tokens[position + 1 : closing_position(tokens, position)]
    return any(token.type == "_COMMA" for _, token in outermost(inside))


def _copy_list(tokens: list[Token], opening: int, result: list[Token]) -> int:
    """Copies a list to `result`, with a mark before it and before each of its tuples. Returns where it closes."""
    end = closing_position(tokens, opening)
    for position in range(opening, end + 1):
        token = tokens[position]
        if position == opening or (result[-1].type in ("_OPEN", "_COMMA") and _opens_tuple(tokens, position)):
            result.append(Token("LIST", token.value, token.offset))
        if token.type != "NEWLINE":
            result.append(token)
    return end


def _open_loop(source: Source, tokens: list[Token]) -> None:
    """Rewrites the end of the tokens, which is some counters and `in`, to `for`, one token for them, and `in`."""
    membership = tokens.pop()
    counters = _pop_counters(tokens)
    if tokens and tokens[-1].value in _QUANTIFIERS:
        tokens.pop()
    names = [canonical(counter.value) for counter in counters]
    if not tokens or not counters or not _starts_loop(tokens, names):
        reason = "A list is the range of a loop, as in 'for i in S'. The values of a variable are written x ∈ {1, 2}."
        raise source.error(reason, membership.offset)
    if len(set(names)) < len(names):
        raise source.error("Each counter of a loop needs a name of its own.", counters[0].offset)
    if tokens[-1].type in ("_FOR", "_COMMA"):
        tokens.pop()
    offset = counters[0].offset
    tokens += [Token("_FOR", "for", offset), Token("COUNTERS", ",".join(names), offset), membership]


def _pop_counters(tokens: list[Token]) -> list[Token]:
    """Takes `i`, `(i,j)`, or the `i, j` of `for i, j`, off the end of the tokens, and returns the names."""
    is_bracketed = bool(tokens) and tokens[-1].type == "_CLOSE"
    last = len(tokens) - 1
    if is_bracketed:
        last -= 1
    if last < 1 or tokens[last].type != "NAME":
        return []
    first = last
    while first > 2 and (tokens[first - 2].type, tokens[first - 1].type) == ("NAME", "_COMMA"):
        first -= 2
    before = tokens[first - 1]
    if is_bracketed and before.type != "_OPEN":
        return []
    if not is_bracketed and before.type != "_FOR" and before.value not in _QUANTIFIERS:
        first = last
    counters = tokens[first : last + 1 : 2]
    if is_bracketed:
        first -= 1
    del tokens[first:]
    return counters


def _starts_loop(tokens: list[Token], counters: list[str]) -> bool:
    """Whether counters after these tokens belong to a loop. In `x >= 0, y ∈ S`, y is a variable and no counter."""
    if tokens[-1].type in ("_FOR", "SUBSCRIPT"):
        return True
    if tokens[-1].type == "_COMMA" and _follows_loop(tokens):
        return True
    return tokens[-1].type != "NEWLINE" and any(is_index(tokens, len(tokens) - 1, name) for name in counters)


def _follows_loop(tokens: list[Token]) -> bool:
    """Whether a `for` stands earlier in the last statement or open bracket."""
    depth = 0
    for token in reversed(tokens[-_FARTHEST_LOOP:]):
        if token.type == "_CLOSE":
            depth += 1
        elif token.type in ("_OPEN", "SUBSCRIPT"):
            depth -= 1
        if depth < 0 or (depth == 0 and token.type in ("NEWLINE", "SEPARATOR", "SUBJECT")):
            return False
        if depth == 0 and token.type == "_FOR":
            return True
    return False
