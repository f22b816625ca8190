"""Parses a script one statement at a time, so that nothing after its solving call has to be understood.

The grammars (julia.lark, matlab.lark, wolfram.lark) say what is read. What spaces and line ends mean depends on the
brackets around them, and is settled here. The kind of a token is its type for a name, a number or a string, and
otherwise its own text.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedToken

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.formats.text.lexer import Source

_SYNONYMS = {"≤": "<=", "≥": ">=", "≠": "!=", "~=": "!=", "∈": "in", ".≤": ".<=", ".≥": ".>="}
_SYNONYMS |= {r"\[LessEqual]": "<=", r"\[GreaterEqual]": ">=", r"\[Equal]": "=="}
_WORDS = {"NAME", "NUMBER", "STRING", "MACRO", "IMPORT", "PATTERN"}
_BRACKETS, _CLOSERS = {"(", "[", "{"}, {")", "]", "}", "end"}
_BLOCKS = {"for", "if", "begin", "function", "while", "let", "do", "try", "switch", "parfor"}
_ENDS_OPERAND = _WORDS | _CLOSERS | {"'", ".'", "...", "MACRO_END", "return", "break", "continue"}
_STARTS_OPERAND = _WORDS | _BLOCKS | {"global", "local", "return", "break", "continue"}
_STARTS_ENTRY = _STARTS_OPERAND | _BRACKETS | {"~", "!", "@"}
_ENDS_MACRO = _CLOSERS | {"\n", ";", "else", "elseif"}
_SPACE = re.compile(r"\s|\.\.\.")


class GrammarError(InputError):
    """The text is outside the grammar."""


class Node:
    """A node of the syntax tree.

    `kind` is its rule in the grammar, and `name` is its text if it is a bare name. `children` has its tokens and nodes
    in order, and `parts` only the nodes.
    """

    __slots__ = ("children", "kind", "name", "parts", "signs")

    def __init__(self, kind: str, children: list[Any]) -> None:
        self.kind, self.children = str(kind), children
        self.name = ""
        if self.kind == "name":
            self.name = str(children[0])
        self.parts: list[Node] = []
        self.signs: list[str] = []
        """For each part, the token before it, or "" if there is none."""
        if self.kind[0] == "_":
            # Lark's helper rules hand their children on.
            return
        sign = ""
        for child in children:
            if type(child) is Node:
                self.parts.append(child)
                self.signs.append(_SYNONYMS.get(sign, sign))
                sign = ""
            else:
                sign = str(child)

    def edge(self, side: int = 0) -> Any:
        """Returns the node's first token, or for side −1 its last. A token compares equal to its text."""
        child = self.children[side]
        if isinstance(child, Node):
            return child.edge(side)
        return child

    def walk(self) -> list["Node"]:
        """Returns this node and all nodes below it."""
        return [self, *(node for part in self.parts for node in part.walk())]


@cache
def grammar(language: str) -> Lark:
    options = {"keep_all_tokens": True, "maybe_placeholders": False, "tree_class": Node, "lexer": "basic"}
    return Lark.open(f"{language.lower()}.lark", __file__, start=["start", "outside"], parser="lalr", **options)


def parse(source: Source, language: str, statement: list[Any]) -> Any:
    """Returns the syntax tree of one statement, given as its tokens. Raises GrammarError if it has none."""
    parser = grammar(language).parse_interactive(start="start")
    try:
        for token in statement:
            parser.feed_token(token)
        return parser.feed_eof(statement[-1])
    except UnexpectedToken as error:
        wrong = next((token for token in statement if token and token.start_pos >= error.token.start_pos), "\n")
        shown = wrong[:40] if wrong.isprintable() else f"U+{ord(wrong[0]):04X}"
        reason = f"'{shown}' is not understood here, in a {language} script."
        if error.token.type == "$END" or wrong == "\n":
            reason = f"This {language} statement is not complete."
        raise source.error(reason, error.token.start_pos, GrammarError) from None


