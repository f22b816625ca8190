"""Decides what each word means: one variable, a product of variables, an indexed variable, or a function."""

import re
from collections.abc import Iterator
from itertools import pairwise
from string import ascii_lowercase

from explorer.formats.text.lexer import ENDS_OPERAND, GREEK, KEYWORDS, STARTS_OPERAND, Source, Token, end_of, outermost
from explorer.formats.text.notes import Notes, listed

FUNCTIONS = frozenset(
    re.findall(
        r"\w+",
        """sin cos tan cot sec csc asin acos atan arcsin arccos arctan sinh cosh tanh exp log ln log2 log10 sqrt cbrt
        abs norm sign sgn floor ceil round mod erf""",
    )
)
IRRATIONAL = frozenset({"pi", "π", "nan"})
CONDITION_WORDS = frozenset({"where", "with", "when", "whenever", "if", "given", "provided", "over", "under"})
_PROSE = frozenset(
    re.findall(
        r"\w+",
        """or not the of on is are all any each then else otherwise unless that to let find function minimum maximum
        integer integers real reals binary free positive nonnegative""",
    )
)
"""English words that are refused where they read as words, and not as variables."""
_STARTS_STATEMENT = STARTS_OPERAND | {"SENSE", "PROVE"}
_PIECE = re.compile(r"[^\W\d_]+(?:_[^\W\d_]+)*(?:_?[0-9]+(?:_[0-9]+)*)?")
_INDEX_PARTS = {"NUMBER", "PLUS", "MINUS", "STAR", "_COMMA"}


def canonical(name: str) -> str:
    """Returns the name without an underscore before its index, since x_1 and x1 are one name."""
    return re.sub(r"(?<=[^\W\d_])_(?=[0-9])", "", name)


