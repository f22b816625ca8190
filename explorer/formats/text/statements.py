"""Cuts the tokens into statements: definitions, the objective and constraints.

A statement is a list of tokens. A line end finishes one, unless the line is only wrapped.
"""

from dataclasses import dataclass
from itertools import pairwise, takewhile

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Sense
from explorer.formats.text.lexer import Source, Statement, Token, outermost
from explorer.formats.text.lists import joined_lists, shared_ranges
from explorer.formats.text.notes import Notes
from explorer.formats.text.summands import extent

_JOINS = {"STAR", "SLASH", "POW", "REL", "_FOR", "_IN", "MEMBER"}
"""The tokens that need something on both sides, so that a line end beside one is only a wrap."""
_SIGNS = {"PLUS", "MINUS"}


@dataclass(frozen=True)
class Sections:
    """The statements of a text by their role. For a claim, `objective` is the inequality after `prove`."""

    definitions: list[tuple[Token, Statement]]
    sense: Sense
    objective: Statement
    constraints: list[Statement]
    is_claim: bool
    labels: list[str]
    """The name of each constraint, or "" if it has none."""
    extents: list[tuple[int, int]]
    """The offsets in the text at which each constraint starts and ends."""


def mark_labels(tokens: list[Token]) -> tuple[list[Token], set[int]]:
    """Returns the tokens with each constraint's name marked, and the offsets of those names.

    The name in `balance: x + y = 1` opens a constraint as `subject to` does, so it becomes a SUBJECT token. Its colon
    is removed.
    """
    labels: set[int] = set()
    colons = [position for position, token in enumerate(tokens[2:], 2) if token.type == "_COLON"]
    if not colons:
        return tokens, labels
    outside = {position for position, _ in outermost(tokens)}
    for position in colons:
        name, before = tokens[position - 1], position - 2
        if position not in outside or name.type != "NAME":
            continue
        is_first = tokens[before].type in ("NEWLINE", "SEPARATOR", "SUBJECT", "_COMMA")
        while before and tokens[before].type == "NEWLINE":
            before -= 1
        # A range such as i:n may stand at the start of a wrapped line.
        if is_first and tokens[before].type not in _JOINS | _SIGNS | {"_COLON", "DOTS"}:
            name.type, tokens[position].type = "SUBJECT", "LABELLED"
            labels.add(name.offset)
    return [token for token in tokens if token.type != "LABELLED"], labels


def mark_objective_name(tokens: list[Token]) -> None:
    """Turns `minimize cost: …` into `minimize cost = …`, also where the name stands on the next line."""
    # Before a bracket, min may be the function of two numbers.
    keywords = (
        i for i, (token, after) in enumerate(pairwise(tokens)) if token.type == "SENSE" and after.type != "_OPEN"
    )
    sense = next(keywords, None)
    if sense is None:
        return
    name = sense + 1
    while name < len(tokens) and tokens[name].type == "NEWLINE":
        name += 1
    if [token.type for token in tokens[name : name + 2]] == ["NAME", "_COLON"]:
        tokens[sense + 1 : name + 2] = [tokens[name], Token("REL", "=", tokens[name + 1].offset)]


def mark_claim(tokens: list[Token], declared: frozenset[str]) -> None:
    """Makes the word `prove` a PROVE token, in place, where it opens the objective and cannot be a variable."""
    found = [i for i, token in enumerate(tokens) if token.type == "NAME" and token.value.lower() == "prove"]
    if len(found) != 1 or tokens[found[0]].value in declared:
        return
    before, after = tokens[: found[0]], tokens[found[0] + 1 :]
    if not after or (before and before[-1].type not in ("NEWLINE", "SEPARATOR")):
        return
    if any(
        a.type == "SUBJECT" or (a.type == "SENSE" and b.type != "_OPEN") for a, b in pairwise(tokens[: found[0] + 1])
    ):
        return
    if after[0].type in _JOINS | {"SEPARATOR", "SUBJECT", "SUBSCRIPT"}:
        return
    head = list(takewhile(lambda token: token.type != "SUBJECT", after))
    if _has_relation(head) or after[0].type not in _SIGNS | {"NEWLINE", "_OPEN"}:
        tokens[found[0]].type = "PROVE"
        if after[0].value.lower() == "that":
            del tokens[found[0] + 1]


