"""Two rewrites that keep the minimum and part the variables: partial sums, and a name for a sum."""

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
_FEWEST_SUMMANDS = 3
_DEFINING = {"=": "=", "<": ">=", ">": "<="}
"""How a partial sum stands to its terms, by how the whole stands to its bound."""
_RANGED_SUM = re.compile(r"(?s)(?P<body>.+?)\s+for\s+(?P<counter>\w+)\s+in\s+(?P<first>[0-9]+)\s*:\s*(?P<last>[^:,]+)")
_FOR = re.compile(r"\bfor\b")
_COUNTERS = re.compile(r"(\w+(?:\s*,\s*\w+)*)\s*\)\s*in\b|(\w+)\s+in\b")
_INDICES = re.compile(r"\[[^\]]*\]|_\{[^}]*\}|_[^\W\d]")
_FACTOR_AFTER = re.compile(r"\s*(?:\^|\*\*|[²³⁴-⁹]|\(|[*·]\s*[^\s0-9.])")
_FACTOR_BEFORE = re.compile(r"(?:[^\W\d]\w*|[)\]])(?:\^[0-9]+)?\s*[*·]\s*\Z|\)\s*\Z")


class _Bracket(NamedTuple):
    start: int
    """Of the word `sum`, if that stands before the bracket."""
    inside: int
    end: int
    """After the closing bracket."""
    is_sum: bool


def _brackets(text: str) -> Iterator[_Bracket]:
    """The outermost round brackets."""
    depth, opening = 0, None
    for mark in re.finditer(r"(?:\bsum)?\(|\)", text):
        if mark[0] != ")":
            opening, depth = opening if depth else mark, depth + 1
        elif (depth := depth - 1) == 0 and opening:
            yield _Bracket(opening.start(), opening.end(), mark.end(), opening[0] != "(")


def _outline(text: str) -> str:
    """The text with all that is in brackets blanked."""
    depth, characters = 0, []
    for character in text:
        depth -= character in ")]}"
        characters.append(character if depth == 0 else "_")
        depth += character in "([{"
    return "".join(characters)


def _checked(lifted: Draft | None, draft: Draft) -> Draft | None:
    return lifted if lifted and is_lifting(lifted.problem, draft.problem) else None


def split_sums(draft: Draft, parts: Sequence[TypedPart]) -> Draft | None:
    """Σ tᵢ ≤ c becomes s₁ ≥ t₁, sᵢ ≥ sᵢ₋₁ + tᵢ and sₙ ≤ c, so that no constraint holds many variables."""
    constraints = [part for part in parts if part.kind == "constraint"]
    stems = draft.fresh_stems()
    ranged = [(part, stem) for part, stem in zip(constraints, stems, strict=False) if _typed_sum(part)]
    if ranged and len(ranged) == len(constraints) and (lifted := _split_as_typed(draft, ranged)):
        return lifted
    stem = next(draft.fresh_stems(), None)
    return _split_expanded(draft, constraints, stem) if stem else None


def _typed_sum(part: TypedPart) -> tuple[_Bracket, re.Match[str]] | None:
    """The one `sum(… for i in 1:n)` of a constraint that is no family."""
    sums = [bracket for bracket in _brackets(part.text) if bracket.is_sum]
    if len(sums) != 1 or part.instances or len(_FOR.findall(part.text)) != 1:
        return None
    match = _RANGED_SUM.fullmatch(part.text, sums[0].inside, sums[0].end - 1)
    return (sums[0], match) if match else None


def _split_as_typed(draft: Draft, ranged: Sequence[tuple[TypedPart, str]]) -> Draft | None:
    """One constraint after another, since each needs its own direction. A change moves the later ones."""
    current = draft
    for part, stem in ranged:
        own = current.problem.sources[draft.problem.sources.index(part)]
        attempts = (_checked(_with_chain(current, own, stem, relation), current) for relation in (">=", "<=", "="))
        if not (lifted := next(filter(None, attempts), None)):
            return None
        current = lifted
    return current


