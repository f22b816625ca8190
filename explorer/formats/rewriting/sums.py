"""Two rewrites that keep the minimum and make the cliques smaller: partial sums, and a name for a sum.

Both add auxiliary variables, which makes the new problem a lifting of the old one. A draft is problem text with the
problem that it states, a part is one typed constraint or summand, and a stem is the letter of the new variables.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from explorer.algebra.lifting import is_lifting
from explorer.algebra.monomial import ONE
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import name_prefix, number_text, polynomial_text
from explorer.algebra.sources import TypedPart
from explorer.formats.arithmetic import Value
from explorer.formats.rewriting.draft import Change, Draft

_FEWEST_PIECES = 4
"""A sum of fewer groups of terms is not split."""
_FEWEST_SUMMANDS = 3
"""A sum of fewer summands gets no name."""
_LONGEST_FACTOR = 80
"""How many characters before a bracket are searched for a factor."""
_DEFINING = {"=": "=", "<": ">=", ">": "<="}
"""The relation that defines a partial sum, by the first character of the constraint's own relation."""
_RANGED_SUM = re.compile(r"(?s)(?P<body>.+?)\s+for\s+(?P<counter>\w+)\s+in\s+(?P<first>[0-9]+)\s*:\s*(?P<last>[^:,]+)")
_FOR = re.compile(r"\bfor\b")
_COUNTERS = re.compile(r"(\w+(?:\s*,\s*\w+)*)\s*\)\s*in\b|(\w+)\s+in\b")
_INDICES = re.compile(r"\[[^\]]*\]|_\{[^}]*\}|_[^\W\d]")
_FACTOR_AFTER = re.compile(r"\s*(?:\^|\*\*|[²³⁴-⁹]|\(|[*·]\s*[^\s0-9.])")
_FACTOR_BEFORE = re.compile(r"(?:[^\W\d]\w*|[)\]])(?:\^[0-9]+)?\s*[*·]\s*\Z|\)\s*\Z")


class _Bracket(NamedTuple):
    """The offsets of a pair of round brackets in a text."""

    start: int
    """The offset of the opening bracket, or of the word `sum` if that stands before it."""
    inside: int
    """The offset after the opening bracket."""
    end: int
    """The offset after the closing bracket."""
    is_sum: bool


def _brackets(text: str) -> Iterator[_Bracket]:
    """Yields the outermost pairs of round brackets."""
    depth, opening = 0, None
    for mark in re.finditer(r"(?:\bsum)?\(|\)", text):
        if mark[0] != ")":
            if depth == 0:
                opening = mark
            depth += 1
            continue
        depth -= 1
        if depth == 0 and opening:
            yield _Bracket(opening.start(), opening.end(), mark.end(), is_sum=opening[0] != "(")


def _outline(text: str) -> str:
    """Returns the text with an underscore for each character that is within brackets."""
    depth, characters = 0, []
    for character in text:
        if character in ")]}":
            depth -= 1
        if depth == 0:
            characters.append(character)
        else:
            characters.append("_")
        if character in "([{":
            depth += 1
    return "".join(characters)


def _checked(lifted: Draft | None, draft: Draft) -> Draft | None:
    """Returns `lifted` if eliminating its new variables gives the draft's problem back, and otherwise None."""
    if lifted and is_lifting(lifted.problem, draft.problem):
        return lifted
    return None


def split_sums(draft: Draft, parts: Sequence[TypedPart]) -> Draft | None:
    """Returns the draft with the long sums in these constraints split into partial sums, or None if none can be.

    Σ tᵢ ≤ c becomes s₁ ≥ t₁, sᵢ ≥ sᵢ₋₁ + tᵢ and sₙ ≤ c, so that no constraint holds many variables.
    """
    constraints = [part for part in parts if part.kind == "constraint"]
    stems = draft.fresh_stems()
    ranged = [(part, stem) for part, stem in zip(constraints, stems, strict=False) if _typed_sum(part)]
    if ranged and len(ranged) == len(constraints) and (lifted := _split_as_typed(draft, ranged)):
        return lifted
    stem = next(draft.fresh_stems(), None)
    if not stem:
        return None
    return _split_expanded(draft, constraints, stem)