class Names:
    """Rewrites the tokens so that each NAME is one name, and each index is opened by _INDEX."""

    def __init__(self, source: Source, tokens: list[Token], declared: frozenset[str], notes: Notes) -> None:
        self._source = source
        self._tokens = tokens
        self._declared = {canonical(name) for name in declared}
        self._bound = set(self._bound_names())
        self._lists = {canonical(tokens[i - 2].value) for i in range(len(tokens)) if _defines_list(tokens, i)}
        self._reserved = self._declared | self._bound
        """The names that the text itself introduces. They are never split, or taken for words."""
        self._alone: set[str] = set()
        """The names that stand somewhere with no index or bracket after them."""
        self._notes = notes
        self._unsplit: list[Token] = []
        """The words such as xy that look like products, and are read as one variable."""

    def resolved(self) -> list[Token]:
        """Returns the rewritten tokens. Raises InputError for a function, or for a word that is prose."""
        tokens: list[Token] = []
        for token in self._tokens:
            if token.type != "NAME" or token.value.isalpha() or token.value[1:].isdigit():
                tokens.append(token)
            else:
                tokens += self._pieces(token)
        followed = list(pairwise([*tokens, Token("END", "", 0)]))
        self._alone = {a.value for a, b in followed if a.type == "NAME" and b.type not in ("SUBSCRIPT", "_INDEX")
                       and not _touching_bracket(a, b)}  # fmt: skip
        self._alone.update(*(re.findall(r"[A-Za-z][0-9]*", token.value) for token in tokens if token.type == "TERMS"))
        result: list[Token] = []
        for position, (token, after) in enumerate(followed):
            if token.type == "SUBSCRIPT":
                token.type = "_INDEX"
            if token.type != "NAME":
                result.append(token)
                continue
            if len(token.value) == 1 and token.value != "π" and after.type not in ("_OPEN", "SUBSCRIPT"):
                result.append(token)
                continue
            if token.value.lower() in ("inf", "infinity") and token.value not in self._reserved:
                result.append(Token("INFINITY", token.value, token.offset))
                continue
            self._refuse_function(token)
            before = result[-1].type if result else ""
            if self._opens_conditions(before, token, after):
                result.append(Token("SUBJECT", token.value, token.offset))
                continue
            if _touching_bracket(token, after) and self._opens_index(tokens, position):
                after.type = "_INDEX"
            result.extend(self._factors(token, indexed=after.type in ("_INDEX", "SUBSCRIPT")))
        self._notice_unsplit()
        return result

    def _opens_conditions(self, before: str, token: Token, after: Token) -> bool:
        """Whether the token is a word such as `where` that starts the constraints. `before` is the type before it.

        An English word that stands beside an operand, with no operator between, is no variable. If it does not start
        the constraints, it is refused.
        """
        word = token.value.lower()
        if (word not in CONDITION_WORDS and word not in _PROSE) or token.value in self._reserved:
            return False
        is_apart = self._source.text[token.offset - 1 : token.offset].isspace() or before == "_CLOSE"
        is_prose = (before in ENDS_OPERAND and is_apart) or after.type in STARTS_OPERAND
        if not is_prose or (word == "all" and before == "_FOR") or self._split(token.value):
            return False
        if word in CONDITION_WORDS:
            return True
        reason = f"'{token.value}' reads as a word. Remove it, or for a variable write * on both sides of it."
        raise self._source.error(reason, token.offset)

    def _notice_unsplit(self) -> None:
        """Adds one notice for the words that look like products, with a rewrite that makes them products."""
        products = {token.value: "*".join(_letters(token.value)) for token in self._unsplit}
        if not products:
            return
        if len(products) == 1:
            reading, label = "is read as one variable. For a product", "Read as a product"
        else:
            reading, label = "are each read as one variable. For products", "Read as products"
        self._notes.add(
            f"{listed(list(products))} {reading}, write {listed(list(products.values()))}.",
            label,
            ((token.offset, self._end(token), products[token.value]) for token in self._unsplit),
        )

    def _end(self, token: Token) -> int:
        """Returns the offset just after a name in the source.

        A piece of x1yz2 ends before the word does, and xy_1 is longer than its name.
        """
        if self._source.text.startswith(token.value, token.offset):
            return token.offset + len(token.value)
        return end_of(self._source, token)

    def _bound_names(self) -> Iterator[str]:
        """Yields the loop counters and defined names.

        They are found ahead of the rest, since a sum's body comes before its `for`.
        """
        tokens = self._tokens
        end = _end_of_definitions(tokens)
        for position, (token, after) in enumerate(pairwise(tokens)):
            if token.type == "COUNTERS":
                yield from token.value.split(",")
            elif token.type == "NAME" and (after.type == "_IN" or after.value == "="):
                before = tokens[position - 1].type if position else "NEWLINE"
                starts = before in ("NEWLINE", "SEPARATOR") and position < end
                if starts or after.type == "_IN" or before in ("_FOR", "SUBSCRIPT", "SENSE"):
                    yield canonical(token.value)

    def _pieces(self, token: Token) -> Iterator[Token]:
        """Yields the tokens of a word with digits or underscores.

        x1x2 is x1·x2, and x_i is x[i] where i is a counter.
        """
        word = token.value
        if canonical(word) in self._reserved or word.lower() in FUNCTIONS:
            yield Token("NAME", canonical(word), token.offset)
        elif (pairs := re.findall(r"([^\W\d_][^\W_]*?)_([^\W\d_])", word)) and self._are_indexed(word, pairs):
            for stem, counter in pairs:
                parts = ("NAME", stem), ("_INDEX", "["), ("NAME", counter), ("_CLOSE", "]")
                yield from (Token(kind, value, token.offset) for kind, value in parts)
        elif "".join(pieces := _PIECE.findall(word)) == word and not any(p.lower() in KEYWORDS for p in pieces):
            offset = token.offset
            for piece in pieces:
                yield Token("NAME", canonical(piece), offset)
                offset += len(piece)
        else:
            yield Token("NAME", canonical(word), token.offset)

    def _are_indexed(self, word: str, pairs: list[tuple[str, str]]) -> bool:
        """Whether the word is made up of these pairs of a stem and an index, as x_iy_j is, and each index is bound."""
        return "".join(map("_".join, pairs)) == word and all(counter in self._bound for _, counter in pairs)

    def _refuse_function(self, token: Token) -> None:
        """Refuses a function such as sin or a constant such as pi, unless the text introduces that name."""
        word = token.value
        if word in self._bound or word in self._declared:
            return
        if word.lower() in FUNCTIONS:
            raise self._source.error(f"The function {word} is not polynomial.", token.offset)
        if re.fullmatch("(?:sum|prod)_(?:cyc|sym)", word):
            raise self._source.error(f"{word} has no range.", token.offset)
        if word.lower() in IRRATIONAL:
            reason = f"{word} is not a rational number. Write its digits, or declare it with 'variables {word}'."
            raise self._source.error(reason, token.offset)

    def _opens_index(self, tokens: list[Token], position: int) -> bool:
        """Whether the bracket after the name at this position opens an index, as in x[i] and MATLAB's x(1).

        In x(1 - x) it opens a factor. A call such as g(x) is refused, and so is what could be either.
        """
        name, bracket = tokens[position], tokens[position + 1]
        word = name.value
        if word in self._lists:
            return True
        end = position + 2
        while tokens[end].type in _INDEX_PARTS or tokens[end].value in self._bound:
            end += 1
        if word in self._bound or (word[-1].isdigit() and bracket.value == "("):
            return False
        if bracket.value == "[":
            return True
        if tokens[end].type == "_CLOSE" and end > position + 2:
            if word in self._alone:
                reason = f"{word}(…) could be an index or a product. Write {word}[…] or {word}*(…)."
                raise self._source.error(reason, name.offset)
            return True
        if word in self._alone or word in self._declared or self._split(word):
            return False
        reason = f"{word}(…) reads as a function, which is not polynomial. For a product, write {word}*(…)."
        raise self._source.error(reason, name.offset)

    def _split(self, word: str) -> list[str] | None:
        """Returns the letters of xy or xy2 if each is a name of its own elsewhere, and otherwise None."""
        if word.lower().rstrip("0123456789") in GREEK.split():
            return None
        letters = _letters(word)
        known = (letter in self._alone or letter in self._declared for letter in letters)
        if len(letters) > 1 and "".join(letters) == word and all(known):
            return letters
        return None

    def _factors(self, token: Token, indexed: bool) -> list[Token]:
        """Returns the word as one name, or as its letters with a notice if it is their product."""
        word = token.value
        if len(word) == 1 or word[1:].isdigit() or word in self._declared or word in self._bound or indexed:
            return [token]
        if letters := self._split(word):
            notice = f"{word} is read as the product {'·'.join(letters)}."
            self._notes.add(notice, "Read as one variable", [(0, 0, f"variables {word}\n")])
            return [Token("NAME", letter, token.offset) for letter in letters]
        if _is_like_product(word):
            self._unsplit.append(token)
        return [token]