def _with_chain(draft: Draft, part: TypedPart, stem: str, relation: str) -> Draft | None:
    if not (found := _typed_sum(part)):
        return None
    (bracket, match), start = found, draft.extent(part)[0]
    body, i, first, last = " ".join(match["body"].split()), match["counter"], int(match["first"]), match["last"].strip()
    opening = re.sub(rf"(?<![A-Za-z0-9]){i}(?![A-Za-z0-9])", str(first), body)
    step = f"- {body[1:].lstrip()}" if body.startswith("-") else f"+ {body}"
    chain = [
        f"{stem}[{first}] {relation} {opening}",
        f"{stem}[{i}] {relation} {stem}[{i}-1] {step} for {i} in {first + 1}:{last}",
    ]
    change = start + bracket.start, start + bracket.end, f"{stem}[{last}]"
    return draft.changed([change], f"{stem}: the partial sums", chain)


def _pieces(row: Polynomial) -> list[Polynomial]:
    """The terms in groups by their variables, where a term joins a group that has all of its variables."""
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
    problem, numbers = draft.problem, count(1)
    changes: list[Change] = []
    chains: list[str] = []

    def added(total: str, piece: Polynomial) -> str:
        text = polynomial_text(piece, problem.variables)
        if not total:
            return text
        return f"{total} - {text[1:]}" if text.startswith("-") else f"{total} + {text}"

    def shortened(row: Polynomial, relation: str) -> str:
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
        return f" {relation} ".join(reversed(sides) if is_turned and relation == "=" else sides)

    for part in parts:
        before = len(chains)
        lines = [shortened(problem.inequalities[i], ">" if i in problem.strict else ">=") for i in part.inequalities]
        lines += [shortened(problem.equalities[i], "=") for i in part.equalities]
        if len(chains) > before:
            changes.append((*draft.extent(part), f";\n  {name_prefix(part.name)}".join(lines)))
    return _checked(draft.changed(changes, f"{stem}: the partial sums", chains), draft) if chains else None


def name_sums(draft: Draft, parts: Sequence[TypedPart]) -> Draft | None:
    """(a + b + c)⁴ becomes t⁴ with t = a + b + c, and likewise where the sum is multiplied by a variable."""
    stems = draft.fresh_stems()
    changes: list[Change] = []
    names: dict[tuple[str, str], str] = {}
    for part in parts:
        for start, end, total, loops in _sums_in_products(part.text, draft.extent(part)[0], ""):
            if (total, loops) not in names and (stem := next(stems, None)):
                counters = ",".join(_indexing_counters(loops, total))
                names[total, loops] = f"{stem}[{counters}]" if counters else stem
            if name := names.get((total, loops)):
                is_touching = re.match(r"[\w)\]]", draft.text[start - 1 : start]), draft.text[end : end + 1] == "("
                changes.append((start, end, f"{'*' if is_touching[0] else ''}{name}{'*' if is_touching[1] else ''}"))
    definitions = [f"{name} = {total} {loops}".strip() for (total, loops), name in names.items()]
    return _checked(draft.changed(changes, "names for sums", definitions), draft) if names else None


def _counters(loops: str) -> list[str]:
    return re.findall(r"\w+", " ".join(several or one for several, one in _COUNTERS.findall(loops)))


def _indexing_counters(loops: str, total: str) -> list[str]:
    """Returns the counters that can index a name for the sum. Of a tuple, the others are weights."""
    in_tuples = re.findall(r"\w+", " ".join(several for several, _ in _COUNTERS.findall(loops)))
    indices = re.findall(r"[^\W\d_]+", " ".join(_INDICES.findall(total)))
    return [counter for counter in _counters(loops) if counter not in in_tuples or counter in indices]


def _sums_in_products(text: str, offset: int, loops: str) -> Iterator[tuple[int, int, str, str]]:
    """The offsets and the text of each, and the loops around it if it depends on them."""
    if clause := _FOR.search(_outline(text)):
        text, loops = text[: clause.start()], f"{loops} {' '.join(text[clause.start() :].split())}".strip()
    for bracket in _brackets(text):
        inside = text[bracket.inside : bracket.end - 1]
        is_long = bracket.is_sum or len(re.findall(r"[\w)\]_]\s*[-+]", _outline(inside))) >= _FEWEST_SUMMANDS - 1
        before = text[max(0, bracket.start - 80) : bracket.start]
        if is_long and (_FACTOR_AFTER.match(text, bracket.end) or _FACTOR_BEFORE.search(before)):
            total = " ".join((text[bracket.start : bracket.end] if bracket.is_sum else inside).split())
            varies = set(_counters(loops)) & set(re.findall(r"[^\W\d_]+", total))
            yield offset + bracket.start, offset + bracket.end, total, loops if varies else ""
        else:
            yield from _sums_in_products(inside, offset + bracket.inside, loops)
