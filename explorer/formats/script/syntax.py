"""One precedence-climbing parser for the three languages. It reads a statement at a time, only as far as is needed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.formats.script.lexer import Language, Word
from explorer.formats.text.lexer import Source


@dataclass(slots=True)
class Tree:
    kind: str
    word: Word
    parts: list[Tree] = field(default_factory=list)
    signs: list[Word] = field(default_factory=list)
    """In a chain, the operator before each part but the first."""

    @property
    def name(self) -> str:
        return self.word.text if self.kind == "name" else ""

    def walk(self) -> Iterator[Tree]:
        pending = [self]
        while pending:
            yield (tree := pending.pop())
            pending += reversed(tree.parts)


_ASSIGN, _LAMBDA, _CHOICE, _OR, _AND, _COMPARE, _RANGE, _SUM, _PRODUCT, _RATIO, _UNARY, _POWER = range(1, 13)
_LEVELS = {
    **dict.fromkeys(["=", ":=", "+=", "-=", "*=", "/=", "^="], _ASSIGN),
    **{"->": _LAMBDA, "=>": _LAMBDA, "?": _CHOICE, "||": _OR, "&&": _AND, ":": _RANGE, "+": _SUM, "-": _SUM},
    **dict.fromkeys(["<", "<=", ">", ">=", "==", "!=", "in"], _COMPARE),
    **dict.fromkeys(["*", "/", ".*", "./", "%", "÷", "⋅"], _PRODUCT),
    **{"//": _RATIO, "^": _POWER, ".^": _POWER},
}
_WOLFRAM_LEVELS = _LEVELS | {"//": _LAMBDA, ".": _RATIO, "@": _POWER, "@@": _POWER, "/@": _POWER}
_CHAINS = {_OR: "logic", _AND: "logic", _COMPARE: "compare", _RANGE: "range", _SUM: "sum"}
_ENDS = {"\n", ";", "EOF", "end", "else", "elseif"}
_BLOCKS = {"for", "if", "begin", "function", "while", "let", "do", "try", "struct", "switch"}
_DEPTHS = {"(": 1, "[": 1, "{": 1, "[[": 2, ")": -1, "]": -1, "}": -1}
_JULIA_HEADERS = {"using", "import", "export"}


class Parser:
    def __init__(self, source: Source, words: list[Word], language: Language) -> None:
        self._source = source
        self._words = words
        self._language = language
        self._levels = _WOLFRAM_LEVELS if language == "Wolfram" else _LEVELS
        self.position = 0
        self._depth = 0
        self._context = "statement"
        """`statement`, `brackets` (line ends mean nothing), or `row` (a space can separate entries)."""

    def statements(self, *ends: str) -> Iterator[Tree]:
        while True:
            while self._next.kind in ("\n", ";", ","):
                self.position += 1
            if self._next.kind in (*ends, "EOF"):
                return
            yield self._statement()

    @property
    def _next(self) -> Word:
        if self._context == "brackets":
            self._skip_lines()
        return self._words[self.position]

    def _skip_lines(self) -> None:
        while self._words[self.position].kind == "\n":
            self.position += 1

    def _take(self, *kinds: str) -> Word | None:
        word = self._next
        self.position += word.kind in kinds
        return word if word.kind in kinds else None

    def _expect(self, *kinds: str) -> Word:
        if word := self._take(*kinds):
            return word
        raise self._unexpected()

    def _unexpected(self) -> InputError:
        word = self._next
        if word.kind in ("EOF", "\n"):
            return self._source.error(f"This {self._language} statement is not complete.", word.offset)
        shown = word.text[:40] if word.text.isprintable() else f"U+{ord(word.text[0]):04X}"
        return self._source.error(f"'{shown}' is not understood here, in a {self._language} script.", word.offset)

    @contextmanager
    def _within(self, context: str) -> Iterator[None]:
        outer, self._context = self._context, context
        self._depth += 1
        if self._depth > limits().nesting:
            raise self._source.error("This nests deeper than the limit.", self._next.offset, LimitError)
        yield
        self._context = outer
        self._depth -= 1

    def _statement(self) -> Tree:
        word, after = self._words[self.position : self.position + 2]
        if self._language == "Julia" and word.text in ("global", "local", "const"):
            self.position += 1
            return self._statement()
        if word.kind == "function":
            return self._function()
        if word.kind in ("for", "if"):
            return self._for() if word.kind == "for" else self._if()
        is_command = self._language == "MATLAB" and after.is_spaced and after.kind in ("NAME", "NUMBER", "STRING")
        if word.kind == "NAME" and (is_command or word.text in _JULIA_HEADERS or word.text == "format"):
            return self._command()
        tree = self._listed()
        if self._language == "Julia" and tree.kind == "list" and tree.word.kind == ",":
            tree = self._destructured(tree)
        if self._next.kind not in (*_ENDS, ","):
            raise self._unexpected()
        return tree

    def _listed(self) -> Tree:
        first = self._expression()
        if self._language != "Julia" or (comma := self._next).kind != ",":
            return first
        parts = [first]
        while self._take(","):
            self._skip_lines()
            parts.append(self._expression())
        return Tree("list", comma, parts)

    def _destructured(self, tree: Tree) -> Tree:
        """In a, b = c, d the = binds looser than the commas."""
        at = next((i for i, part in enumerate(tree.parts) if part.kind == "assign"), None)
        if at is None:
            return tree
        left, right = [*tree.parts[:at], tree.parts[at].parts[0]], [tree.parts[at].parts[1], *tree.parts[at + 1 :]]
        sides = [side[0] if len(side) == 1 else Tree("list", side[0].word, side) for side in (left, right)]
        return Tree("assign", tree.parts[at].word, sides)

    def _command(self) -> Tree:
        """`sdpvar x y` calls sdpvar with two strings."""
        name = self._expect("NAME")
        parts = [Tree("name", name)]
        while self._next.kind not in ("\n", ";", "EOF") and (self._next.kind != "," or self._language == "Julia"):
            word = self._next
            if len(parts) > 1 and not word.is_spaced:
                word = Word("NAME", parts[-1].word.text[:100] + word.text, parts.pop().word.offset, is_spaced=True)
            parts.append(Tree("string", word))
            self.position += 1
        return Tree("call", name, parts)

    def _function(self) -> Tree:
        """The body is passed over. A MATLAB file that is one function is read as its statements."""
        is_wrapper = self._language == "MATLAB" and all(word.kind == "\n" for word in self._words[: self.position])
        start, depth, blocks = self.position, 0, 0
        while (kind := self._next.kind) != "EOF" and (kind != "\n" or not is_wrapper):
            self.position += 1
            depth += _DEPTHS.get(kind, 0)
            blocks += 0 if depth else (kind in _BLOCKS) - (kind == "end")
            if not blocks:
                break
        header = self._words[start + 1 : start + 40]
        name = next((a for a, b in pairwise(header) if b.kind in ("(", "\n")), header[0])
        return Tree("block", name) if is_wrapper else Tree("opaque", name)

    def _block(self, word: Word) -> Tree:
        with self._within("statement"):
            return Tree("block", word, list(self.statements("end", "else", "elseif")))

    def _for(self) -> Tree:
        word = self._expect("for")
        has_brackets = self._language == "MATLAB" and self._take("(")
        loops = [self._loop()]
        while self._language == "Julia" and self._take(","):
            loops.append(self._loop())
        if has_brackets:
            self._expect(")")
        body = self._block(word)
        self._expect("end")
        return Tree("for", word, [body, *loops])

    def _loop(self) -> Tree:
        counter = self._expression(_RANGE)
        return Tree("loop", self._expect("=", "in"), [counter, self._expression(_OR)])

    def _if(self) -> Tree:
        word = self._expect("if", "elseif")
        parts = [self._expression(_CHOICE), self._block(word)]
        if self._next.kind == "elseif":
            return Tree("if", word, [*parts, self._if()])
        parts.append(self._block(word) if self._take("else") else Tree("block", word))
        self._expect("end")
        return Tree("if", word, parts)

    def _expression(self, lowest: int = _ASSIGN) -> Tree:
        tree = self._unary()
        while (level := self._level()) >= lowest:
            sign = self._operator()
            if level == _CHOICE:
                with self._within("choice"):
                    chosen = self._expression(_CHOICE)
                self._expect(":")
                tree = Tree("if", sign, [tree, chosen, self._expression(_CHOICE)])
            elif level == _ASSIGN:
                tree = Tree("assign", sign, [tree, self._expression(level)])
            elif self._language == "Wolfram" and sign.kind in ("//", "@", "@@", "/@"):
                tree = self._application(tree, sign, level)
            elif level == _LAMBDA:
                kind = "lambda" if self._language == "Julia" and sign.kind == "->" else "pair"
                tree = Tree(kind, sign, [tree, self._expression(level)])
            else:
                # A power chains to the left in MATLAB, and to the right elsewhere.
                tighter = level + (level != _POWER or self._language == "MATLAB")
                tree = Tree(_CHAINS.get(level, "product"), tree.word, [tree, self._operand(tighter)], [sign])
                while self._level() == level:
                    tree.signs.append(self._operator())
                    tree.parts.append(self._operand(tighter))
        return tree

    def _operand(self, lowest: int) -> Tree:
        if self._language == "MATLAB" and lowest > _POWER:
            sign = self._take("-", "+")
            operand = self._postfix(in_exponent=True)
            return Tree("unary", sign, [operand]) if sign else operand
        return self._expression(lowest)

    def _application(self, left: Tree, sign: Word, level: int) -> Tree:
        right = self._expression(level + (sign.kind == "//"))
        head, argument = (right, left) if sign.kind == "//" else (left, right)
        if sign.kind == "/@":
            return Tree("call", sign, [Tree("name", Word("NAME", "Map", sign.offset, is_spaced=False)), head, argument])
        return Tree("call", head.word, [head, Tree("splat", sign, [argument]) if sign.kind == "@@" else argument])

    def _level(self) -> int:
        """How tightly the next operator binds, or 0 if the expression ends here."""
        word = self._next
        if self._language == "Wolfram" and word.kind in ("NAME", "NUMBER", "(", "{"):
            return _PRODUCT
        if self._context == "row" and word.kind in ("+", "-", ":") and word.is_spaced:
            is_new_entry = not self._words[self.position + 1].is_spaced and word.text[0] != "."
            if is_new_entry and (word.kind != ":" or self._language == "Julia"):
                return 0
        if self._context == "choice" and word.kind == ":":
            return 0
        if word.kind == "'":
            return _POWER
        return self._levels.get(word.kind, 0)

    def _operator(self) -> Word:
        word = self._next
        if word.kind == "'":
            raise self._source.error("A transpose after an exponent needs brackets: (x.^2)'.", word.offset)
        if word.kind not in self._levels:
            return Word("*", "*", word.offset, is_spaced=True)
        self.position += 1
        self._skip_lines()
        return word

    def _unary(self) -> Tree:
        if sign := self._take("-", "+", "!"):
            return Tree("unary", sign, [self._expression(_UNARY)])
        tree = self._postfix()
        word = self._words[self.position]
        if self._language == "Julia" and not word.is_spaced and word.kind in ("NAME", "(") and word.text[0] != "@":
            # Julia's 2x binds tighter than a division or an exponent before it, so 1/2x is 1/(2x).
            return Tree("product", tree.word, [tree, self._expression(_POWER)], [Word("*", "*", word.offset, False)])
        return tree

    def _postfix(self, in_exponent: bool = False) -> Tree:
        tree = self._primary()
        is_wolfram = self._language == "Wolfram"
        while tree.kind != "macro" or not self._words[self.position].is_spaced:
            word, after = self._words[self.position : self.position + 2]
            if word.is_spaced and self._context == "row":
                break
            if word.kind == "[[":
                self.position += 1
                tree = Tree("index", tree.word, [tree, *self._arguments("]")])
                self._expect("]")
            elif word.kind == ("[" if is_wolfram else "(") and tree.kind != "number":
                self.position += 1
                tree = Tree("call", tree.word, [tree, *self._arguments("]" if is_wolfram else ")")])
            elif is_wolfram:
                break
            elif word.kind in ("[", "{") and not word.is_spaced:
                self.position += 1
                kind = "type" if (word.kind, self._language) == ("{", "Julia") else "index"
                tree = Tree(kind, tree.word, [tree, *self._arguments("]" if word.kind == "[" else "}")])
            elif (word.kind == "'" and not in_exponent) or word.kind == "...":
                self.position += 1
                tree = Tree("transpose" if word.kind == "'" else "splat", tree.word, [tree])
            elif word.kind == "." and after.kind in ("(", "NAME"):
                self.position += 2
                is_field = after.kind == "NAME"
                tree = (
                    Tree("field", after, [tree]) if is_field else Tree("each", tree.word, [tree, *self._arguments(")")])
                )
            elif self._take("::"):
                self._postfix()
            else:
                break
        return tree

    def _arguments(self, closer: str) -> list[Tree]:
        parts: list[Tree] = []
        with self._within("brackets"):
            while not self._take(closer):
                if self._language == "Julia" and self._take(";"):
                    continue
                parts.append(self._generated(self._expression()))
                if self._language == "Wolfram" and self._next.kind == ";":
                    parts[-1] = Tree("block", parts[-1].word, [parts[-1]])
                    while self._take(";") and self._next.kind not in (",", closer):
                        parts[-1].parts.append(self._expression())
                if self._next.kind not in (closer, ";"):
                    self._expect(",")
        return parts

    def _generated(self, body: Tree) -> Tree:
        """body for i in a, j in b if condition"""
        parts = [body]
        while word := self._take("for"):
            loops = [self._loop()]
            while self._next.kind == "," and self._words[self.position + 2].kind in ("=", "in"):
                self.position += 1
                loops.append(self._loop())
            parts.append(Tree("grid", word, loops))
        if len(parts) > 1 and (word := self._take("if")):
            parts.append(Tree("filter", word, [self._expression(_OR)]))
        return Tree("generator", body.word, parts) if len(parts) > 1 else body

    def _primary(self) -> Tree:
        word = self._next
        self.position += 1
        if word.kind == "NAME" and word.text[0] == "@":
            return self._macro(word)
        if word.kind == "NAME" and self._language == "Julia" and self._words[self.position].kind == "STRING":
            is_literal = not self._words[self.position].is_spaced
            self.position += is_literal
            return Tree("call", word, [Tree("name", word)]) if is_literal else Tree("name", word)
        if word.kind in ("NUMBER", "NAME", "STRING"):
            return Tree(word.kind.lower(), word)
        if word.kind == "(":
            parts = self._arguments(")")
            is_plain = len(parts) == 1 and self._words[self.position - 2].kind != ","
            return Tree("group" if is_plain else "list", word, parts)
        if word.kind == "{" and self._language == "Wolfram":
            return Tree("list", word, self._arguments("}"))
        if word.kind in ("[", "{") and self._language != "Wolfram":
            return self._matrix(word)
        if word.kind == "begin":
            block = self._block(word)
            self._expect("end")
            return block
        if word.kind == "@" and self._take("("):
            return Tree("lambda", word, [Tree("list", word, self._arguments(")")), self._expression(_OR)])
        if word.kind == ":" and self._next.kind == "NAME":
            return Tree("string", self._expect("NAME"))
        if word.kind == ":" or (word.kind == "end" and self._context != "statement"):
            return Tree("all" if word.kind == ":" else "name", word)
        self.position -= 1
        raise self._unexpected()

    def _matrix(self, opener: Word) -> Tree:
        closer, is_julia = "]" if opener.kind == "[" else "}", self._language == "Julia"
        if is_julia and self._is_list():
            parts = self._arguments(closer)
            return parts[0] if [part.kind for part in parts] == ["generator"] else Tree("list", opener, parts)
        rows = [Tree("row", opener)]
        with self._within("row"):
            while not self._take(closer):
                word, before = self._next, self._words[self.position - 1]
                if self._take(";", "\n"):
                    rows.append(Tree("row", opener))
                elif word.kind == "!" and self._words[self.position + 1].kind in (",", closer):
                    rows[-1].parts.append(Tree("name", self._expect("!")))
                elif not self._take(","):
                    if rows[-1].parts and not word.is_spaced and before.kind != ",":
                        raise self._unexpected()
                    rows[-1].parts.append(self._expression())
                    if not is_julia and word.kind in ("+", "-") and before.kind != ",":
                        _rejoin(rows[-1].parts)
        rows = [row for row in rows if row.parts]
        entries = [part for row in rows for part in row.parts]
        if closer == "}" and len(entries) > len(rows) > 1:
            raise self._source.error("A cell array with rows and columns is not understood.", opener.offset)
        is_single = is_julia and len(entries) == 1 and self._words[self.position - 2].kind != ";"
        return Tree("list", opener, entries) if closer == "}" or is_single else Tree("matrix", opener, rows)

    def _is_list(self) -> bool:
        """Whether these square brackets hold a comma or a `for`. Otherwise Julia joins what they hold."""
        depth = 0
        for position in range(self.position, len(self._words)):
            kind = self._words[position].kind
            depth += _DEPTHS.get(kind, 0)
            if depth < 0 or (depth == 0 and kind in (",", "for", ";")):
                return kind in (",", "for")
        return False

    def _macro(self, name: Word) -> Tree:
        if self._words[self.position].kind == "(" and not self._words[self.position].is_spaced:
            self.position += 1
            return Tree("macro", name, self._arguments(")"))
        if name.text in TRANSPARENT_MACROS:
            return Tree("macro", name, [self._statement() if self._context == "statement" else self._expression()])
        parts = []
        with self._within("brackets" if self._context == "brackets" else "statement" if name.text == "@set" else "row"):
            while self._next.kind not in (*_ENDS, ",", ")", "]"):
                parts.append(self._expression())
        return Tree("macro", name, parts)


def _rejoin(entries: list[Tree]) -> None:
    """In [a*b +c >= 0] the space cannot separate entries: a polynomial is no constraint."""
    last = entries[-1]
    while last.kind == "compare" and len(entries) > 1 and entries[-2].kind in ("sum", "product", "unary"):
        first = entries.pop(-2)
        last.parts[0] = Tree(
            "sum", first.word, [first, last.parts[0]], [Word("+", "+", last.word.offset, is_spaced=True)]
        )
        if first.word.kind not in ("+", "-"):
            break


TRANSPARENT_MACROS = frozenset({"@time", "@elapsed", "@timed", "@btime", "@inbounds", "@views", "@suppress"})
