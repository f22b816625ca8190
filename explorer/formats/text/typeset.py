"""A problem as it was typed, in LaTeX. It is built from the syntax tree, so none of the raw text reaches it.

The tree is made of tokens and of phrases, which are the rules of text/grammar.lark. A width is roughly a number of
characters as they are displayed. What does not fit its width is replaced by dots.
"""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from explorer.algebra.origin import Typeset
from explorer.algebra.printing import constraints_label, counted, monomial_latex, polynomial_latex
from explorer.algebra.problem import Problem
from explorer.formats.text.evaluation import Phrase, Syntax
from explorer.formats.text.lexer import GREEK, Token

LINE_WIDTH = 100
"""The width of the one line that stands for the whole problem."""
_DOTTED_WIDTH = 84
"""The width of that line if its numbers are cut short, since their dots are wider than they count."""
_FORMULA_WIDTH = 4_000
"""The width of the objective in the full display. Each constraint and definition gets a quarter of it."""
_MOST_FORMULAS = 60
_RANGE_END_WIDTH = 30
_LIST_WIDTH = 40
_DEEPEST = 40
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "=", "<": "<", ">": ">"}
_SYMBOLS = {"DOTS": r"\ldots", "TERMS": r"\cdots", "INFINITY": r"\infty"}
_SIGNS = {"PLUS": "+", "MINUS": "-"}
_OPPOSITE = {"PLUS": "MINUS", "MINUS": "PLUS"}
_LIST_BRACKETS = {"(": ("(", ")"), "[": ("[", "]"), "{": (r"\{", r"\}")}
_REDUCTIONS = "reduction", "big_reduction", "ranged_reduction"
_GREEK = {
    *GREEK.split(),
    "varepsilon",
    "vartheta",
    "varphi",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Phi",
    "Psi",
    "Omega",
}
_UNSEEN = re.compile(r"\\(?:mathit|text|tfrac|nolimits|[bB]ig[lr]|[,; ])|[{}^_ ]")
_SUBJECT = r"\quad\text{s.t.}\quad "

Formula = Callable[[int], str]
"""Takes a width, and returns a formula's LaTeX, abridged to about that width."""


