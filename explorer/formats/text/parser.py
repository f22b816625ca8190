"""Reads the problem text. docs/problem-text.md describes the language.

A statement is a list of tokens, and its syntax is the tree that grammar.lark gives for them. A value is a polynomial as
a dictionary from monomials to coefficients. A claim is the inequality after `prove`.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from explorer.algebra.errors import InputError
from explorer.algebra.printing import constraints_label
from explorer.algebra.problem import Problem
from explorer.algebra.sources import ConstraintList, Lines, TypedPart
from explorer.formats.arithmetic import Value, as_constant, constant
from explorer.formats.text.constraints import Constraints
from explorer.formats.text.data_lists import with_lists_marked
from explorer.formats.text.evaluation import MISPLACED_LIST, Evaluator, Phrase, Syntax
from explorer.formats.text.lexer import Source, Statement, Token, plain_terms, refuse_unranged_sum, tokenize
from explorer.formats.text.names import Names
from explorer.formats.text.notation import respelled
from explorer.formats.text.notes import Notes
from explorer.formats.text.preamble import read_preamble
from explorer.formats.text.statements import Sections, mark_claim, mark_labels, mark_objective_name, sections
from explorer.formats.text.stray_words import check_stray_words
from explorer.formats.text.summands import Summand, extent, summands
from explorer.formats.text.typeset import typeset_syntax

_CONSTRAINTS = ("relation", "membership")
_CLAIM_RELATIONS: dict[str, Literal[">=", "<="]] = {">=": ">=", "<=": "<="}
_LIKE_PYTHON = re.compile(r"(?m)^[^#\n]*\b(?:import |range\(|symbols\()")


def parse(text: str, integers: Mapping[str, int] | None = None) -> Problem:
    """Returns the problem that the text states. Raises InputError, with the place, for anything else.

    `integers` replaces the values that the text gives to its named integers.

    >>> parse("min x*y s.t. x^2 + y^2 <= 1").variables
    ('x', 'y')
    """
    source = Source(normalized_text(text))
    try:
        return _problem(source, integers or {})
    except InputError:
        refuse_unranged_sum(source)
        raise


def _problem(source: Source, integers: Mapping[str, int]) -> Problem:
    """Parses every statement, and then expands the definitions, the objective and the constraints in that order."""
    notes = Notes(source)
    parts = _sections(source, notes)
    definitions = [(name, expression(source, body)) for name, body in parts.definitions]
    parse_goal = _syntax if parts.is_claim else expression
    goal = parse_goal(source, parts.objective)
    constraints = [_constraint(source, statement) for statement in parts.constraints]

    evaluator = Evaluator(source, lambda terms: _syntax(source, plain_terms(source, terms)))
    named = _define(source, evaluator, definitions, integers)
    lines, claim = Lines(source.text), None
    if parts.is_claim:
        left, relation, right = _claim(source, goal)
        cut = next(position for position, token in enumerate(parts.objective) if token is relation)
        left_value, left_parts = _expanded(source, lines, evaluator, summands(left, parts.objective[:cut]))
        right_value, right_parts = _expanded(source, lines, evaluator, summands(right, parts.objective[cut + 1 :]))
        direction = _CLAIM_RELATIONS[relation.value]
        claim = left_value, direction, right_value
        objective = evaluator.arithmetic.compare(*claim)[1]
        if direction == ">=":
            typed_summands = left_parts + list(map(_negated, right_parts))
        else:
            typed_summands = list(map(_negated, left_parts)) + right_parts
    else:
        objective, typed_summands = _expanded(
            source, lines, evaluator, _objective_summands(evaluator, parts, goal, definitions)
        )
    reader, listed = Constraints(source, evaluator, notes), ConstraintList()
    for (rows, instances), label, (start, end) in zip(
        reader.rows(constraints), parts.labels, parts.extents, strict=True
    ):
        listed.add(rows, label, source.text[start:end], lines.span(start, end), tuple(instances))
    reader.notice_vectors(parts.constraints, constraints, objective)
    if evaluator.has_indexed_a_list and _LIKE_PYTHON.search(source.text):
        notes.add("The entries of a list are counted from 1 here, and not from 0 as in Python.")
    for name, _ in definitions:
        if name.value not in evaluator.used and as_constant(evaluator.scope.get(name.value, {})) is None:
            reason = f"{name.value} is defined and never used. Say what to optimize, as in 'minimize {name.value}'."
            raise source.error(reason, name.offset)

    names = evaluator.arithmetic.names
    problem = Problem.from_parts(names, objective, typed_summands, listed, parts.sense, notes.notices)
    verb = f"{parts.sense.capitalize()}imize"
    if claim:
        problem, verb = problem.claiming(names, *claim), "Prove"
    return replace(
        problem,
        integers=tuple(item for item in named.items() if item[0] in evaluator.used),
        typed=typeset_syntax(verb, goal, constraints, definitions, constraints_label(problem)),
        rewrites=notes.rewrites,
    )


def normalized_text(text: str) -> str:
    """Returns the text with composed characters and plain line ends. All places refer to this text."""
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def _objective_summands(
    evaluator: Evaluator, parts: Sections, goal: Syntax, definitions: list[tuple[Token, Syntax]]
) -> Iterator[Summand]:
    """Returns the objective's summands. In `f = a + b; minimize f`, they are a and b."""
    if definitions and isinstance(goal, Token) and goal.value == definitions[-1][0].value:
        tokens = parts.definitions[-1][1]
        if as_constant(evaluator.scope.get(goal.value, {})) is None and all(
            token.value != goal.value for token in tokens
        ):
            evaluator.used.add(goal.value)
            # Its expansion has been paid for once, and fitted the limit.
            evaluator.arithmetic.steps = 0
            return summands(definitions[-1][1], tokens)
    return summands(goal, parts.objective)


