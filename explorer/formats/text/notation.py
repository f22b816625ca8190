"""Respells mathematicians' notation for the grammar: quantifiers, ∧, index ranges and sets.

Each is found by a regular expression over the shape of the text, which has one character for each token:

- `x` a name, `0` a number, `+` an operator other than a power, `.` dots, `t` the word "to";
- `<`, `>` and `=` a relation, `e` ∈, `f` for, `w` ∧;
- `(` and `)` any bracket, `,` and `:` themselves, `;` the end of a statement, `S` "subject to", `?` anything else.
"""

import re
from collections.abc import Iterator
from functools import partial

from explorer.formats.text.lexer import Source, Token, closing_position, outermost, without_comments
from explorer.formats.text.names import CONDITION_WORDS
from explorer.formats.text.notes import Notes

_SHAPES = {
    **{"NAME": "x", "NUMBER": "0", "_COMMA": ",", "_COLON": ":", "DOTS": ".", "_IN": "e", "_FOR": "f", "WEDGE": "w"},
    **{"_OPEN": "(", "SUBSCRIPT": "(", "_CLOSE": ")", "PLUS": "+", "MINUS": "+", "STAR": "+", "SLASH": "+"},
    **{"NEWLINE": ";", "SEPARATOR": ";", "SUBJECT": "S"},
}
_RELATION_SHAPES = {"=": "=", "<=": "<", "<": "<", ">=": ">", ">": ">"}
_SPAN = r"(?:0,0,\.,?[x0+]++|[x0+]{1,9},?[.t],?[x0+]++|0(?:,0)++)"
"""The shape of a range without colons: `1, 3, …, n`, `1, …, n` or `1 to n`, and `1, 2, 5`."""
_RANGE = re.compile(
    rf"(?P<counters>x(?:,x){{0,3}})(?:[=e](?P<span>{_SPAN}|[x0+]++(?::[x0+]++){{1,2}})|e\((?P<set>{_SPAN}|x)\))(?![x0+<=>(:.?])"
    r"|(?<![+<?])(?P<chain>0(?:<x(?:,x)?){1,3}<[x0+]++)(?![<=>(?])"
)
"""The shape of counters with their range, as in `i, j = 1, …, n` and `i ∈ {1, …, n}`, or of a chain 1 ≤ i < j ≤ n."""
_NAMES = re.compile(r"x(?:,[x.])*+(?=(?P<bound>[<>]\+?0)|[,;Sx]|$)")
_LAST_NAME = re.compile(r",?;x(?=[,;Sx]|$)")
_LABEL = re.compile(
    r"(?m)(?<=[\w)}])[ \t]++\([0-9]++[a-z]?\)(?=[ \t]*$)|^[ \t]*+(?:\([0-9]+\)|[0-9]+\.)[ \t]+(?=[^\W\d]|\()"
)
"""The number of an equation after its line, as in `x <= 4 (2)`, or of an item before it, as in `1. x <= 4`."""
_QUANTIFIER = re.compile(
    r"(?:for|∀|\\forall) (?:(?:all|any|every|each) )?"
    r"(?P<kind>(?P<sign>positive |non ?-? ?negative )?(?:reals? )?(?:numbers? )?)"
)
_BULLETS = re.compile(r"(?m)(?:^[ \t]*+- (?=[^\n]*[<>=≤≥])[^\n]*(?:\n|\Z)){2,}")
_MADE_TYPES = {"for": "_FOR", "in": "_IN", ":": "_COLON", "+": "PLUS", "-": "MINUS", ",": "_LIST"}
_FARTHEST_INDEX = 400
"""How many tokens are searched backwards for the use of a counter."""


def respelled(source: Source, tokens: list[Token], notes: Notes) -> list[Token]:
    """Returns the tokens with all such notation in the grammar's own forms. Adds a notice where it is ambiguous."""
    if any(token.type == "_FOR" for token in tokens):
        tokens = _with_quantifiers(tokens)
    kinds = {token.type for token in tokens}
    if "SUBSCRIPT" in kinds:
        tokens = _with_domain_last(tokens)
    if "WEDGE" in kinds:
        _settle_wedges(tokens, notes, has_other_powers="POW" in kinds)
    if kinds & {"REL", "_IN"}:
        tokens = _with_ranges(tokens)
        _notice_labels(source, notes)
    if "_IN" in kinds:
        tokens = list(_with_sets(source, tokens))
    return tokens


def _shape(tokens: list[Token]) -> str:
    """Returns one character for each token, as listed at the top of this file."""
    characters = []
    for token in tokens:
        if token.type == "REL":
            characters.append(_RELATION_SHAPES[token.value])
        elif token.value == "to":
            characters.append("t")
        else:
            characters.append(_SHAPES.get(token.type, "?"))
    return "".join(characters)