def _typed_sum(part: TypedPart) -> tuple[_Bracket, re.Match[str]] | None:
    """Returns the brackets and the parts of a constraint's `sum(… for i in 1:n)`.

    Returns None unless there is exactly one such sum, and the constraint has no other loop.
    """
    sums = [bracket for bracket in _brackets(part.text) if bracket.is_sum]
    if len(sums) != 1 or part.instances or len(_FOR.findall(part.text)) != 1:
        return None
    match = _RANGED_SUM.fullmatch(part.text, sums[0].inside, sums[0].end - 1)
    if not match:
        return None
    return sums[0], match


def _split_as_typed(draft: Draft, ranged: Sequence[tuple[TypedPart, str]]) -> Draft | None:
    """Returns the draft with a loop of partial sums for each constraint and stem, or None if one of them fails.

    The constraints are taken one after another, since the relation that keeps the problem is found by trying each. A
    change moves the text of the later constraints, so each is looked up anew.
    """
    current = draft
    for part, stem in ranged:
        own = current.problem.sources[draft.problem.sources.index(part)]
        attempts = (_checked(_with_chain(current, own, stem, relation), current) for relation in (">=", "<=", "="))
        if not (lifted := next(filter(None, attempts), None)):
            return None
        current = lifted
    return current


def _with_chain(draft: Draft, part: TypedPart, stem: str, relation: str) -> Draft | None:
    """Returns the draft in which the constraint's sum is the last of partial sums, defined with this relation."""
    if not (found := _typed_sum(part)):
        return None
    (bracket, match), start = found, draft.extent(part)[0]
    body, i, first, last = " ".join(match["body"].split()), match["counter"], int(match["first"]), match["last"].strip()
    opening = re.sub(rf"(?<![A-Za-z0-9]){i}(?![A-Za-z0-9])", str(first), body)
    step = f"+ {body}"
    if body.startswith("-"):
        step = f"- {body[1:].lstrip()}"
    chain = [
        f"{stem}[{first}] {relation} {opening}",
        f"{stem}[{i}] {relation} {stem}[{i}-1] {step} for {i} in {first + 1}:{last}",
    ]
    change = start + bracket.start, start + bracket.end, f"{stem}[{last}]"
    return draft.changed([change], f"{stem}: the partial sums", chain)


def _pieces(row: Polynomial) -> list[Polynomial]:
    """Returns the non-constant terms in groups. A term joins a group that already has all of its variables."""
    groups: dict[frozenset[int], Value] = {}
    holding: dict[int, list[frozenset[int]]] = {}
    for monomial in sorted(filter(None, row), key=lambda monomial: -len(set(monomial))):
        variables = frozenset(monomial)
        home = next((group for group in holding.get(monomial[0], ()) if variables <= group), variables)
        if home not in groups:
            for variable in home:
                holding.setdefault(variable, []).append(home)
        groups.setdefault(home, {})[monomial] = row[monomial]
    return [Polynomial(groups[group]) for group in sorted(groups, key=sorted)]


def _split_expanded(draft: Draft, parts: Sequence[TypedPart], stem: str) -> Draft | None:
    """Returns the draft with these constraints expanded and split into written-out partial sums, or None."""
    problem, numbers = draft.problem, count(1)
    changes: list[Change] = []
    chains: list[str] = []

    def added(total: str, piece: Polynomial) -> str:
        """Returns the text of the sum so far with one more piece."""
        text = polynomial_text(piece, problem.variables)
        if not total:
            return text
        if text.startswith("-"):
            return f"{total} - {text[1:]}"
        return f"{total} + {text}"

    def shortened(row: Polynomial, relation: str) -> str:
        """Returns the constraint on `row` in terms of its last partial sum, and adds their definitions to `chains`."""
        # Most terms are to be positive. One that is not, such as the s of s = a + b + c, comes last.
        is_turned = 2 * sum(coefficient < 0 for monomial, coefficient in row.items() if monomial) > len(row)
        if is_turned:
            row, relation = -row, relation.replace(">", "<")
        pieces, total = _pieces(row), ""
        if len(negative := [piece for piece in pieces if max(piece.values()) < 0]) == 1:
            pieces = [piece for piece in pieces if piece is not negative[0]] + negative
        for position, piece in enumerate(pieces, start=1):
            total = added(total, piece)
            if len(pieces) >= _FEWEST_PIECES and 1 < position < len(pieces):
                name = f"{stem}{next(numbers)}"
                chains.append(f"{name} {_DEFINING[relation[0]]} {total}")
                total = name
        sides = [total or "0", number_text(-row.coefficient(ONE))]
        if is_turned and relation == "=":
            sides.reverse()
        return f" {relation} ".join(sides)

    for part in parts:
        before = len(chains)
        lines = [shortened(row, relation) for relation, row in problem.rows_of(part)]
        if len(chains) > before:
            changes.append((*draft.extent(part), f";\n  {name_prefix(part.name)}".join(lines)))
    if not chains:
        return None
    return _checked(draft.changed(changes, f"{stem}: the partial sums", chains), draft)


