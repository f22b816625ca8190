"""Decides what the commas among constraints mean: `x, y >= 0` is one statement, and `x >= 0, y >= 0` is two."""

import re
from collections.abc import Iterator
from itertools import pairwise

from explorer.formats.text.lexer import Source, Statement, Token, end_of, outermost
from explorer.formats.text.notes import Notes

_VARIABLE = re.compile(r"NAME(?: _INDEX(?: \w+)*? _CLOSE)?")


def joined_lists(
    source: Source, statements: list[Statement], after_commas: set[int], defined: set[str], notes: Notes
) -> list[Statement]:
    """`after_commas` has the offsets of the statements that a comma stands before."""

    def bound(statement: Statement, side: int) -> str:
        """The relation, if this is one variable (on that side) against a constant."""
        relations = _relations(statement)
        if len(relations) != 1:
            return ""
        end = next((i for i, token in outermost(statement) if token.type == "_FOR"), len(statement))
        parts = statement[: relations[0]], statement[relations[0] + 1 : end]
        is_constant = all(token.type != "NAME" or token.value in defined for token in parts[1 - side])
        return statement[relations[0]].value if _is_variable(parts[side]) and is_constant else ""

    result: list[Statement] = []
    position = 0
    while position < len(statements):
        first, end = statements[position], position + 1
        while end < len(statements) and statements[end][0].offset in after_commas and _is_item(statements[end]):
            end += 1
        last = statements[end] if end < len(statements) and statements[end][0].offset in after_commas else []
        opening, closing = bound(first, 1), bound(last, 0)
        encloses = opening[:1] == closing[:1] and closing[:1] in ("<", ">")
        starts_with_variable = bool(_relations(last)) and _is_variable(last[: _relations(last)[0]])
        if _is_item(first) and starts_with_variable:
            end += 1
        elif opening and end > position + 1:
            if starts_with_variable and not encloses:
                reason = "This could belong to the bound before it or to the one after. Separate them with a semicolon."
                raise source.error(reason, statements[position + 1][0].offset)
            end += encloses
        else:
            end = position + 1
            if encloses and last is statements[end]:
                _notice_pair(source, first, last, notes)
        result.append(_listed(statements[position:end]))
        position = end
    return result


def _relations(statement: Statement) -> list[int]:
    found = [(i, token.type) for i, token in outermost(statement) if token.type in ("REL", "MEMBER", "_FOR")]
    end = next((i for i, kind in found if kind == "_FOR"), len(statement))
    return [i for i, _ in found if i < end]


def _is_variable(part: Statement) -> bool:
    is_whole = len(part) < 20 and sum(1 for _ in outermost(part)) <= 2
    return is_whole and bool(_VARIABLE.fullmatch(" ".join(token.type for token in part)))


def _is_item(statement: Statement) -> bool:
    return _is_variable(statement) or [token.type for token in statement] == ["DOTS"]


def _listed(parts: list[Statement]) -> Statement:
    tokens = [token for part in parts for token in (Token("_LIST", ",", part[0].offset), *part)][1:]
    # (x, y) ∈ [0, 1]^2
    relations = _relations(tokens)
    left = tokens[: relations[0]] if relations else []
    if left and left[0].type == "_OPEN" and sum(1 for _ in outermost(left)) == 1:
        inner = left[1:-1]
        commas = {i for i, token in outermost(inner) if token.type == "_COMMA"}
        if commas and all(_is_item(inner[a + 1 : b]) for a, b in pairwise([-1, *sorted(commas), len(inner)])):
            return [Token("_LIST", ",", t.offset) if i in commas else t for i, t in enumerate(inner)] + tokens[
                len(left) :
            ]
    return tokens


def _notice_pair(source: Source, first: Statement, last: Statement, notes: Notes) -> None:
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
    """In `x_i >= 0, y_i <= 1, i = 1, …, n` the range also serves the first constraint."""
    ranges: dict[str, Statement] = {}
    result = []
    for statement in reversed(statements):
        starts = [i for i, token in outermost(statement) if token.type in ("_FOR", "_AND") and i + 1 < len(statement)]
        if starts:
            ranges = {statement[a + 1].value: statement[a + 1 : b] for a, b in pairwise([*starts, len(statement)])}
            result.append(statement)
            continue
        pairs = list(pairwise(statement)) if ranges else []
        free = {b.value for a, b in pairs if a.type in ("_INDEX", "_COMMA")} - defined
        free -= {name for a, b in pairs if b.type == "_IN" for name in a.value.split(",")}
        free -= {a.value for (before, a), (_, b) in pairwise(pairs) if before.type == "_INDEX" and b.value == "="}
        ranges = {counters: loop for counters, loop in ranges.items() if free.intersection(counters.split(","))}
        result.append(
            statement + [t for loop in ranges.values() for t in (Token("_FOR", "for", loop[0].offset), *loop)]
        )
    return reversed(result)
