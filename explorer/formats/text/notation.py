"""Mathematicians' notation, respelled for the grammar: ∧, index ranges and sets.

Each is found by a regular expression over the shape of the text, which has one character for each token.
"""

import re
from collections.abc import Iterator

from explorer.formats.text.lexer import Source, Token, closing_position, outermost
from explorer.formats.text.names import CONDITION_WORDS
from explorer.formats.text.notes import Notes

_SHAPES = {
    **{"NAME": "x", "NUMBER": "0", "_COMMA": ",", "_COLON": ":", "DOTS": ".", "_IN": "e", "_FOR": "f", "WEDGE": "w"},
    **{"_OPEN": "(", "SUBSCRIPT": "(", "_CLOSE": ")", "PLUS": "+", "MINUS": "+", "STAR": "+", "SLASH": "+"},
    **{"NEWLINE": ";", "SEPARATOR": ";", "SUBJECT": "S"},
}
_RELATION_SHAPES = {"=": "=", "<=": "<", "<": "<", ">=": ">", ">": ">"}
_SPAN = r"(?:0,0,\.,?[x0+]++|[x0+]{1,9},?[.t],?[x0+]++|0(?:,0)++)"
_RANGE = re.compile(
    rf"(?P<counters>x(?:,x){{0,3}})(?:[=e](?P<span>{_SPAN}|[x0+]++(?::[x0+]++){{1,2}})|e\((?P<set>{_SPAN}|x)\))(?![x0+<=>(:.?])"
    r"|(?<![+<?])(?P<chain>0(?:<x(?:,x)?){1,3}<[x0+]++)(?![<=>(?])"
)
_NAMES = re.compile(r"x(?:,[x.])*+(?=(?P<bound>[<>]\+?0)|[,;Sx]|$)")
_LAST_NAME = re.compile(r",?;x(?=[,;Sx]|$)")
_LABEL = re.compile(
    r"(?m)(?<=[\w)}])[ \t]++\([0-9]++[a-z]?\)(?=[ \t]*$)|^[ \t]*+(?:\([0-9]+\)|[0-9]+\.)[ \t]+(?=[^\W\d]|\()"
)
_QUANTIFIER = re.compile(
    r"(?:for|∀|\\forall) (?:(?:all|any|every|each) )?"
    r"(?P<kind>(?P<sign>positive |non ?-? ?negative )?(?:reals? )?(?:numbers? )?)"
)
_BULLETS = re.compile(r"(?m)(?:^[ \t]*+- (?=[^\n]*[<>=≤≥])[^\n]*(?:\n|\Z)){2,}")


def respelled(source: Source, tokens: list[Token], notes: Notes) -> list[Token]:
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
    return list(_with_sets(source, tokens)) if "_IN" in kinds else tokens


def _shape(tokens: list[Token]) -> str:
    return "".join(
        [
            _RELATION_SHAPES[t.value] if t.type == "REL" else "t" if t.value == "to" else _SHAPES.get(t.type, "?")
            for t in tokens
        ]
    )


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
    """The constraint in min_{x ≥ 0} f goes after the others."""
    start = next(
        (i for i in range(1, len(tokens)) if (tokens[i - 1].type, tokens[i].type) == ("SENSE", "SUBSCRIPT")), 0
    )
    if not start:
        return tokens
    end = closing_position(tokens, start)
    return [*tokens[:start], *tokens[end + 1 :], Token("SUBJECT", "_{", tokens[start].offset), *tokens[start + 1 : end]]


def _settle_wedges(tokens: list[Token], notes: Notes, has_other_powers: bool) -> None:
    """∧ is "and" between two constraints. Elsewhere it is a power, as text copied from a PDF has it."""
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
                doubtful.append((token.offset, token.offset + 1, "^" if is_and else "; "))
        token.type = "SEPARATOR" if is_and else "POW"
        has_relation &= not is_and
    if doubtful and has_other_powers:
        notes.add("∧ before a number is read as 'and'. For a power, write ^ instead.", "Read ∧ as a power", doubtful)
    elif doubtful:
        notes.add("∧ before a number is read as a power. For 'and', write ; instead.", "Read ∧ as 'and'", doubtful)


