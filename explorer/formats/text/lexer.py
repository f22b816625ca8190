"""Cuts problem text into tokens. Every spelling of an operator or a keyword is settled here.

A token's type is a terminal of grammar.lark. The less obvious ones are REL for a relation, SENSE for minimize or
maximize, SUBJECT for `subject to`, SEPARATOR for what ends a constraint, REDUCE for the words sum and prod, and BIG for
the signs ∑ and ∏. A leading underscore keeps a token out of the syntax tree.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.limits import limits


@dataclass(slots=True)
class Token:
    """Shaped as lark expects: `type` is a terminal of grammar.lark, or a mark that statements.py removes."""

    type: str
    value: str
    offset: int
    # lark copies these from the last token to its end mark.
    start_pos = end_pos = line = end_line = column = end_column = None


Statement = list[Token]


@dataclass(frozen=True)
class Source:
    """The text of an input, which turns an offset into the place of an error."""

    text: str

    def error(self, reason: str, offset: int, kind: type[InputError] = InputError) -> InputError:
        return kind(reason, Place.at(self.text, offset))


_LETTER = "A-Za-zÀ-ÖØ-öø-ſΑ-Ωα-ωϑϕϵµА-я\U0001d400-\U0001d7cbℎ"
NAME = rf"[{_LETTER}](?:[{_LETTER}0-9₀-₉]|_(?=[{_LETTER}0-9]))*"
NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?"
GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_FACTOR = r"[A-Za-z](?:\[(?:0|[1-9][0-9]*+)\]|_?+[0-9]++)?+(?:(?:\^|\*\*)[1-9][0-9]?+)?+"
_PLAIN_TERM = rf"(?:[0-9]{{1,40}}+(?:[./][0-9]{{1,40}}+)?+\*)?+{_FACTOR}(?:\*{_FACTOR}){{0,9}}+"
_NEXT_TERM = rf" ?[-+] ?{_PLAIN_TERM}(?= ?[-+])"
_LONG_SUM = re.compile(rf"(?:{_NEXT_TERM})++")
_SHOWN_TERMS = re.compile(rf"(?:{_NEXT_TERM}){{400}}")
_SOME_TERMS = re.compile(rf"(?: ?[-+] ?{_PLAIN_TERM}){{1,200}}+")
_PLAIN_CONSTRAINT = re.compile(
    rf"(?m)^(?!.*\[) *+(?:\w++: )?+-?{_PLAIN_TERM}(?P<rest>(?: [-+] {_PLAIN_TERM})++) [<>]?= -?[0-9./]++$"
)
_SHOWN_CONSTRAINTS = 100
"""More constraints than are ever typeset. Those after them need no tokens for their single terms."""
_LONG_TEXT = 2_000
"""A text of up to this many characters is not searched for runs of plain terms."""
_LOWERED_LETTERS = "ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_UNRANGED_SUM = re.compile(
    r"(?i)(?:\\sum|\\prod|[∑∏Σ]|\bsum|\bprod)(?:\\limits)?[_({ ]*+(?:\\[a-z]+[{ ]*+)?(cyc|sym)(?:l|lic|metric)?\b"
)
_REALS = r"(?:ℝ|\\mathbb ?(?:\{ ?R ?\}|R)|\\R(?![a-zA-Z])|R(?=_\{?\+|₊))"
_SPELLINGS = {
    "SKIP": r"[^\S\n]+|#.*|\(\*[\s\S]*?\*\)|(?:\.\.\.|\\(?<!\\\\))[^\S\n]*\n",
    "SUBJECT": r"(?i:subject[ _]to\b|such that\b|s\.\s?t\b\.?|subj\.? to\b):?",
    "REALS": _REALS + r"(?:\^(?:\w|\{\w+\})(?=_)|ⁿ)?(?:[_^](?:\+|\{ ?(?:\+\+?|(?:\\geq?|[≥>]) ?0) ?\})|₊)?",
    "DOTS": r"\.\.\.?|\. \. \.|· ?· ?·|[…⋯]|\\[lc]?dots[bc]?(?![a-zA-Z])",
    "NUMBER": NUMBER,
    "LOWERED": rf"[{_LETTER}]*+[₀-₉₊₋₌]*+[{_LOWERED_LETTERS}][{_LOWERED_LETTERS}₀-₉₊₋₌]*",
    "NAME": NAME,
    "POW": r"\.?(?:\^|\*\*)|ˆ",
    "WEDGE": "∧",
    "STAR": r"\.?\*|[·⋅×∗•∙]|\\(?:cdot|times|ast)(?![a-zA-Z])",
    "PLUS": r"\.?\+|＋",
    "MINUS": r"\.?-|[−–—‐‑‒﹣－]",
    "NEWLINE": r"\n|\\\\",
    "COMMENT": r"%.*|(?<![0-9)])//.*",
    "SLASH": r"//|\.?/|[÷⁄∕]|\\div(?![a-zA-Z])",
    "UNEQUAL": r"[!~]=|≠|<>|\\neq?(?![a-zA-Z])",
    "LE": r"<=|=<|[≤⩽≦]|\\le(?:q|qslant|qq)?(?![a-zA-Z])",
    "GE": r">=|=>|[≥⩾≧]|\\ge(?:q|qslant|qq)?(?![a-zA-Z])",
    "STRICT": r"[<>]|\\[lg]t(?![a-zA-Z])",
    "EQ": r"==|:=|=|≔",
    "SEPARATOR": r";|&&|⋀|\\(?:land|wedge)(?![a-zA-Z])",
    "OR": r"[∨⋁∪]|\|\|(?= )|\\(?:lor|vee|cup)(?![a-zA-Z])",
    "INTEGERS": r"[ℤℕ]|\\mathbb ?\{?[ZN]",
    "INFINITY": r"∞|\\infty(?![a-zA-Z])",
    "EITHER_SIGN": r"±|\\pm(?![a-zA-Z])",
    "LAYOUT": r"\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|limits|nonumber)(?![a-zA-Z])|\\[,;:! ()\[\]]"
    r"|\\(?:begin|end)\{[a-z*]+\}|[$&\ufeff\u200b-\u200d\u2060\u2062\xad]",
    "_OPEN": r"[(\[{]|\\\{",
    "_CLOSE": r"[)\]}]|\\\}",
    "SUBSCRIPT": r"_\{",
    "_COMMA": ",",
    "_COLON": ":",
    "_IN": r"∈|\\in(?![a-zA-Z])",
    "_FOR": r"∀|\\forall(?![a-zA-Z])",
    "BIG": r"[∑∏]|\\(?:sum|prod)(?![a-zA-Z])",
    "SHORT_FRACTION": r"\\[dt]?frac\s*[0-9]\s*[0-9]|[¼-¾⅐-⅞]",
    "FRAC": r"\\[dt]?frac(?![a-zA-Z])",
    "RAISED": r"[⁻⁺]?[⁰¹²³⁴-⁹]+",
    "RAISED_N": "ⁿ(?![⁻⁺⁰¹²³⁴-⁹ⁿ])",
    "COMMAND": r"\\[a-zA-Z]+(?:_[0-9]+)?",
    "STOP": r"\.(?=[\s$]*\Z)",
    "OTHER": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _SPELLINGS.items()))
KEYWORDS = {
    **dict.fromkeys(["min", "minimize", "minimise", "max", "maximize", "maximise"], "SENSE"),
    **dict.fromkeys(["sum", "prod"], "REDUCE"),
    **{"for": "_FOR", "in": "_IN", "range": "_RANGE", "and": "SEPARATOR"},
}
_RELATIONS = {"LE": "<=", "GE": ">=", "EQ": "="}
_AS_WRITTEN = {"NUMBER", "POW", "STAR", "PLUS", "MINUS", "NEWLINE", "SLASH", "SEPARATOR", "SUBJECT", "SUBSCRIPT"}
_AS_WRITTEN |= {"_OPEN", "_CLOSE", "_COMMA", "_COLON", "_IN", "_FOR", "FRAC", "REALS", "DOTS", "WEDGE", "INFINITY"}
_AS_WRITTEN |= {"EITHER_SIGN"}
"""The spellings that become one token of the same type."""
_STRICT_RELATIONS = {"<": "<", r"\lt": "<", ">": ">", r"\gt": ">"}
_BIG_SIGNS = {"∑": "sum", r"\sum": "sum", "∏": "prod", r"\prod": "prod"}
_REFUSED = {
    "UNEQUAL": "'Not equal' is not a polynomial constraint. Use <=, >= or =.",
    "OR": "'Or' is not a polynomial constraint. Solve each case on its own.",
    "INTEGERS": "Integer variables are not polynomial. List the values: x ∈ {0, 1, 2}.",
}
_NOT_POLYNOMIAL = {"|": "An absolute value", "√": "A square root", "!": "A factorial", "‖": "A norm"}
_LATEX_WRAPPER = re.compile(r"(\\(?:text|textrm|mathrm|mathit|mathbf|operatorname|mbox)\{)([^{}]*)\}")
ENDS_OPERAND = {"NAME", "NUMBER", "_CLOSE"}
STARTS_OPERAND = {"NAME", "NUMBER", "_OPEN", "BIG", "REDUCE", "FRAC"}
_DEPTHS = {"_OPEN": 1, "_INDEX": 1, "SUBSCRIPT": 1, "_CLOSE": -1}
"""How each type of token changes the depth of brackets."""
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def tokenize(source: Source, text: str) -> list[Token]:
    """Returns the tokens of `text`, and checks their brackets.

    `text` is the source with some parts blanked out, so offsets hold for both.
    """
    text = _LATEX_WRAPPER.sub(lambda match: " " * len(match[1]) + match[2] + " ", text)
    tokens: list[Token] = []
    position = 0
    for start, end in sorted(_unshown_terms(text)):
        position = _scan(source, text, position, start, tokens)
        while start <= position < end and (terms := _SOME_TERMS.match(text, position, end)):
            tokens += Token("PLUS", "+", position), Token("TERMS", _in_one_spelling(terms[0]), position)
            position = terms.end()
    _scan(source, text, position, len(text), tokens)
    check_brackets(source, tokens)
    return tokens


def _unshown_terms(text: str) -> Iterator[tuple[int, int]]:
    """Yields the offsets of runs of plain terms, such as 3*x1^2*y, that are too far into the text to be typeset.

    They lie far into a written-out polynomial, or far down a list of written-out constraints. Many such terms make one
    TERMS token, which is ten times quicker to read, and is typeset as dots.
    """
    if len(text) <= _LONG_TEXT:
        return
    for run in _LONG_SUM.finditer(text):
        if shown := _SHOWN_TERMS.match(text, run.start()):
            yield shown.end(), run.end()
    for constraint in islice(_PLAIN_CONSTRAINT.finditer(text), _SHOWN_CONSTRAINTS, None):
        yield constraint.span("rest")


def plain_terms(source: Source, terms: Token) -> list[Token]:
    """Returns the ordinary tokens for which a TERMS token stands."""
    tokens: list[Token] = []
    _scan(source, terms.value, 0, len(terms.value), tokens)
    return [Token(token.type, token.value, token.offset + terms.offset) for token in tokens]


def _in_one_spelling(terms: str) -> str:
    """x[1]**2 and x_1**2 become x1^2, with spaces that keep the length."""
    terms = re.sub(r"\[([0-9]+)\]", r"\1  ", terms.replace("**", "^ "))
    return re.sub(r"_([0-9]+)", r"\1 ", terms)


def _scan(source: Source, text: str, start: int, end: int, tokens: list[Token]) -> int:
    """Adds the tokens that start before `end`. Returns where the next one starts, which after a comment is later."""
    most = limits().symbols
    for match in _TOKEN.finditer(text, start):
        kind, offset = match.lastgroup or "", match.start()
        if offset >= end:
            return offset
        if len(tokens) >= most:
            reason = f"The text passes the limit of {most:,} symbols. Try writing it with sum(… for i in 1:n)."
            raise source.error(reason, offset, LimitError)
        if kind in _AS_WRITTEN:
            tokens.append(Token(kind, match[0], offset))
        elif kind == "NAME":
            word = unicodedata.normalize("NFKC", match[0])
            tokens.append(Token(KEYWORDS.get(word.lower(), "NAME"), word, offset))
        elif kind not in ("SKIP", "LAYOUT", "STOP"):
            tokens.extend(_respelled(source, kind, match[0], offset))
    return len(text)


def end_of(source: Source, token: Token) -> int:
    """Returns the offset just after the token, as it was spelled in the source."""
    match = _TOKEN.match(source.text, token.offset)
    return match.end() if match else token.offset


def without_comments(text: str) -> str:
    """Returns the text with spaces for its # comments, so that offsets still hold."""
    return re.sub(r"#.*", lambda comment: " " * len(comment[0]), text)


