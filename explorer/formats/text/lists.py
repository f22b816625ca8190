"""Decides what the commas among constraints mean: `x, y >= 0` is one statement, and `x >= 0, y >= 0` is two.

A statement is a list of tokens. They arrive here cut at every comma, and the pieces of one list are joined again.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from explorer.formats.text.lexer import Source, Statement, Token, end_of, outermost
from explorer.formats.text.notes import Notes

_VARIABLE = re.compile(r"NAME(?: _INDEX(?: \w+)*? _CLOSE)?")


def joined_lists(
    source: Source, statements: list[Statement], after_commas: set[int], defined: set[str], notes: Notes
) -> list[Statement]:
    """Returns the statements with the pieces of each list of variables joined, by _LIST tokens.

    `after_commas` has the offsets of the statements that a comma stands before, and `defined` the names that are no
    variables.
    """

    def bound(statement: Statement, side: int) -> str:
        """Returns the relation if the statement compares one variable with a constant, and otherwise "".

        The variable must stand on the left for side 0, and on the right for side 1.
        """
        relations = _relations(statement)
        if len(relations) != 1:
            return ""
        end = next((i for i, token in outermost(statement) if token.type == "_FOR"), len(statement))
        parts = statement[: relations[0]], statement[relations[0] + 1 : end]
        is_constant = all(token.type != "NAME" or token.value in defined for token in parts[1 - side])
        if _is_variable(parts[side]) and is_constant:
            return statement[relations[0]].value
        return ""

    result: list[Statement] = []
    position = 0
    while position < len(statements):
        # In `0 <= x, y, z <= 1`, `first` is `0 <= x`, the items after it are y alone, and `last` is `z <= 1`.
        first, end = statements[position], position + 1
        while end < len(statements) and statements[end][0].offset in after_commas and _is_item(statements[end]):
            end += 1
        last = []
        if end < len(statements) and statements[end][0].offset in after_commas:
            last = statements[end]
        opening, closing = bound(first, 1), bound(last, 0)
        encloses = opening[:1] == closing[:1] and closing[:1] in ("<", ">")
        starts_with_variable = bool(_relations(last)) and _is_variable(last[: _relations(last)[0]])
        if _is_item(first) and starts_with_variable:
            end += 1
        elif opening and end > position + 1:
            if starts_with_variable and not encloses:
                reason = "This could belong to the bound before it or to the one after. Separate them with a semicolon."
                raise source.error(reason, statements[position + 1][0].offset)
            if encloses:
                end += 1
        else:
            end = position + 1
            if encloses and last is statements[end]:
                _notice_pair(source, first, last, notes)
        result.append(_listed(statements[position:end]))
        position = end
    return result


def _relations(statement: Statement) -> list[int]:
    """Returns the positions of the statement's relations and ∈, outside brackets and before any loop."""
    found = [(i, token.type) for i, token in outermost(statement) if token.type in ("REL", "MEMBER", "_FOR")]
    end = next((i for i, kind in found if kind == "_FOR"), len(statement))
    return [i for i, _ in found if i < end]


def _is_variable(part: Statement) -> bool:
    """Whether the tokens are one name, perhaps with an index."""
    is_whole = len(part) < 20 and sum(1 for _ in outermost(part)) <= 2
    return is_whole and bool(_VARIABLE.fullmatch(" ".join(token.type for token in part)))


def _is_item(statement: Statement) -> bool:
    """Whether the statement is only a variable or dots, and so must be part of a list."""
    return _is_variable(statement) or [token.type for token in statement] == ["DOTS"]


def _listed(parts: list[Statement]) -> Statement:
    """Returns the pieces as one statement, with a _LIST token between each two."""
    tokens = [token for part in parts for token in (Token("_LIST", ",", part[0].offset), *part)][1:]
    if relations := _relations(tokens):
        return _without_tuple(tokens[: relations[0]]) + tokens[relations[0] :]
    return tokens


def _without_tuple(side: Statement) -> Statement:
    """Returns the (x, y) of `(x, y) ∈ [0, 1]^2` as the list x, y. Any other side stays as it is."""
    if not side or side[0].type != "_OPEN" or sum(1 for _ in outermost(side)) != 1:
        return side
    inner = side[1:-1]
    commas = [position for position, token in outermost(inner) if token.type == "_COMMA"]
    if not commas or not all(_is_item(inner[a + 1 : b]) for a, b in pairwise([-1, *commas, len(inner)])):
        return side
    for position in commas:
        inner[position] = Token("_LIST", ",", inner[position].offset)
    return inner


def _notice_pair(source: Source, first: Statement, last: Statement, notes: Notes) -> None:
    """Adds a notice that `0 <= p, q <= 1` is read as two constraints, with a rewrite to both bounds on both."""
    text = source.text
    p, q = first[_relations(first)[0] + 1], last[0]
    p_end, q_end = end_of(source, first[-1]), last[_relations(last)[0]].offset
    if [t.value for t in first[_relations(first)[0] + 1 :]] == [t.value for t in last[: _relations(last)[0]]]:
        return
    end = next((token.offset for _, token in outermost(last) if token.type == "_FOR"), end_of(source, last[-1]))
    lower, upper = text[first[0].offset : p.offset], text[q_end:end].rstrip(" ,(")
    one, other = text[p.offset : p_end], text[q.offset : q_end].strip()
    both = " ".join(f"{lower}{one} {upper}, {lower}{other} {upper}".split())
    notes.add(
        f"'{' '.join(f'{lower}{one}, {other} {upper}'.split())}' is read as two constraints, one for each variable. "
        f"For both bounds on both, write {both}.",
        "Bound both on both sides",
        [(p_end, p_end, f" {upper}"), (q.offset, q.offset, lower)],
    )


def shared_ranges(statements: list[Statement], defined: set[str]) -> Iterator[Statement]:
    """Returns the statements with a range copied to the ones directly before it that use its counter.

    In `x_i >= 0, y_i <= 1, i = 1, …, n` the range also serves the first constraint.
    """
    ranges: dict[str, Statement] = {}
    result = []
    for statement in reversed(statements):
        starts = [i for i, token in outermost(statement) if token.type in ("_FOR", "_AND") and i + 1 < len(statement)]
        if starts:
            ranges = {statement[a + 1].value: statement[a + 1 : b] for a, b in pairwise([*starts, len(statement)])}
            result.append(statement)
            continue
        if ranges:
            free = _free_indices(statement) - defined
            ranges = {counters: loop for counters, loop in ranges.items() if free.intersection(counters.split(","))}
        result.append(
            statement + [t for loop in ranges.values() for t in (Token("_FOR", "for", loop[0].offset), *loop)]
        )
    return reversed(result)


def _free_indices(statement: Statement) -> set[str]:
    """Returns the words that start an index in the statement, except the counters of its own sums."""
    pairs = list(pairwise(statement))
    free = {b.value for a, b in pairs if a.type in ("_INDEX", "_COMMA")}
    free -= {name for a, b in pairs if b.type == "_IN" for name in a.value.split(",")}
    free -= {a.value for (before, a), (_, b) in pairwise(pairs) if before.type == "_INDEX" and b.value == "="}
    return free