def typeset(problem: Problem) -> Typeset:
    """Returns the LaTeX of the problem as it was typed, or expanded if it came from another format.

    >>> from explorer.formats.text.parser import parse
    >>> print(typeset(parse("sum(x[i]^2 for i in 1:3)")).line)
    \\text{Minimize}\\quad \\sum\\nolimits_{i=1}^{3} x_{i}^{2}
    """
    if problem.typed:
        return problem.typed

    def formula(polynomial: Any, ending: str = "") -> Formula:
        """Returns a Formula for the polynomial, which leaves out terms until it fits."""

        def within(width: int) -> str:
            most = width // 3
            while _width(latex := polynomial_latex(polynomial, problem.variables, max(3, most))) > width and most > 3:
                most = most * 3 // 4
            return latex + ending

        return within

    constraints = [formula(g, r" \ge 0") for g in problem.inequalities]
    constraints += [formula(h, " = 0") for h in problem.equalities]
    count = constraints_label(problem)
    if claim := problem.claim:
        left, right = formula(claim.left, f" {_RELATIONS[claim.relation]} "), formula(claim.right)
        return _laid_out("Prove", lambda width: left(width // 2) + right(width // 2), constraints, [], count)
    return _laid_out(f"{problem.sense.capitalize()}imize", formula(problem.objective), constraints, [], count)


def typeset_syntax(
    verb: str, objective: Syntax, constraints: Sequence[Syntax], definitions: Sequence[tuple[Token, Syntax]], count: str
) -> Typeset:
    """Returns the LaTeX of a parsed problem text.

    `verb` is Minimize, Maximize or Prove. `count`, such as `7 constraints`, stands for the constraints where they do
    not fit.
    """

    def formula(syntax: Syntax) -> Formula:
        return lambda width: _Writer(is_brief=width <= LINE_WIDTH).latex(syntax, width)

    equations = [Phrase("relation", [name, Token("REL", "=", 0), body, None]) for name, body in definitions]
    names = [name.value for name, _ in definitions]
    if isinstance(objective, Token) and names.count(objective.value) == 1:
        objective = equations.pop(names.index(objective.value))
    return _laid_out(verb, formula(objective), list(map(formula, constraints)), list(map(formula, equations)), count)


def _laid_out(
    verb: str, objective: Formula, constraints: list[Formula], definitions: list[Formula], count: str
) -> Typeset:
    """Returns the formulas arranged twice: on one line, abridged to fit, and on a line each."""
    head = rf"\text{{{verb}}}\quad "
    groups = [(_SUBJECT, "constraint", constraints), (r"\quad\text{where}\quad ", "definition", definitions)]
    lines = [head + objective(_FORMULA_WIDTH)]
    whole = lines[0]
    for opening, noun, formulas in groups:
        shown = [formula(_FORMULA_WIDTH // 4) for formula in formulas[:_MOST_FORMULAS]]
        if len(formulas) > len(shown):
            shown.append(rf"\text{{and {counted(len(formulas) - len(shown), 'more ' + noun)}}}")
        if shown:
            whole += opening + r",\quad ".join(shown)
            lines.append(opening.removeprefix(r"\quad") + shown[0])
            lines += [r"\qquad " + latex for latex in shown[1:]]
    if _width(whole) <= LINE_WIDTH:
        return Typeset(whole, tuple(lines), is_abridged=False)
    counts = {"constraint": count, "definition": counted(len(definitions), "definition")}
    tail = "".join(opening + _few(group, counts[noun], LINE_WIDTH // 4) for opening, noun, group in groups if group)
    for width in range(LINE_WIDTH, 15, -6):
        line = head + objective(width) + tail
        allowed = _DOTTED_WIDTH if r"\ldots}" in line else LINE_WIDTH
        if _width(line) <= allowed:
            break
    return Typeset(line, tuple(lines), is_abridged=True)


def _few(formulas: list[Formula], count: str, width: int) -> str:
    """Returns all the formulas if they fit the width, or else the words in `count`. A lone one may be abridged."""
    room = width if len(formulas) == 1 else LINE_WIDTH
    latex = r",\ ".join(formula(room) for formula in formulas[:width])
    if _width(latex) <= width + 6:
        return latex
    return rf"\text{{{count}}}"


def _width(latex: str) -> int:
    """Returns about how wide the LaTeX is displayed. Operators count double, for the space around them."""
    seen = re.sub(r"\\[a-zA-Z]+", "==", _UNSEEN.sub("", latex))
    return len(seen) + sum(map(seen.count, "+-"))


def _rule(syntax: Syntax) -> str:
    """Returns the rule of a phrase, or the type of a token."""
    if isinstance(syntax, Phrase):
        return syntax.rule
    return syntax.type


class _Writer:
    """Writes a syntax tree as LaTeX. With `is_brief`, long numbers are cut short too.

    Each rule of the grammar has a method of its name, which takes a width and the rule's children, and returns their
    LaTeX. Brackets follow from precedence: the tree does not keep them.
    """

    def __init__(self, is_brief: bool) -> None:
        self._is_brief = is_brief
        self._depth = 0

    def latex(self, syntax: Syntax, width: int) -> str:
        """Returns the LaTeX of a tree, abridged to about this width."""
        if isinstance(syntax, Token) and syntax.type in _SYMBOLS:
            return _SYMBOLS[syntax.type]
        if isinstance(syntax, Token) and syntax.type == "NUMBER":
            return self._number(syntax.value)
        if isinstance(syntax, Token):
            return self._name(syntax.value)
        if self._depth >= _DEEPEST or width <= 0:
            return r"\cdots"
        self._depth += 1
        latex: str = getattr(self, "_" + syntax.rule)(width, *syntax.children)
        self._depth -= 1
        return latex

    def _bracketed(self, syntax: Syntax, width: int, *rules: str) -> str:
        """Returns the LaTeX, in brackets if the syntax is one of these rules.

        Their sizes are fixed, since a formula that grows its brackets cannot wrap.
        """
        if _rule(syntax) not in rules:
            return self.latex(syntax, width)
        latex = self.latex(syntax, width - 2)
        if re.search(r"\(|\\sum|\\prod", latex):
            return rf"\bigl({latex}\bigr)"
        return f"({latex})"

    def _name(self, name: str, index: str = "") -> str:
        """Returns a name, with its own digits and then `index` as its subscript. A Greek name becomes its letter."""
        stem, _, own = monomial_latex((0,), [name[:40]]).partition("_{")
        word = stem.removeprefix(r"\mathit{").removesuffix("}")
        index = ",".join(filter(None, [own.removesuffix("}"), index]))
        if word in _GREEK:
            stem = f"{{\\{word}}}"
        if index:
            return f"{stem}_{{{index}}}"
        return stem

    def _number(self, text: str) -> str:
        """Returns a typed number, with its exponent as a power of ten."""
        mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).partition("e")
        mantissa = mantissa.removesuffix(".")
        if self._is_brief and len(mantissa) > 8 and (cut := re.match(r"0?\.0*\d{1,4}|\d+\.\d{1,3}", mantissa)):
            mantissa, left_out = cut[0], mantissa[cut.end() :]
            if left_out.strip("0"):
                mantissa += r"{\ldots}"
        if exponent:
            return rf"{mantissa}{{\cdot}}10^{{{exponent.lstrip('+')}}}"
        return mantissa

    def _run(self, count: int, part: Callable[[int, int], str], width: int, dots: str) -> str:
        """Returns `count` parts joined, or the first ones, dots, and the last one if it fits.

        `part` takes a position and a width, and returns the LaTeX of that part.
        """
        parts: list[str] = []
        used = 0
        while len(parts) < count and used <= width:
            parts.append(part(len(parts), max(width - used, width // 2)))
            used += _width(parts[-1])
        if len(parts) == count and (used <= width + 4 or count == 1):
            return "".join(parts)
        if len(parts) < count:
            parts.append(part(count - 1, width // 2))
        last = parts.pop()
        while len(parts) > 1 and _width("".join(parts) + last) + 4 > width:
            parts.pop()
        if len(parts) < count - 1 and _width("".join(parts) + last) <= width:
            return "".join(parts) + dots + last
        return "".join(parts) + dots

    def _expr(self, width: int, *parts: Any) -> str:
        """Returns a sum, whose parts are its terms with a plus or minus token between each two."""

        def term(i: int, room: int) -> str:
            if i == 0:
                return self._bracketed(parts[0], room, "expr")
            latex = self._bracketed(parts[2 * i], room, "expr")
            if latex[0] in "+-":
                latex = f"({latex})"
            return f" {_SIGNS[parts[2 * i - 1].type]} {latex}"

        return self._run(len(parts) // 2 + 1, term, width, r" + \cdots")

    def _product(self, width: int, *parts: Any) -> str:
        """Returns a product, whose parts are its factors and the * and / tokens that were typed between them."""
        while _rule(parts[0]) == "product":
            parts = (*parts[0].children, *parts[1:])
        kinds = list(map(_rule, parts))
        if self._is_brief and kinds[0] == "NUMBER" and kinds[-2:] == ["SLASH", "NUMBER"]:
            top, bottom = parts[0].value, parts[-1].value
            # Computer algebra prints a float times x as 7559060726141915*x/9007199254740992.
            if re.fullmatch(r"[0-9]{5,99} [1-9][0-9]{4,99}", f"{top} {bottom}"):
                decimal = Token("NUMBER", f"{Decimal(top) / Decimal(bottom):f}", 0)
                return self._product(width, decimal, *parts[1:-2])
        if kinds[:3] == ["NUMBER", "SLASH", "NUMBER"]:
            return self._product(width, Phrase("fraction", [parts[1], parts[0], parts[2]]), *parts[3:])
        places = [i for i, kind in enumerate(kinds) if kind not in ("STAR", "SLASH")]

        def factor(number: int, room: int) -> str:
            """Returns the factor with this number, after the sign that joins it to the one before."""
            i = places[number]
            divides = i > 0 and kinds[i - 1] == "SLASH"
            # The rules that bind too loosely to stand here without brackets.
            loose = ["expr"]
            if i > 0:
                loose += ["product", "sign"]
            if divides or i < len(parts) - 1:
                loose += _REDUCTIONS
            latex = self._bracketed(parts[i], room, *loose)
            if i == 0:
                return latex
            if divides:
                return "/" + latex
            after_division = places[number - 1] > 0 and kinds[places[number - 1] - 1] == "SLASH"
            if after_division or re.match(r"[\d.]|\\tfrac", latex):
                return r" \cdot " + latex
            return r"\," + latex

        return self._run(len(places), factor, width, r"\cdots ")

    def _sign(self, width: int, operator: Token, operand: Syntax) -> str:
        latex = self._bracketed(operand, width - 1, "expr", "sign", *_REDUCTIONS)
        return _SIGNS[operator.type] + latex

    def _power(self, width: int, base: Syntax, _: Token, exponent: Syntax) -> str:
        loose = "expr", "product", "sign", "power", "fraction", *_REDUCTIONS
        latex = self._bracketed(base, width - 1, *loose)
        is_scientific = _rule(base) == "NUMBER" and "^" in latex
        if is_scientific:
            latex = f"({latex})"
        return latex + f"^{{{self.latex(exponent, max(width // 2, 1))}}}"

    def _fraction(self, width: int, _: Token, top: Syntax, bottom: Syntax) -> str:
        return rf"\tfrac{{{self.latex(top, width)}}}{{{self.latex(bottom, width)}}}"

    def _listed(self, width: int, items: Sequence[Syntax], joint: str = ",") -> str:
        """Returns the items with `joint` between them, and dots for those that do not fit."""

        def item(position: int, room: int) -> str:
            latex = self.latex(items[position], room)
            if position == 0:
                return latex
            return joint + latex

        return self._run(len(items), item, width, r",\ldots")

    def _extreme(self, width: int, kind: Token, *arguments: Syntax) -> str:
        """Returns min(a, b) or max(a, b)."""
        function = kind.value.lower()[:3]
        return rf"\{function}({self._listed(width + 8, arguments)})"

    def _indexed(self, width: int, name: Token, *indices: Syntax) -> str:
        return self._name(name.value, self._listed(max(width, 12), indices))

    def _reduction(self, width: int, kind: Token, body: Syntax, loops: Phrase) -> str:
        """Returns a sum or a product over loops, with one sign for each loop."""
        sign = rf"\{kind.value.lower()}\nolimits"
        signs = ""
        for loop in loops.children[:_DEEPEST]:
            signs += f"{sign}{self._limits(width, loop)} "
        return signs + self._bracketed(body, width - _width(signs) // 2, "expr", "sign")

    def _limits(self, width: int, loop: Phrase) -> str:
        """Returns what stands below and above the sign of a sum."""
        counter, span = loop.children[0], loop.children[-1]
        if loop.rule == "loop" and span.rule != "listed_span":
            first, step, last = self._ends(span)
            if not step:
                return f"_{{{self._name(counter.value)}={first}}}^{{{last}}}"
        return f"_{{{self.latex(loop, max(width, 1))}}}"

    def _big_reduction(self, width: int, *parts: Any) -> str:
        """Returns a sum or a product that was typed with its limits below and above the sign."""
        kind, counter, relation, first, _, last, body = parts
        loop = Phrase("loop", [counter, relation, Phrase("colon_span", [first, last])])
        return self._reduction(width, kind, body, Phrase("loops", [loop]))

    def _ranged_reduction(self, width: int, kind: Token, loops: Phrase, body: Syntax) -> str:
        """Returns a sum or a product that was typed with its whole range below the sign."""
        return self._reduction(width, kind, body, loops)

    def _ends(self, span: Phrase) -> tuple[str, str, str]:
        """Returns a range's first value, its second value or "" if no step was typed, and its last value."""
        parts = span.children
        step = None
        if span.rule == "colon_span":
            first, last = parts[0], parts[-1]
            if len(parts) == 3:
                step = parts[1]
        else:
            # Python's range starts at 0 unless told otherwise, and stops one short of its end.
            if len(parts) == 1:
                parts = [Token("NUMBER", "0", 0), *parts]
            first, end = parts[:2]
            if len(parts) > 2:
                step = parts[2]
            back = "PLUS" if step and _rule(step) == "sign" else "MINUS"
            last = _shifted(end, back, Token("NUMBER", "1", 0))
        second = ""
        if step:
            second = self.latex(_shifted(first, "PLUS", step), _RANGE_END_WIDTH)
        return self.latex(first, _RANGE_END_WIDTH), second, self.latex(last, _RANGE_END_WIDTH)

    def _loop(self, _: int, counter: Token, *rest: Any) -> str:
        """Returns a counter with its values, as in i = 1, …, n."""
        if rest[-1].rule == "listed_span":
            return f"{self._name(counter.value)} = {self._listed(_LIST_WIDTH, rest[-1].children)}"
        first, second, last = self._ends(rest[-1])
        return f"{self._name(counter.value)} = " + ",".join(filter(None, [first, second, r"\ldots", last]))

    def _list_loop(self, _: int, counters: Token, given: Syntax) -> str:
        """Returns counters that run over a list, as in (i,j) ∈ E."""
        names = ",".join(map(self._name, counters.value.split(",")[:_DEEPEST]))
        if "," in counters.value:
            names = f"({names})"
        return rf"{names} \in {self.latex(given, _LIST_WIDTH)}"

    def _data_list(self, width: int, bracket: Token, *entries: Syntax) -> str:
        opening, closing = _LIST_BRACKETS[bracket.value[-1]]
        if not entries:
            return opening + closing
        return opening + self._listing(width - 2, *entries) + closing

    def _listing(self, width: int, *items: Syntax) -> str:
        return self._listed(max(width, 16), items)

    def _either_sign(self, width: int, _: Token, operand: Syntax) -> str:
        return r"\pm " + self._bracketed(operand, width, "expr", "sign")

    def _ranges(self, width: int, loops: Phrase | None) -> str:
        """Returns the loops that follow a constraint, after a comma, or "" if it has none."""
        if not loops:
            return ""
        return r",\ \ " + self._listed(max(width, _LIST_WIDTH), loops.children, r",\ ")

    def _membership(self, width: int, *parts: Any) -> str:
        """Returns a constraint such as x ∈ [0, 1]ⁿ."""
        side, brackets, elements, dimension, loops = parts
        opening, closing = brackets.value
        if brackets.value == "{}":
            opening, closing = r"\{", r"\}"
        latex = opening + self._listing(width, *elements.children) + closing
        if latex == r"(-\infty,\infty)":
            latex = r"\mathbb{R}"
        if dimension:
            latex += f"^{{{self.latex(dimension, 12)}}}"
        return rf"{self.latex(side, width)} \in {latex}{self._ranges(width, loops)}"

    def _relation(self, width: int, *parts: Any) -> str:
        """Returns a constraint or a chain of them. The sides that are more than one token share the width."""
        *chain, loops = parts
        ranges = self._ranges(width, loops)
        share = max(8, (width - _width(ranges)) // max(1, sum(isinstance(side, Phrase) for side in chain)))

        def link(i: int, _: int) -> str:
            side = self.latex(chain[2 * i], share)
            if i == 0:
                return side
            return f" {_RELATIONS[chain[2 * i - 1].value]} {side}"

        return self._run(len(chain) // 2 + 1, link, 2 * width + 40, r"\ \cdots") + ranges


def _shifted(syntax: Syntax, operator: str, amount: Syntax) -> Syntax:
    """Returns the syntax with `amount` added (PLUS) or subtracted (MINUS), worked out if both are small numbers."""
    if isinstance(amount, Phrase) and amount.rule == "sign" and amount.children[0].type == "MINUS":
        operator, amount = _OPPOSITE[operator], amount.children[1]
    if (
        isinstance(syntax, Token)
        and isinstance(amount, Token)
        and re.fullmatch(r"\d{2,18}", syntax.value + amount.value)
    ):
        return Token("NUMBER", str(int(syntax.value) + int(_SIGNS[operator] + amount.value)), 0)
    terms = [syntax]
    if isinstance(syntax, Phrase) and syntax.rule == "expr":
        terms = syntax.children
    return Phrase("expr", [*terms, Token(operator, "", 0), amount])