def _notice_labels(source: Source, notes: Notes) -> None:
    code = re.sub(r"#.*", lambda match: " " * len(match[0]), source.text)
    if labels := list(_LABEL.finditer(code)):
        notice = f"'{labels[0][0].strip()[:20]}' is read as a factor. If it numbers its line, remove it."
        notes.add(notice, "Remove the numbering", ((*label.span(), "") for label in labels))
    lists = _BULLETS.finditer(code)
    if dashes := [found.start() + m.end() for found in lists for m in re.finditer(r"(?m)^[ \t]*-", found[0])]:
        notice = "A dash that starts a line is read as a minus sign. If it marks a list, remove it."
        notes.add(notice, "Remove the dashes", ((end - 1, end, "") for end in dashes))


def _with_ranges(tokens: list[Token]) -> list[Token]:
    """`, i = 1, …, n` and its kin become `for i in 1:n`."""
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
    """Whether the line that ends there has the counter as an index, without giving it a range itself."""
    depth, is_used = 0, False
    for position in range(end - 1, max(end - 400, 0), -1):
        before, token, after = tokens[position - 1 : position + 2]
        depth += (token.type == "_CLOSE") - (token.type in ("_OPEN", "SUBSCRIPT"))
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
    offset = tokens[match.start()].offset

    def made(*words: str) -> list[Token]:
        kinds = {"for": "_FOR", "in": "_IN", ":": "_COLON", "+": "PLUS", "-": "MINUS", ",": "_LIST"}
        return [Token(kinds.get(word, "NUMBER"), word, offset) for word in words]

    def parts(group: str, marks: str) -> list[list[Token]]:
        base = match.start(group)
        return [tokens[base + m.start() : base + m.end()] for m in re.finditer(f"[^{marks}]+", match[group])]

    if match["chain"]:
        lowest, *groups, highest = parts("chain", "<")
        is_strict = [token.value == "<" for token in tokens[slice(*match.span())] if token.type == "REL"]
        loops: list[Token] = []
        for counters, is_above in zip(groups, is_strict, strict=False):
            span = lowest + made("+", "1") * is_above + made(":") + highest + made("-", "1") * is_strict[-1]
            for counter in counters[::2]:
                loops += [*made("for"), counter, *made("in"), *span]
            lowest = counters[:1]
        return loops
    group = "span" if match["span"] else "set"
    values = parts(group, ",.t")
    is_square = (
        group == "set" and tokens[match.start(group) - 1].value != "{" and tokens[match.start(group) - 1].value != r"\{"
    )
    if match[group] == "x":
        span = made("1", ":") + values[0] if is_square else []
    elif ":" in match[group]:
        span = values[0]
    elif re.fullmatch("[0,]+", match[group]):
        # [a, b] is an interval, or in Python a list.
        span = [] if is_square and len(values) == 2 else [t for value in values for t in (*made(","), *value)]
    elif len(values) == 2:
        span = values[0] + made(":") + values[1]
    elif re.fullmatch("[0-9]{2,18}", values[0][0].value + values[1][0].value):
        step = int(values[1][0].value) - int(values[0][0].value)
        span = values[0] + (made(":", *["-"] * (step < 0), str(abs(step))) if step != 1 else []) + made(":") + values[2]
    else:
        span = []
    return [t for (counter,) in parts("counters", ",") for t in (*made("for"), counter, *made("in"), *span) if span]


def _with_sets(source: Source, tokens: list[Token]) -> Iterator[Token]:
    """∈ before a set becomes a MEMBER token, whose value is the set's two brackets."""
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
                    inner.type = "INFINITY" if inner.value.lower() in ("inf", "infinity", "oo") else inner.type
            yield token
        else:
            yield token


def _mark_dimension(following: list[Token]) -> None:
    if following and following[0].type == "POW":
        following[0].type = "_TO_THE"


def _is_span(tokens: list[Token], position: int) -> bool:
    """Whether a colon follows in this expression, as in `i in (n - 1) + 1:n`."""
    return bool(re.match(r"(?:[x0+?]|\([x0+?,]*\))*:", _shape(tokens[position : position + 40])))


def _reals(token: Token) -> Iterator[Token]:
    is_positive = bool(re.search(r"[+₊≥>]|\\ge", token.value))
    is_open = not is_positive or bool(re.search(r"\+\+|>", token.value))
    lowest = [("NUMBER", "0")] if is_positive else [("MINUS", "-"), ("INFINITY", "∞")]
    words = ("MEMBER", "()" if is_open else "[)"), ("_OPEN", "("), *lowest, ("_COMMA", ","), ("INFINITY", "∞")
    return (Token(kind, value, token.offset) for kind, value in (*words, ("_CLOSE", ")")))