class Layout:
    """Splits a script's tokens into statements, and adds tokens for what only the spacing says.

    GAP is a space that separates, as in [a b]. TIMES is a product that has no sign, as in 2x. SEMICOLON is a line end
    within a matrix, and MACRO_END closes the arguments of a macro that has no brackets.
    """

    def __init__(self, source: Source, language: str) -> None:
        self._source, self._language, self._is_julia = source, language, language == "Julia"
        self._statement: list[Any] = []
        self._open = ["block"]
        """The contexts that are open, the innermost last. Each is a bracket, `block` for statements, `macro` for
        arguments without brackets, `clause` after a generator's `for`, `list` after a comma in Julia's [ ], or `?`."""
        self._last = "START"
        """The kind of the last token."""
        self._is_command = False
        """Whether the tokens are the free text of a MATLAB command."""
        self._deepest = limits().nesting

    def statements(self) -> Iterator[list[Any]]:
        """Yields the tokens of each top-level statement. A loop or a function is one statement."""
        ends = {"\n", ";"}
        if self._language == "MATLAB":
            ends.add(",")
        lexer: Any = grammar(self._language).parse_interactive(self._source.text.replace("−", "-") + "\n", "start")
        for token in lexer.lexer_thread.lex(None):
            if self._language == "MATLAB":
                self._mark_command(token)
            kind = token.type if token.type in _WORDS else str(token)
            if kind == "\n" and self._continues_line():
                continue
            if self._language != "Wolfram":
                kind = self._in_context(token, kind)
                self._mark_space(token, kind)
            if len(self._open) > 1 or kind not in ends:
                self._add(token, kind)
            elif self._statement:
                yield self._statement
                self._statement, self._last = [], ""
        if self._statement:
            yield self._statement

    def _continues_line(self) -> bool:
        """Whether a line end here means nothing, since the statement goes on."""
        context = self._open[-1]
        if self._language == "MATLAB":
            return context == "("
        line_end_matters = context in ("block", "macro") or (self._is_julia and context == "[")
        return self._last not in _ENDS_OPERAND or not line_end_matters

    def _is_in_index(self) -> bool:
        """Whether `end` here is the last position of an array, and does not close a block."""
        if not self._is_julia:
            return self._open[-1] != "block"
        return next(context for context in reversed(self._open) if context in ("block", "[", "list")) != "block"

    def _is_argument(self) -> bool:
        """Whether the tokens stand within brackets, and not directly in a block. Open macros do not count."""
        return next(context for context in reversed(self._open) if context != "macro") != "block"

    def _insert(self, kind: str, text: str = "") -> None:
        """Adds a token that has no characters in the text."""
        end, self._last = self._statement[-1].end_pos, kind
        self._statement.append(Token(kind, text, start_pos=end, end_pos=end))

    def _mark_command(self, token: Any) -> None:
        """Makes the token a NAME if it is in a MATLAB command, such as `addpath ../tools`, where all is text.

        Brackets and stray quotes keep their type, since they could hide where the command ends.
        """
        if token.value in ("\n", ";", ","):
            self._is_command = False
        elif self._last == "NAME" and self._open[-1] == "block" and (token.type in _WORDS or token.value == "global"):
            self._is_command |= len(self._statement) == 1 or self._statement[-2] in ("\n", ";", ",", "else")
        if self._is_command and token.type not in _WORDS and set(token).isdisjoint("()[]{}'\""):
            token.type = "NAME"

    def _in_context(self, token: Token, kind: str) -> str:
        """Closes the macros and matrix rows that end before this token, and returns its kind in this context.

        The `for` or `if` of a generator gets the kind `clause`.
        """
        if kind in ("end", "begin") and self._is_in_index():
            token.type = kind = "NAME"
        is_clause = self._is_julia and kind in ("for", "if") and self._last in _ENDS_OPERAND and self._is_argument()
        while self._open[-1] == "macro" and (kind in _ENDS_MACRO or is_clause or (kind == "," and self._is_argument())):
            self._open.pop()
            self._insert("MACRO_END")
        if self._last == "\n" and self._open[-1] in _BRACKETS and not (self._is_julia and kind in ("]", ",", "for")):
            self._insert("SEMICOLON", ";")
        if is_clause or (self._last == "\n" and self._open[-1] == "[" and kind == "for"):
            self._open[-1] = kind = "clause"
        elif kind == "," and self._is_julia and self._open[-1] == "[":
            self._open[-1] = "list"
        return kind

    def _mark_space(self, token: Any, kind: str) -> None:
        """Adds a GAP or a TIMES before the token where the spacing means one, and marks the colon of `a ? b : c`."""
        is_spaced = bool(self._statement) and self._statement[-1].end_pos != token.start_pos
        is_factor = kind == "NAME" or (self._last, kind) == ("NUMBER", "(")
        if self._last == "MACRO" and is_spaced:
            self._open.append("macro")
            self._insert("GAP")
        elif is_spaced and kind == ":" and self._open[-1] == "?":
            token.type = "OTHERWISE"
            self._open.pop()
        elif is_spaced and self._last in _ENDS_OPERAND and self._starts_another(token, kind):
            self._insert("GAP")
        elif self._is_julia and self._last in ("NUMBER", ")", "]", "'") and is_factor:
            self._insert("TIMES", "*")

    def _starts_another(self, token: Any, kind: str) -> bool:
        """Whether the token, after an operand and a space, starts another operand: [a -b] has two, and [a - b] one."""
        spaces_separate_in = ("[", "macro") if self._is_julia else ("[", "{")
        if self._open[-1] not in spaces_separate_in:
            return kind in _STARTS_OPERAND or (self._is_julia and kind in _BRACKETS)
        if kind in ("+", "-", ".+", ".-") or (self._is_julia and kind == ":"):
            return not _SPACE.match(self._source.text, token.end_pos)
        return kind in _STARTS_ENTRY

    def _add(self, token: Any, kind: str) -> None:
        """Adds the token to the statement, and opens or closes the context that it marks."""
        # A MATLAB file that is one function is read as its statements.
        is_header = (self._language, self._last, kind) == ("MATLAB", "START", "function")
        self._last = kind
        if kind != "\n" or self._open[-1] not in _BRACKETS:
            self._statement.append(token)
        if kind in _BLOCKS and not is_header:
            self._open.append("block")
        elif kind in _BRACKETS or kind == "?":
            self._open.append(kind)
        elif kind in _CLOSERS and len(self._open) > 1:
            self._open.pop()
        if len(self._open) > self._deepest:
            raise self._source.error("This nests deeper than the limit.", token.start_pos, LimitError)