def sections(source: Source, tokens: list[Token], labels: set[int], notes: Notes) -> Sections:
    """Returns the tokens as statements, sorted by their role. `labels` has the offsets of the constraints' names."""
    statements = _joined(source, _lines(source, tokens))
    if not statements:
        raise InputError("The problem is empty. Enter a polynomial, such as x^4 - x^2.")
    position = _objective_position(source, statements)
    objective, rest = statements[position], statements[position + 1 :]
    # In `prove x^2 >= x for x >= 1`, what follows `for` is a constraint.
    end = next((i for i, token in outermost(objective) if token.type == "_FOR"), 0)
    if end and (condition := objective[end + 1 :]) and all(token.type != "_IN" for _, token in outermost(condition)):
        if condition[0].value == "all" and len(condition) > 1:
            condition = condition[1:]
        objective, rest = objective[:end], [condition, *rest]
    sense: Sense = "min"
    is_claim = objective[0].type == "PROVE"
    if is_claim or objective[0].type == "SENSE":
        keyword, objective = objective[0], objective[1:]
        if keyword.value.lower().startswith("max"):
            sense = "max"
        if objective and objective[0].type == "_COLON":
            objective = objective[1:]
        if not objective:
            raise source.error(f"A polynomial is missing after '{keyword.value}'.", keyword.offset)
    definitions = [(statement[0], statement[2:]) for statement in statements[:position]]
    if _is_assignment(objective) and not is_claim:
        label, objective = objective[0], objective[2:]
        if any(token.value == label.value for token in objective):
            raise source.error(f"{label.value} stands on both sides: this is no objective.", label.offset)
        if any(token.type == "NAME" and token.value == label.value for statement in rest for token in statement):
            # In the constraints, the name stands for the objective.
            definitions.append((label, objective))
            objective = [label]
    constraints = [part for each in rest if each[0].type != "SUBJECT" for part in _unwrapped(source, each)]
    after_commas = {b.offset for a, b in pairwise(tokens) if a.type == "SEPARATOR" and a.value in (",", "and")}
    defined = {name.value for name, _ in definitions}
    constraints = joined_lists(source, constraints, after_commas, defined, notes)
    if statements[-1][0].type == "SUBJECT":
        last = statements[-1][0]
        opening = f"{last.value}:" if last.offset in labels else "subject to"
        raise source.error(f"A constraint is missing after '{opening}'.", last.offset)
    names = {after[0].offset: label[0].value for label, after in pairwise(rest) if label[0].offset in labels}
    return Sections(
        definitions,
        sense,
        objective,
        list(shared_ranges(constraints, defined)),
        is_claim,
        [names.get(constraint[0].offset, "") for constraint in constraints],
        [extent(source, constraint) for constraint in constraints],
    )


def _unwrapped(source: Source, statement: Statement) -> list[Statement]:
    """Returns the constraints within brackets, as in {x >= 0, y >= 0}, or else the statement alone."""
    is_wrapped = statement[0].type == "_OPEN" and [position for position, _ in outermost(statement)] == [0]
    if not is_wrapped or not any(token.type in ("REL", "MEMBER") for token in statement):
        return [statement]
    return [part for inner in _joined(source, _lines(source, statement[1:-1])) for part in _unwrapped(source, inner)]


def _objective_position(source: Source, statements: list[Statement]) -> int:
    """Returns the position of the objective: the first statement that defines no name.

    If there is none, or it is a constraint, the objective is the last definition, as in `f = …`.
    """
    position = next((i for i, statement in enumerate(statements) if not _is_assignment(statement)), len(statements))
    if position < len(statements):
        statement = statements[position]
        head = list(takewhile(lambda token: token.type != "_FOR", statement))
        if statement[0].type in ("SENSE", "PROVE") or not (statement[0].type == "SUBJECT" or _has_relation(head)):
            return position
    if position == 0:
        reason = "The objective is missing: start with a polynomial, then 'subject to' and the constraints."
        if any(token.type == "REL" and token.value != "=" for token in statements[0]):
            reason = (
                "This inequality stands alone. To prove it, write 'prove' before it. "
                "If it is a constraint, the objective is missing: start with 'minimize … subject to'."
            )
        raise source.error(reason, statements[0][0].offset)
    return position - 1