def _defines_list(tokens: list[Token], position: int) -> bool:
    """Whether the list of a definition `name = [a, b]` starts at this position."""
    return tokens[position].type == "LIST" and tokens[position - 1].type == "REL"


def _end_of_definitions(tokens: list[Token]) -> int:
    """Returns the position from which `name = …` is a constraint: where the objective or the conditions begin."""
    last = "SEPARATOR"
    """The type of the last token that was no line end."""
    is_new_line = False
    for position, token in outermost(tokens[:-1]):
        after = tokens[position + 1]
        if token.type == "NEWLINE" or (token.type in ("SENSE", "_COLON") and after.type in ("NEWLINE", "_COLON")):
            is_new_line = True
            continue
        starts = last == "SEPARATOR" or (is_new_line and last in ENDS_OPERAND and token.type in _STARTS_STATEMENT)
        is_condition = token.value.lower() in CONDITION_WORDS and last in ENDS_OPERAND and after.type in STARTS_OPERAND
        if token.type == "SUBJECT" or is_condition or (starts and token.type != "SEPARATOR" and after.value != "="):
            return position
        last, is_new_line = token.type, False
        if token.type in ("_OPEN", "SUBSCRIPT", "_INDEX"):
            # The next token here is the one after the closing bracket.
            last = "_CLOSE"
    return len(tokens)


def _letters(word: str) -> list[str]:
    """Returns the word's letters, each with the digits after it."""
    return re.findall(r"[^\W\d_][0-9]*", word)


def _is_like_product(word: str) -> bool:
    """Whether the word has up to three letters, or more that are neighbours in the alphabet, as in abcd and xyzw."""
    stem = word.rstrip("0123456789")
    if not stem.isalpha() or stem.lower() in GREEK.split() or stem == "all":
        return False
    return len(stem) <= 3 or "".join(sorted(stem)) in ascii_lowercase


def _touching_bracket(name: Token, after: Token) -> bool:
    """Whether a round or square bracket opens directly after the name, with no space between."""
    # A canonical name is shorter than what was typed only if it ends in a digit, and those take no index.
    return after.type == "_OPEN" and after.value in "([" and after.offset == name.offset + len(name.value)