def name_sums(draft: Draft, parts: Sequence[TypedPart]) -> Draft | None:
    """Returns the draft with a new variable for each long sum that is a factor in these parts, or None. (a + b + c)⁴
    becomes t⁴ with t = a + b + c, and likewise where the sum is multiplied by a variable.
    """
    stems = draft.fresh_stems()
    changes: list[Change] = []
    names: dict[tuple[str, str], str] = {}
    for part in parts:
        for start, end, total, loops in _sums_in_products(part.text, draft.extent(part)[0], ""):
            if (total, loops) not in names and (stem := next(stems, None)):
                if counters := ",".join(_indexing_counters(loops, total)):
                    stem += f"[{counters}]"
                names[total, loops] = stem
            if name := names.get((total, loops)):
                # Without its brackets, the factor must not run into a neighbour.
                if re.match(r"[\w)\]]", draft.text[start - 1 : start]):
                    name = f"*{name}"
                if draft.text[end : end + 1] == "(":
                    name = f"{name}*"
                changes.append((start, end, name))
    if not names:
        return None
    definitions = [f"{name} = {total} {loops}".strip() for (total, loops), name in names.items()]
    return _checked(draft.changed(changes, "names for sums", definitions), draft)


def _counters(loops: str) -> list[str]:
    """Returns the counters of loops such as `for (i,j) in E for k in 1:n`."""
    return re.findall(r"\w+", " ".join(several or one for several, one in _COUNTERS.findall(loops)))


def _indexing_counters(loops: str, total: str) -> list[str]:
    """Returns the counters that can index a name for the sum. Of a tuple, the others are weights."""
    in_tuples = re.findall(r"\w+", " ".join(several for several, _ in _COUNTERS.findall(loops)))
    indices = re.findall(r"[^\W\d_]+", " ".join(_INDICES.findall(total)))
    return [counter for counter in _counters(loops) if counter not in in_tuples or counter in indices]


def _sums_in_products(text: str, offset: int, loops: str) -> Iterator[tuple[int, int, str, str]]:
    """Yields each long sum that is raised to a power or multiplied by a variable.

    For each there come its start and end offsets, its text, and the loops around it, or "" if it does not depend on
    them. `text` starts at `offset`, within `loops`.
    """
    if clause := _FOR.search(_outline(text)):
        text, loops = text[: clause.start()], f"{loops} {' '.join(text[clause.start() :].split())}".strip()
    for bracket in _brackets(text):
        inside = text[bracket.inside : bracket.end - 1]
        is_long = bracket.is_sum or len(re.findall(r"[\w)\]_]\s*[-+]", _outline(inside))) >= _FEWEST_SUMMANDS - 1
        before = text[max(0, bracket.start - _LONGEST_FACTOR) : bracket.start]
        if not is_long or not (_FACTOR_AFTER.match(text, bracket.end) or _FACTOR_BEFORE.search(before)):
            yield from _sums_in_products(inside, offset + bracket.inside, loops)
            continue
        if bracket.is_sum:
            inside = text[bracket.start : bracket.end]
        total = " ".join(inside.split())
        varies = set(_counters(loops)) & set(re.findall(r"[^\W\d_]+", total))
        own_loops = loops if varies else ""
        yield offset + bracket.start, offset + bracket.end, total, own_loops
