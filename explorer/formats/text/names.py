"""Decides what each word means: one variable, a product of variables, an indexed variable, or a function."""

import re
from collections.abc import Iterator
from itertools import pairwise

from explorer.formats.text.lexer import GREEK, KEYWORDS, Source, Token

FUNCTIONS = frozenset(
    re.findall(
        r"\w+",
        """sin cos tan cot sec csc asin acos atan arcsin arccos arctan sinh cosh tanh exp log ln log2 log10 sqrt cbrt
        abs norm sign sgn floor ceil round mod erf""",
    )
)
IRRATIONAL = frozenset({"pi", "π", "inf", "infinity", "nan"})
_PIECE = re.compile(r"[^\W\d_]+(?:_[^\W\d_]+)*(?:_?[0-9]+(?:_[0-9]+)*)?")
_INDEX_PARTS = {"NUMBER", "PLUS", "MINUS", "STAR", "_COMMA"}


def canonical(name: str) -> str:
    """x_1 and x1 are one name."""
    return re.sub(r"(?<=[^\W\d_])_(?=[0-9])", "", name)


class Names:
    """Rewrites the tokens so that each NAME is one name, and each index is opened by _INDEX."""

    def __init__(self, source: Source, tokens: list[Token], declared: frozenset[str]) -> None:
        self._source = source
        self._tokens = tokens
        self._declared = {canonical(name) for name in declared}
        self._bound = set(self._bound_names())
        self._alone: set[str] = set()
        self.notices: dict[str, str] = {}

    def resolved(self) -> list[Token]:
        tokens = [piece for token in self._tokens for piece in self._pieces(token)]
        followed = list(pairwise([*tokens, Token("END", "", 0)]))
        self._alone = {a.value for a, b in followed if a.type == "NAME" and b.type not in ("SUBSCRIPT", "_INDEX")
                       and not _touching_bracket(a, b)}  # fmt: skip
        result: list[Token] = []
        for position, (token, after) in enumerate(followed):
            if token.type == "SUBSCRIPT":
                token.type = "_INDEX"
            if token.type != "NAME":
                result.append(token)
                continue
            self._refuse_function(token)
            if _touching_bracket(token, after) and self._opens_index(tokens, position):
                after.type = "_INDEX"
            result.extend(self._factors(token, indexed=after.type in ("_INDEX", "SUBSCRIPT")))
        return result

    def _bound_names(self) -> Iterator[str]:
        """Loop counters and defined names, found ahead because a sum's body comes before its `for`."""
        tokens, in_constraints = self._tokens, False
        for position, (token, after) in enumerate(pairwise(tokens)):
            in_constraints |= token.type == "SUBJECT"
            if token.type == "NAME" and (after.type == "_IN" or after.value == "="):
                before = tokens[position - 1].type if position else "NEWLINE"
                starts = before in ("NEWLINE", "SEPARATOR") and not in_constraints
                if starts or after.type == "_IN" or before in ("_FOR", "SUBSCRIPT"):
                    yield canonical(token.value)

    def _pieces(self, token: Token) -> Iterator[Token]:
        """x1x2 is x1·x2, and x_i is x[i] where i is a counter."""
        word = token.value
        if token.type != "NAME" or word.isalpha():
            yield token
        elif canonical(word) in self._declared | self._bound or word.lower() in FUNCTIONS:
            yield Token("NAME", canonical(word), token.offset)
        elif (pairs := re.findall(r"([^\W_]+?)_([^\W\d_])", word)) and self._are_indexed(word, pairs):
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
        return "".join(map("_".join, pairs)) == word and all(counter in self._bound for _, counter in pairs)

    def _refuse_function(self, token: Token) -> None:
        word = token.value
        if word in self._bound or word in self._declared:
            return
        if word.lower() in FUNCTIONS:
            raise self._source.error(f"The function {word} is not polynomial.", token.offset)
        if word.lower() in IRRATIONAL:
            reason = f"{word} is not a rational number. Write its digits, or declare it with 'variables {word}'."
            raise self._source.error(reason, token.offset)

    def _opens_index(self, tokens: list[Token], position: int) -> bool:
        """Tells x[i] and MATLAB's x(1) from the product x(1 - x), and both from a call g(x)."""
        name, bracket = tokens[position], tokens[position + 1]
        word = name.value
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
        """The letters of xy or xy2, if each is a name of its own elsewhere."""
        if word.lower().rstrip("0123456789") in GREEK.split():
            return None
        letters = re.findall(r"[^\W\d_][0-9]*", word)
        known = (letter in self._alone or letter in self._declared for letter in letters)
        return letters if len(letters) > 1 and "".join(letters) == word and all(known) else None

    def _factors(self, token: Token, indexed: bool) -> list[Token]:
        word = token.value
        if len(word) == 1 or word[1:].isdigit() or word in self._declared or word in self._bound or indexed:
            return [token]
        if letters := self._split(word):
            self.notices[word] = f"{word} is read as the product {'·'.join(letters)}."
            return [Token("NAME", letter, token.offset) for letter in letters]
        if len(word) <= 3 and word.isalpha() and any(letter in self._alone for letter in word):
            self.notices[word] = f"{word} is read as one variable. For a product, write {'*'.join(word)}."
        return [token]


def _touching_bracket(name: Token, after: Token) -> bool:
    # A canonical name is shorter than what was typed only if it ends in a digit, and those take no index.
    return after.type == "_OPEN" and after.value in "([" and after.offset == name.offset + len(name.value)