def _expanded(
    source: Source, lines: Lines, evaluator: Evaluator, typed: Iterable[Summand]
) -> tuple[Value, list[TypedPart]]:
    """Returns the sum of the typed summands, and each of them as a part with its place and its signed terms."""
    parts: list[TypedPart] = []

    def values() -> Iterator[tuple[int, Value]]:
        for sign, syntax, tokens in typed:
            value, (start, end) = evaluator.value(syntax), extent(source, tokens)
            part = TypedPart("summand", "", source.text[start:end], lines.span(start, end), terms=value)
            if sign < 0:
                part = _negated(part)
            parts.append(part)
            yield sign, value

    try:
        return evaluator.arithmetic.add(values()), parts
    except InputError as error:
        offset = 0
        if parts and parts[0].span:
            offset = lines.offset(parts[0].span.start)
        raise evaluator.placed(error, offset) from None


def _negated(part: TypedPart) -> TypedPart:
    return TypedPart("summand", "", part.text, part.span, terms={monomial: -c for monomial, c in part.terms.items()})


def _sections(source: Source, notes: Notes) -> Sections:
    """Returns the text's statements, sorted into definitions, objective and constraints, and ready for the grammar."""
    preamble = read_preamble(source.text)
    tokens = tokenize(source, preamble.text)
    if preamble.keyword_offsets:
        for token in tokens:
            if token.offset in preamble.keyword_offsets and token.type == "NAME":
                token.type = "SUBJECT"
    mark_claim(tokens, preamble.declared)
    mark_objective_name(tokens)
    tokens, labels = mark_labels(tokens)
    tokens = respelled(source, with_lists_marked(source, tokens), notes)
    tokens = Names(source, tokens, preamble.declared, notes).resolved()
    check_stray_words(source, tokens, preamble.declared, notes)
    return sections(source, tokens, labels, notes)


def _define(
    source: Source, evaluator: Evaluator, definitions: list[tuple[Token, Syntax]], integers: Mapping[str, int]
) -> dict[str, int]:
    """Puts the definitions in scope, and returns those that are plain integers."""
    named: dict[str, int] = {}
    for name, body in definitions:
        if isinstance(body, Phrase) and body.rule == "data_list":
            evaluator.define_list(name, body)
            continue
        value = evaluator.value(body)
        if isinstance(body, Token) and body.value.isdigit():
            named[name.value] = integers.get(name.value, int(body.value))
            value = constant(named[name.value])
        if evaluator.arithmetic.knows(name.value):
            raise source.error(f"{name.value} is defined here, after its use as a variable.", name.offset)
        evaluator.lists.pop(name.value, None)
        evaluator.scope[name.value] = value
    return named


def expression(source: Source, statement: Statement) -> Syntax:
    """Returns the syntax of a statement that must be an expression, and no constraint."""
    syntax = _syntax(source, statement)
    if isinstance(syntax, Phrase) and syntax.rule in _CONSTRAINTS:
        reason = "An objective has no relation. Put constraints after 'subject to'."
        raise source.error(reason, syntax.children[1].offset)
    return syntax