def _with_quantifiers(tokens: list[Token]) -> list[Token]:
    """`for all real p, q` becomes `subject to p, q ∈ ℝ`, and likewise for positive and nonnegative ones.

    Without a kind of number, `for all p, q` is read only directly after a claim. After a constraint it would ask for
    infinitely many constraints, or lack the range of an index.
    """
    result: list[Token] = []
    position, shape = 0, _shape(tokens)
    is_in_claim = False
    for start, token in outermost(tokens):
        if token.type in ("PROVE", "SUBJECT", "SEPARATOR") or token.value.lower() in CONDITION_WORDS:
            is_in_claim = token.type == "PROVE"
        if token.type != "_FOR" or start < position:
            continue
        words = _QUANTIFIER.match("".join(f"{word.value.lower()} " for word in tokens[start : start + 8]))
        if not words or not (words["kind"] or is_in_claim):
            continue
        first = start + words[0].count(" ")
        listed = _NAMES.match(shape, first)
        if not listed:
            continue
        end = listed.end()
        is_adjective = shape[end : end + 1] == "x" and tokens[end].value.lower() not in CONDITION_WORDS
        if is_adjective and not words["kind"]:
            continue
        names = [name for name in tokens[first:end] if name.type in ("NAME", "DOTS")]
        if listed["bound"]:
            # `for all real p, q >= 0` says no more than `for all p, q >= 0`. In `p, q, pq >= 1` the list has ended.
            plain = {name.value for name in names if re.fullmatch(r".[0-9]*", name.value)}
            if not words["sign"] and len(plain) == len(names):
                result += tokens[position : start + 1]
                position = first
            continue
        # In `p, q and r with …`, the last name follows `and`. In `p and p >= q` it starts a constraint.
        is_last = _LAST_NAME.match(shape, end) and "and" in (word.value for word in tokens[end : end + 2])
        if is_last:
            end = shape.index("x", end) + 1
            names.append(tokens[end - 1])
        reals = {"": "ℝ", "p": "ℝ_{++}", "n": "ℝ₊"}[(words["sign"] or "")[:1]]
        result += [*tokens[position:start], Token("SUBJECT", token.value, token.offset), names[0]]
        result += [part for name in names[1:] for part in (Token("_COMMA", ",", name.offset), name)]
        result += [Token("_IN", "∈", names[-1].offset), Token("REALS", reals, names[-1].offset)]
        # What follows `with` or `where` is another constraint.
        if shape[end : end + 1] == "x":
            result.append(Token("SEPARATOR", ";", names[-1].offset))
        position = end
    return result + tokens[position:]


def _with_domain_last(tokens: list[Token]) -> list[Token]:
    """Returns the tokens with the constraint of min_{x ≥ 0} f moved to the end, after a `subject to`."""
    start = next(
        (i for i in range(1, len(tokens)) if (tokens[i - 1].type, tokens[i].type) == ("SENSE", "SUBSCRIPT")), 0
    )
    if not start:
        return tokens
    end = closing_position(tokens, start)
    return [*tokens[:start], *tokens[end + 1 :], Token("SUBJECT", "_{", tokens[start].offset), *tokens[start + 1 : end]]


def _settle_wedges(tokens: list[Token], notes: Notes, has_other_powers: bool) -> None:
    """Gives each ∧ its type, in place: "and" between two constraints, and elsewhere a power.

    Text that is copied from a PDF has ∧ for ^. Where it could be either, it is a power unless the text writes other
    powers in another way, and a notice offers the other reading.
    """
    shape = ";" + _shape(tokens) + ";"
    has_relation, doubtful = False, []
    for match in re.finditer(r"[;S<=>ew]", shape):
        at = match.start()
        if match[0] != "w":
            has_relation = match[0] not in ";S"
            continue
        before, token, after = tokens[max(at - 2, 0)], tokens[at - 1], tokens[min(at, len(tokens) - 1)]
        rest = re.split(r"[;S]|,(?!0)", shape[at + 1 : at + 200])[0]
        is_and = shape[at - 1] == ";" or not rest or (has_relation and bool(re.search("[<=>e]", rest)))
        is_exponent = after.value.isdigit() and int(after.value[:9]) > 1 and before.type != "NUMBER"
        if is_and and is_exponent and shape[at - 1] != ";":
            # In 0 <= x∧2 <= 1 the right part has no variable. 1 <= x∧2 <= y can be either.
            if "x" not in rest.split("w")[0]:
                is_and = False
            elif after.offset == token.offset + 1:
                is_and = has_other_powers
                doubtful.append(token.offset)
        if is_and:
            token.type, has_relation = "SEPARATOR", False
        else:
            token.type = "POW"
    if doubtful and has_other_powers:
        changes = [(offset, offset + 1, "^") for offset in doubtful]
        notes.add("∧ before a number is read as 'and'. For a power, write ^ instead.", "Read ∧ as a power", changes)
    elif doubtful:
        changes = [(offset, offset + 1, "; ") for offset in doubtful]
        notes.add("∧ before a number is read as a power. For 'and', write ; instead.", "Read ∧ as 'and'", changes)