def _is_assignment(statement: Statement) -> bool:
    return len(statement) > 2 and statement[0].type == "NAME" and statement[1].value == "="


def _has_relation(statement: Statement) -> bool:
    return any(token.type in ("REL", "MEMBER") for _, token in outermost(statement))


def _lines(source: Source, tokens: list[Token]) -> list[Statement]:
    """Returns the tokens split at line ends and separators outside brackets.

    A line that ends in an operator goes on. An empty line in the result marks a hard end, such as a semicolon, across
    which no lines are joined.
    """
    lines: list[Statement] = [[]]
    depth = 0
    for position, token in enumerate(tokens):
        kind, line = token.type, lines[-1]
        if kind in ("_OPEN", "_INDEX"):
            depth += 1
        elif kind == "_CLOSE":
            depth -= 1
        elif kind == "_COMMA":
            kind = token.type = _comma(source, tokens, position, depth, line)
        if kind == "NEWLINE":
            if depth == 0 and line and line[-1].type not in _JOINS | _SIGNS | {"SENSE", "PROVE", "_COLON", "_AND"}:
                lines.append([])
        elif kind == "SUBJECT" and depth == 0:
            lines += [[], [token], [], []]
        elif kind == "SEPARATOR" and depth == 0:
            lines += [[], []]
        else:
            line.append(token)
    return lines


def _comma(source: Source, tokens: list[Token], position: int, depth: int, line: Statement) -> str:
    """Returns the token type for the comma at this position, which follows the tokens in `line`.

    Before `i in`, it starts a loop (_FOR) or a further one (_AND). Within brackets it stays a _COMMA. Otherwise it ends
    the statement (SEPARATOR), unless it only stands before `for` (SKIP_COMMA).
    """
    comma, after = tokens[position], tokens[position + 1 : position + 3]
    if len(after) == 2 and after[1].type == "_IN":
        if any(token.type == "_FOR" for token in line):
            return "_AND"
        return "_FOR"
    if depth:
        return "_COMMA"
    if line and line[-1].type == "NUMBER" and after and after[0].type == "NUMBER":
        touching = after[0].offset == comma.offset + 1
        if touching:
            reason = "A comma between digits is ambiguous. Write 1000 or 1.5, or put a space after the comma."
            raise source.error(reason, comma.offset)
    if after and after[0].type == "_FOR":
        return "SKIP_COMMA"
    return "SEPARATOR"


def _joined(source: Source, lines: list[Statement]) -> list[Statement]:
    """Returns the statements. A line that starts with an operator joins the one before, unless it stands on its own."""
    statements: list[Statement] = []
    # `complete` says that the last statement has its relation. `doubtful` is the sign that started a line after that,
    # which may as well belong to the next constraint.
    in_constraints = complete = False
    doubtful: Token | None = None
    for position, (previous, line) in enumerate(pairwise([[], *lines])):
        line = [token for token in line if token.type != "SKIP_COMMA"]
        if not line:
            continue
        first, related = line[0], _has_relation(line)
        wraps = bool(previous) and first.type in _JOINS | _SIGNS
        if wraps and related and doubtful:
            reason = "This line could end the constraint above or start the next. End a constraint with a semicolon."
            raise source.error(reason, doubtful.offset)
        if wraps and first.type in _SIGNS:
            if related and (complete or not (in_constraints or statements[-1][0].type == "PROVE")):
                wraps = False
            elif in_constraints and complete:
                doubtful = first
            elif _is_assignment(statements[-1]) and statements[-1][2].type == "LIST":
                wraps = False
            elif len(statements[-1]) == 3 and _is_assignment(statements[-1]):
                name = statements[-1][0].value
                wraps = not any(token.value == name for later in lines[position:] for token in later)
        if wraps:
            statements[-1].extend(line)
            complete |= related
        else:
            statements.append(line)
            complete, doubtful = related, None
            labelled = _is_assignment(line) or first.type == "SENSE"
            in_constraints |= first.type == "SUBJECT" or (related and not labelled)
    return statements