def _claim(source: Source, syntax: Syntax) -> tuple[Syntax, Token, Syntax]:
    """Returns the left side, the relation and the right side of a claim, which must be one >= or <=."""
    if not isinstance(syntax, Phrase) or syntax.rule != "relation":
        raise source.error("A claim needs >= or <=, as in 'prove x^2 + 1 >= 2*x'.", syntax.offset)
    left, relation, right, *more, loops = syntax.children
    if more or loops or any(isinstance(side, Phrase) and side.rule == "listing" for side in (left, right)):
        reason = "A claim is one inequality. Prove each part on its own, and put conditions after 'subject to'."
        culprit = more[0] if more else loops or relation
        raise source.error(reason, culprit.offset)
    if relation.value == "=":
        raise source.error("A claim needs >= or <=. For an equation, prove each direction.", relation.offset)
    if relation.value in ("<", ">"):
        # Reading > as >= would report x^2 > 0 as proved.
        reason = f"A strict claim is not decided here. Write {relation.value}=: a proved bound above 0 makes it strict."
        raise source.error(reason, relation.offset)
    return left, relation, right


def _constraint(source: Source, statement: Statement) -> Phrase:
    """Returns the syntax of a statement that must be a constraint."""
    syntax = _syntax(source, statement)
    if not isinstance(syntax, Phrase) or syntax.rule not in _CONSTRAINTS:
        before = source.text[: statement[0].offset].rstrip(" \t")
        if before.endswith(",") or source.text[statement[-1].offset :].lstrip(statement[-1].value).startswith(","):
            reason = "A comma separates constraints, and this part has no <=, >= or =."
        else:
            reason = "A constraint needs <=, >= or =. If this continues the line above, start it with + or -."
        raise source.error(reason, statement[0].offset)
    return syntax


def _syntax(source: Source, statement: Statement) -> Syntax:
    """Returns the syntax of any statement."""
    try:
        return _grammar().parse(statement)  # type: ignore[return-value]
    except UnexpectedToken as error:
        raise _syntax_error(source, statement, error.token) from None


def _syntax_error(source: Source, statement: Statement, token: Any) -> InputError:
    """Returns an error that names the likely mistake, given the token at which the grammar stopped."""
    if any(word.type == "_FOR" for word in statement[-3:-1]):
        return source.error("An index needs a range, as in 'for i in 1:n' or 'i = 1, …, n'.", statement[-1].offset)
    if name := _undefined_list(statement):
        return source.error(f"{name.value} is no list that is defined above. A range is written 1:n.", name.offset)
    if token.type == "$END":
        last = statement[-1]
        return source.error(f"Something is missing after '{last.value}'.", last.offset)
    if sense := next((a for a, b in pairwise(statement) if a.type == "SENSE" and b.type != "_OPEN"), None):
        return source.error(
            f"'{sense.value}' belongs at the start of the objective, and there is only one.", sense.offset
        )
    if token.type == "LIST":
        reason = MISPLACED_LIST
    elif any(other.type == "LIST" for other in statement) and token.type in ("DOTS", "NUMBER", "_FOR", "_COLON"):
        reason = "A list is written out in full, with commas between its entries: [0.5, 2] or [(1,2), (2,3)]."
    elif token.type == "DOTS":
        reason = "Dots stand only in a list or an index range. Write a sum as sum(x[i]^2 for i in 1:n)."
    elif token.type == "MEMBER":
        reason = "An index needs a range, as in 'for i in 1:n' or 'i = 1, …, n'."
    elif token.type == "_COMMA" and statement[0].type == "_OPEN":
        reason = "A comma has no meaning here: an objective is one polynomial, and decimals are written as 1.5."
    elif token.type == "NUMBER":
        reason = f"An operator is missing before {token.value}. Write * for a product, or ^ for a power."
    elif token.type == "_COMMA":
        reason = "A comma has no meaning here. Decimals are written with a point, as in 1.5."
    elif token.type == "_CLOSE" and any(other.type == "REDUCE" for other in statement):
        reason = f"Something is missing before '{token.value}'. A sum is written sum(x[i]^2 for i in 1:n)."
    else:
        reason = f"'{token.value}' is not expected here."
    return source.error(reason, token.offset)


def _undefined_list(statement: Statement) -> Token | None:
    """Returns the first name that stands alone after `in`."""
    followers = [token.type for token in statement[2:]] + ["_CLOSE"]
    for before, token, follower in zip(statement, statement[1:], followers, strict=False):
        if before.type == "_IN" and token.type == "NAME" and follower in ("_CLOSE", "_FOR", "_AND"):
            return token
    return None


class _ReadyTokens(Lexer):
    """A lexer for Lark that hands on the tokens which it is given, since they are made already."""

    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Any:  # type: ignore[override]
        return tokens


@cache
def _grammar() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", lexer=_ReadyTokens, tree_class=Phrase)