def outermost(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Yields the tokens outside all brackets, and the outermost opening brackets, each after its position."""
    depth = 0
    for position, token in enumerate(tokens):
        if depth == 0:
            yield position, token
        depth += _DEPTHS.get(token.type, 0)


def closing_position(tokens: list[Token], position: int) -> int:
    """Returns the position of the bracket that closes the one at `position`."""
    depth = 0
    while depth := depth + _DEPTHS.get(tokens[position].type, 0):
        position += 1
    return position


def _respelled(source: Source, kind: str, word: str, offset: int) -> Iterator[Token]:
    """Returns the grammar's tokens for a spelling that is not one itself, such as ≤, ² or ½.

    Raises InputError, with the reason, for a spelling that has no meaning in a polynomial.
    """

    def tokens(*pairs: tuple[str, str]) -> Iterator[Token]:
        return (Token(terminal, value, offset) for terminal, value in pairs)

    if kind in _RELATIONS:
        return tokens(("REL", _RELATIONS[kind]))
    if kind == "STRICT":
        return tokens(("REL", _STRICT_RELATIONS[word]))
    if kind == "BIG":
        return tokens(("BIG", _BIG_SIGNS[word]))
    if kind == "RAISED":
        exponent = "NUMBER", unicodedata.normalize("NFKC", word.lstrip("⁻⁺"))
        if word[0] == "⁻":
            return tokens(("POW", "^"), ("MINUS", "-"), exponent)
        return tokens(("POW", "^"), exponent)
    if kind == "RAISED_N" and not re.match("[⁻⁺⁰¹²³⁴-⁹]", source.text[offset - 1 : offset]):
        return tokens(("POW", "^"), ("NAME", "n"))
    if kind == "LOWERED":
        return tokens(*_lowered(source, word, offset))
    if kind == "SHORT_FRACTION":
        plain = unicodedata.normalize("NFKC", word)
        # The numerator has one digit, and so has the denominator, except in ⅒.
        digits = re.sub("[^0-9]", "", plain)
        top, bottom = digits[0], digits[1:]
        if "⁄" in plain and source.text[offset - 1 : offset].isdigit():
            raise source.error("A mixed number is ambiguous. Write it as one fraction or as a sum.", offset)
        return tokens(("_OPEN", "("), ("NUMBER", top), ("SLASH", "/"), ("NUMBER", bottom), ("_CLOSE", ")"))
    if kind == "COMMENT":
        before = source.text[source.text.rfind("\n", 0, offset) + 1 : offset].strip()
        # After an expression, % and // are operators in some languages: only prose makes them a comment.
        if not before or before.endswith(";") or re.match(r"[%/]+\s*[^\W\d]{2}", word):
            return tokens()
        raise source.error(f"'{word[0]}' could start a comment or be an operator. Start comments with #.", offset)
    if kind == "COMMAND":
        if word[1:] in ("min", "max"):
            return tokens(("SENSE", word[1:]))
        if word[1:].partition("_")[0].lower().removeprefix("var") in GREEK.split():
            return tokens(("NAME", word[1:]))
        raise source.error(f"The LaTeX command {word} has no meaning in a polynomial.", offset)
    if kind in _REFUSED:
        raise source.error(_REFUSED[kind], offset)
    if word in _NOT_POLYNOMIAL:
        raise source.error(f"{_NOT_POLYNOMIAL[word]} ('{word}') is not polynomial.", offset)
    shown = f"'{word}'" if word.isprintable() else f"U+{ord(word):04X}"
    raise source.error(f"The character {shown} has no meaning in a polynomial.", offset)


def _lowered(source: Source, word: str, offset: int) -> list[tuple[str, str]]:
    """Returns the types and values of the tokens for a word with subscript letters: xᵢ is x_i, and xᵢ₊₁ is x_{i+1}."""
    stem = re.sub(f"[{_LOWERED_LETTERS}₀-₉₊₋₌]", "", word)
    stem, index = (unicodedata.normalize("NFKC", part) for part in (stem, word[len(stem) :]))
    if stem and len(index) == 1:
        return [("NAME", f"{stem}_{index}")]
    if re.search("[a-z][a-z0-9]", index):
        raise source.error(f"The subscript of {word} could be one index or two. Write it as in x[i,j].", offset)
    signs = {"+": "PLUS", "−": "MINUS", "=": "REL"}
    pairs = []
    if stem:
        pairs.append(("NAME", stem))
    pairs.append(("SUBSCRIPT", "_{"))
    for part in re.findall("[0-9]+|.", index):
        if part.isdigit():
            pairs.append(("NUMBER", part))
        else:
            pairs.append((signs.get(part, "NAME"), part))
    return [*pairs, ("_CLOSE", "}")]


def refuse_unranged_sum(source: Source) -> None:
    """Raises InputError if the text holds a cyclic or a symmetric sum.

    It is called when a text could not be read, since such a sum is then the likely cause.
    """
    if match := _UNRANGED_SUM.search(without_comments(source.text)):
        kind = "cyclic" if match[1].lower() == "cyc" else "symmetric"
        reason = f"A {kind} sum or product is not read. Write out its terms, as in a^2*b + b^2*c + c^2*a."
        raise source.error(reason, match.start()) from None


def check_brackets(source: Source, tokens: list[Token]) -> None:
    """Raises InputError unless the brackets match. After ∈, an interval may be half open, as in [0, 1)."""
    opened: list[int] = []
    most = limits().nesting
    for position, token in enumerate(tokens):
        if token.type in ("_OPEN", "SUBSCRIPT"):
            opened.append(position)
            if len(opened) > most:
                reason = f"Brackets nest deeper than the limit of {most}. Try expanding the inner ones."
                raise source.error(reason, token.offset, LimitError)
        elif token.type == "_CLOSE":
            if not opened:
                raise source.error(f"The bracket '{token.value}' closes nothing.", token.offset)
            start = opened.pop()
            wanted = _CLOSERS[tokens[start].value[-1]]
            is_half_open = start > 0 and tokens[start - 1].type == "_IN" and "}" not in (wanted, token.value[-1])
            if token.value[-1] != wanted and not is_half_open:
                raise source.error(f"The bracket '{token.value}' stands where '{wanted}' is needed.", token.offset)
    if opened:
        token = tokens[opened[-1]]
        raise source.error(f"The bracket '{token.value[-1]}' is never closed.", token.offset)