def _notice_labels(source: Source, notes: Notes) -> None:
    """Adds a notice, with a rewrite, where the numbers or dashes of a list are read as factors or minus signs."""
    code = without_comments(source.text)
    if labels := list(_LABEL.finditer(code)):
        notice = f"'{labels[0][0].strip()[:20]}' is read as a factor. If it numbers its line, remove it."
        notes.add(notice, "Remove the numbering", ((*label.span(), "") for label in labels))
    lists = _BULLETS.finditer(code)
    if dashes := [found.start() + m.end() for found in lists for m in re.finditer(r"(?m)^[ \t]*-", found[0])]:
        notice = "A dash that starts a line is read as a minus sign. If it marks a list, remove it."
        notes.add(notice, "Remove the dashes", ((end - 1, end, "") for end in dashes))


def _with_ranges(tokens: list[Token]) -> list[Token]:
    """Returns the tokens with `, i = 1, …, n` and its kin as `for i in 1:n`.

    What could also be a constraint, such as 1 ≤ i ≤ n, is a range only if i is an index before it.
    """
    shape = _shape(tokens)
    result: list[Token] = []
    position = 0
    for match in _RANGE.finditer(shape):
        start, end = match.span()
        if shape[start - 1 : start] == "(" and shape[end : end + 1] == ")" and tokens[start - 1].value == "(":
            start, end = start - 1, end + 1
        while start > position and (shape[start - 1] in ",;f" or tokens[start - 1].value in ("all", "where", "with")):
            start -= 1
        loops = _loops(tokens, match)
        if not loops or not start or start < position:
            continue
        is_certain = "f" in shape[start : match.start()] or re.fullmatch(r"[x,]+=.*[.t].*", match[0])
        if is_certain or tokens[start - 1].type == "SUBSCRIPT" or is_index(tokens, start, loops[1].value):
            result += tokens[position:start] + loops
            position = end
    return result + tokens[position:]


def is_index(tokens: list[Token], end: int, counter: str) -> bool:
    """Whether the statement that ends at position `end` has the counter as an index, and gives it no range itself."""
    depth, is_used = 0, False
    for position in range(end - 1, max(end - _FARTHEST_INDEX, 0), -1):
        before, token, after = tokens[position - 1 : position + 2]
        if token.type == "_CLOSE":
            depth += 1
        elif token.type in ("_OPEN", "SUBSCRIPT"):
            depth -= 1
        if depth == 0 and token.type in ("NEWLINE", "SEPARATOR", "SUBJECT"):
            break
        if token.value == counter and after.value in ("=", "in", "∈", r"\in"):
            break
        if token.value == counter and depth > 0:
            opener = next(i for i in range(position, -1, -1) if tokens[i].type in ("_OPEN", "SUBSCRIPT") or not i)
            is_used |= tokens[opener].value != "(" or (before.value == "(" and after.value == ")")
        is_used |= token.type == "NAME" and f"_{counter}" in token.value
        if is_used and depth == 0:
            return True
    return False


def _loops(tokens: list[Token], match: re.Match[str]) -> list[Token]:
    """Returns the tokens `for i in a:b …` for a match of _RANGE in the shape, or none if it is no range after all."""
    if match["chain"]:
        return _loops_of_chain(tokens, match)
    offset = tokens[match.start()].offset
    loops: list[Token] = []
    if span := _span(tokens, match):
        for (counter,) in _parts(tokens, match, "counters", ","):
            loops += [*_made(offset, "for"), counter, *_made(offset, "in"), *span]
    return loops


def _loops_of_chain(tokens: list[Token], match: re.Match[str]) -> list[Token]:
    """Returns the loops of a chain: 1 ≤ i < j ≤ n becomes `for i in 1:n for j in i+1:n`."""
    made = partial(_made, tokens[match.start()].offset)
    lowest, *groups, highest = _parts(tokens, match, "chain", "<")
    are_strict = [token.value == "<" for token in tokens[match.start() : match.end()] if token.type == "REL"]
    if are_strict[-1]:
        highest = highest + made("-", "1")
    loops: list[Token] = []
    for counters, is_strict in zip(groups, are_strict, strict=False):
        if is_strict:
            lowest = lowest + made("+", "1")
        for counter in counters[::2]:
            loops += [*made("for"), counter, *made("in"), *lowest, *made(":"), *highest]
        lowest = counters[:1]
    return loops


def _span(tokens: list[Token], match: re.Match[str]) -> list[Token]:
    """Returns the grammar's tokens for the values after `i =` or `i ∈`, or none if they are no range."""
    made = partial(_made, tokens[match.start()].offset)
    group = "span" if match["span"] else "set"
    shape, values = match[group], _parts(tokens, match, group, ",.t")
    is_square = group == "set" and tokens[match.start(group) - 1].value not in ("{", r"\{")
    if shape == "x" and is_square:
        # [n] stands for 1, …, n.
        return made("1", ":") + values[0]
    if shape == "x":
        return []
    if ":" in shape:
        return values[0]
    if re.fullmatch("[0,]+", shape):
        if is_square and len(values) == 2:
            # [a, b] is an interval, or in Python a list.
            return []
        return [token for value in values for token in (*made(","), *value)]
    if len(values) == 2:
        return values[0] + made(":") + values[1]
    first, second, last = values[:3]
    if not re.fullmatch("[0-9]{2,18}", first[0].value + second[0].value):
        return []
    step = int(second[0].value) - int(first[0].value)
    if step == 1:
        return first + made(":") + last
    if step < 0:
        return first + made(":", "-", str(-step), ":") + last
    return first + made(":", str(step), ":") + last


def _made(offset: int, *words: str) -> list[Token]:
    """Returns new tokens at this offset, for words such as `for`, `:` and `1`."""
    return [Token(_MADE_TYPES.get(word, "NUMBER"), word, offset) for word in words]


def _parts(tokens: list[Token], match: re.Match[str], group: str, marks: str) -> list[list[Token]]:
    """Returns the tokens of one group of a match in the shape, split at these characters of the shape."""
    base = match.start(group)
    return [tokens[base + part.start() : base + part.end()] for part in re.finditer(f"[^{marks}]+", match[group])]


def _with_sets(source: Source, tokens: list[Token]) -> Iterator[Token]:
    """Yields the tokens with each ∈ before a set as a MEMBER token, whose value is the set's two brackets."""
    position = 0
    while position < len(tokens):
        token, following = tokens[position], tokens[position + 1 : position + 2]
        position += 1
        if token.type != "_IN" or not following or following[0].type == "LIST_NAME":
            yield token
        elif following[0].type == "REALS" or (following[0].value == "R" and not _is_span(tokens, position + 1)):
            yield from _reals(following[0])
            position += 1
            _mark_dimension(tokens[position : position + 1])
        elif following[0].value in ("Z", "N") and not _is_span(tokens, position + 1):
            raise source.error("Integer variables are not polynomial. List the values: x ∈ {0, 1, 2}.", token.offset)
        elif following[0].type == "_OPEN":
            end = closing_position(tokens, position)
            if not _is_span(tokens, end + 1):
                token = Token("MEMBER", following[0].value[-1] + tokens[end].value[-1], token.offset)
                _mark_dimension(tokens[end + 1 : end + 2])
                for inner in tokens[position:end]:
                    if inner.value.lower() in ("inf", "infinity", "oo"):
                        inner.type = "INFINITY"
            yield token
        else:
            yield token


def _mark_dimension(following: list[Token]) -> None:
    """Marks a ^ after a set, in place, as giving its dimension. `following` has the next token, if there is one."""
    if following and following[0].type == "POW":
        following[0].type = "_TO_THE"


def _is_span(tokens: list[Token], position: int) -> bool:
    """Whether a colon follows in this expression, as in `i in (n - 1) + 1:n`."""
    return bool(re.match(r"(?:[x0+?]|\([x0+?,]*\))*:", _shape(tokens[position : position + 40])))


def _reals(token: Token) -> Iterator[Token]:
    """Returns the tokens of ∈ (−∞, ∞) for ℝ, of ∈ [0, ∞) for ℝ₊, and of ∈ (0, ∞) for ℝ_{++}."""
    if re.search(r"\+\+|>", token.value):
        brackets, lowest = "()", [("NUMBER", "0")]
    elif re.search(r"[+₊≥]|\\ge", token.value):
        brackets, lowest = "[)", [("NUMBER", "0")]
    else:
        brackets, lowest = "()", [("MINUS", "-"), ("INFINITY", "∞")]
    words = ("MEMBER", brackets), ("_OPEN", "("), *lowest, ("_COMMA", ","), ("INFINITY", "∞"), ("_CLOSE", ")")
    return (Token(kind, value, token.offset) for kind, value in words)
