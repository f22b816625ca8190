"""A problem as it was typed, in LaTeX. It is built from the syntax tree, so none of the raw text reaches it."""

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
"""In characters of the typeset line, roughly."""
_DOTTED_WIDTH = 84
"""For a line whose numbers are cut, since their dots are wider than they count."""
_FORMULA_WIDTH = 4_000
_MOST_FORMULAS = 60
_DEEPEST = 40
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "=", "<": "<", ">": ">"}
_SYMBOLS = {"DOTS": r"\ldots", "TERMS": r"\cdots", "INFINITY": r"\infty"}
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
"""Gives LaTeX of about that width at most."""


def typeset(problem: Problem) -> Typeset:
    """The problem as it was typed, or expanded if it came from another format.

    >>> from explorer.formats.text.parser import parse
    >>> print(typeset(parse("sum(x[i]^2 for i in 1:3)")).line)
    \\text{Minimize}\\quad \\sum\\nolimits_{i=1}^{3} x_{i}^{2}
    """
    if problem.typed:
        return problem.typed

    def formula(polynomial: Any, ending: str = "") -> Formula:
        def within(width: int) -> str:
            most = width // 3
            while _width(latex := polynomial_latex(polynomial, problem.variables, max(3, most))) > width and most > 3:
                most = most * 3 // 4
            return latex + ending

        return within

    constraints = [formula(g, r" \ge 0") for g in problem.inequalities] + [
        formula(h, " = 0") for h in problem.equalities
    ]
    count = constraints_label(problem)
    if claim := problem.claim:
        left, right = formula(claim.left, f" {_RELATIONS[claim.relation]} "), formula(claim.right)
        return _laid_out("Prove", lambda width: left(width // 2) + right(width // 2), constraints, [], count)
    return _laid_out(f"{problem.sense.capitalize()}imize", formula(problem.objective), constraints, [], count)


def typeset_syntax(
    verb: str, objective: Syntax, constraints: Sequence[Syntax], definitions: Sequence[tuple[Token, Syntax]], count: str
) -> Typeset:
    """`count` stands for the constraints where they do not fit."""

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
    head = rf"\text{{{verb}}}\quad "
    groups = [(_SUBJECT, "constraint", constraints), (r"\quad\text{where}\quad ", "definition", definitions)]
    lines = [head + objective(_FORMULA_WIDTH)]
    whole = lines[0]
    for opening, noun, formulas in groups:
        shown = [formula(_FORMULA_WIDTH // 4) for formula in formulas[:_MOST_FORMULAS]]
        if len(formulas) > len(shown):
            shown.append(rf"\text{{and {counted(len(formulas) - len(shown), 'more ' + noun)}}}")
        whole += opening + r",\quad ".join(shown) if shown else ""
        lines += [(r"\qquad " if i else opening.removeprefix(r"\quad")) + latex for i, latex in enumerate(shown)]
    if _width(whole) <= LINE_WIDTH:
        return Typeset(whole, tuple(lines), is_abridged=False)
    counts = {"constraint": count, "definition": counted(len(definitions), "definition")}
    tail = "".join(opening + _few(group, counts[noun], LINE_WIDTH // 4) for opening, noun, group in groups if group)
    for width in range(LINE_WIDTH, 15, -6):
        line = head + objective(width) + tail
        if _width(line) <= (_DOTTED_WIDTH if r"\ldots}" in line else LINE_WIDTH):
            break
    return Typeset(line, tuple(lines), is_abridged=True)


def _few(formulas: list[Formula], count: str, width: int) -> str:
    """All of them if they fit, or else their number."""
    latex = r",\ ".join(formula(width if len(formulas) == 1 else LINE_WIDTH) for formula in formulas[:width])
    return latex if _width(latex) <= width + 6 else rf"\text{{{count}}}"


def _width(latex: str) -> int:
    """Operators count double, for the space around them."""
    seen = re.sub(r"\\[a-zA-Z]+", "==", _UNSEEN.sub("", latex))
    return len(seen) + sum(map(seen.count, "+-"))


def _rule(syntax: Syntax) -> str:
    return syntax.rule if isinstance(syntax, Phrase) else syntax.type


class _Writer:
    """One method for each rule of the grammar. Brackets follow from precedence: the tree does not keep them."""

    def __init__(self, is_brief: bool) -> None:
        self._is_brief = is_brief
        self._depth = 0

    def latex(self, syntax: Syntax, width: int) -> str:
        if isinstance(syntax, Token) and syntax.type in _SYMBOLS:
            return _SYMBOLS[syntax.type]
        if isinstance(syntax, Token):
            return self._number(syntax.value) if syntax.type == "NUMBER" else self._name(syntax.value)
        if self._depth >= _DEEPEST or width <= 0:
            return r"\cdots"
        self._depth += 1
        latex: str = getattr(self, "_" + syntax.rule)(width, *syntax.children)
        self._depth -= 1
        return latex

    def _bracketed(self, syntax: Syntax, width: int, *rules: str) -> str:
        """In brackets if it is one of those rules. Fixed sizes, unlike \\left, let a long formula wrap."""
        if _rule(syntax) not in rules:
            return self.latex(syntax, width)
        latex = self.latex(syntax, width - 2)
        return rf"\bigl({latex}\bigr)" if re.search(r"\(|\\sum|\\prod", latex) else f"({latex})"

    def _name(self, name: str, index: str = "") -> str:
        stem, _, own = monomial_latex((0,), [name[:40]]).partition("_{")
        word = stem.removeprefix(r"\mathit{").removesuffix("}")
        index = ",".join(filter(None, [own.removesuffix("}"), index]))
        return (f"{{\\{word}}}" if word in _GREEK else stem) + (f"_{{{index}}}" if index else "")

    def _number(self, text: str) -> str:
        mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).partition("e")
        mantissa = mantissa.removesuffix(".")
        if self._is_brief and len(mantissa) > 8 and (cut := re.match(r"0?\.0*\d{1,4}|\d+\.\d{1,3}", mantissa)):
            mantissa = cut[0] + r"{\ldots}" * bool(mantissa[cut.end() :].strip("0"))
        return mantissa + (rf"{{\cdot}}10^{{{exponent.lstrip('+')}}}" if exponent else "")

    def _run(self, count: int, part: Callable[[int, int], str], width: int, dots: str) -> str:
        """The first parts and, if it fits, the last one, with dots for those between."""
        parts: list[str] = []
        used = 0
        while len(parts) < count and used <= width:
            parts.append(part(len(parts), max(width - used, width // 2)))
            used += _width(parts[-1])
        if len(parts) == count and (used <= width + 4 or count == 1):
            return "".join(parts)
        last = parts.pop() if len(parts) == count else part(count - 1, width // 2)
        while len(parts) > 1 and _width("".join(parts) + last) + 4 > width:
            parts.pop()
        fits = len(parts) < count - 1 and _width("".join(parts) + last) <= width
        return "".join(parts) + dots + (last if fits else "")

    def _expr(self, width: int, *parts: Any) -> str:
        def term(i: int, room: int) -> str:
            if i == 0:
                return self._bracketed(parts[0], room, "expr")
            latex = self._bracketed(parts[2 * i], room, "expr")
            return (" + " if parts[2 * i - 1].type == "PLUS" else " - ") + (f"({latex})" if latex[0] in "+-" else latex)

        return self._run(len(parts) // 2 + 1, term, width, r" + \cdots")

    def _product(self, width: int, *parts: Any) -> str:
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
            i = places[number]
            divides = i > 0 and kinds[i - 1] == "SLASH"
            loose = ["expr", "product", "sign"] if i else ["expr"]
            if divides or i < len(parts) - 1:
                loose += _REDUCTIONS
            latex = self._bracketed(parts[i], room, *loose)
            if not i or divides:
                return "/" * divides + latex
            after_division = places[number - 1] > 0 and kinds[places[number - 1] - 1] == "SLASH"
            return (r" \cdot " if after_division or re.match(r"[\d.]|\\tfrac", latex) else r"\,") + latex

        return self._run(len(places), factor, width, r"\cdots ")

    def _sign(self, width: int, operator: Token, operand: Syntax) -> str:
        latex = self._bracketed(operand, width - 1, "expr", "sign", *_REDUCTIONS)
        return ("+" if operator.type == "PLUS" else "-") + latex

    def _power(self, width: int, base: Syntax, _: Token, exponent: Syntax) -> str:
        loose = "expr", "product", "sign", "power", "fraction", *_REDUCTIONS
        latex = self._bracketed(base, width - 1, *loose)
        is_scientific = _rule(base) == "NUMBER" and "^" in latex
        return (f"({latex})" if is_scientific else latex) + f"^{{{self.latex(exponent, max(width // 2, 1))}}}"

    def _fraction(self, width: int, _: Token, top: Syntax, bottom: Syntax) -> str:
        return rf"\tfrac{{{self.latex(top, width)}}}{{{self.latex(bottom, width)}}}"

    def _listed(self, width: int, items: Sequence[Syntax], joint: str = ",") -> str:
        return self._run(len(items), lambda i, room: joint * bool(i) + self.latex(items[i], room), width, r",\ldots")

    def _extreme(self, width: int, kind: Token, *arguments: Syntax) -> str:
        return rf"\{'min' if kind.value.lower().startswith('min') else 'max'}({self._listed(width + 8, arguments)})"

    def _indexed(self, width: int, name: Token, *indices: Syntax) -> str:
        return self._name(name.value, self._listed(max(width, 12), indices))

    def _reduction(self, width: int, kind: Token, body: Syntax, loops: Phrase) -> str:
        sign = r"\sum\nolimits" if kind.value.lower() == "sum" else r"\prod\nolimits"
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
        kind, counter, relation, first, _, last, body = parts
        loop = Phrase("loop", [counter, relation, Phrase("colon_span", [first, last])])
        return self._reduction(width, kind, body, Phrase("loops", [loop]))

    def _ranged_reduction(self, width: int, kind: Token, loops: Phrase, body: Syntax) -> str:
        return self._reduction(width, kind, body, loops)

    def _ends(self, span: Phrase) -> tuple[str, str, str]:
        """The first value, the second if the step is not 1, and the last."""
        parts = span.children
        if span.rule == "colon_span":
            first, step, last = parts[0], parts[1] if len(parts) == 3 else None, parts[-1]
        else:
            first, last = parts[:2] if len(parts) > 1 else (Token("NUMBER", "0", 0), parts[0])
            step = parts[2] if len(parts) > 2 else None
            last = _shifted(last, "PLUS" if step and _rule(step) == "sign" else "MINUS", Token("NUMBER", "1", 0))
        second = self.latex(_shifted(first, "PLUS", step), 30) if step else ""
        return self.latex(first, 30), second, self.latex(last, 30)

    def _loop(self, _: int, counter: Token, *rest: Any) -> str:
        if rest[-1].rule == "listed_span":
            return f"{self._name(counter.value)} = {self._listed(40, rest[-1].children)}"
        first, second, last = self._ends(rest[-1])
        return f"{self._name(counter.value)} = " + ",".join(filter(None, [first, second, r"\ldots", last]))

    def _list_loop(self, _: int, counters: Token, given: Syntax) -> str:
        names = ",".join(map(self._name, counters.value.split(",")[:_DEEPEST]))
        return (f"({names})" if "," in counters.value else names) + rf" \in {self.latex(given, 40)}"

    def _data_list(self, width: int, bracket: Token, *entries: Syntax) -> str:
        opening, closing = _LIST_BRACKETS[bracket.value[-1]]
        return opening + (self._listing(width - 2, *entries) if entries else "") + closing

    def _listing(self, width: int, *items: Syntax) -> str:
        return self._listed(max(width, 16), items)

    def _either_sign(self, width: int, _: Token, operand: Syntax) -> str:
        return r"\pm " + self._bracketed(operand, width, "expr", "sign")

    def _ranges(self, width: int, loops: Phrase | None) -> str:
        return r",\ \ " + self._listed(max(width, 40), loops.children, r",\ ") if loops else ""

    def _membership(self, width: int, *parts: Any) -> str:
        side, brackets, elements, dimension, loops = parts
        opening, closing = (r"\{", r"\}") if brackets.value == "{}" else brackets.value
        latex = opening + self._listing(width, *elements.children) + closing
        latex = r"\mathbb{R}" if latex == r"(-\infty,\infty)" else latex
        power = f"^{{{self.latex(dimension, 12)}}}" if dimension else ""
        return rf"{self.latex(side, width)} \in {latex}{power}{self._ranges(width, loops)}"

    def _relation(self, width: int, *parts: Any) -> str:
        *chain, loops = parts
        ranges = self._ranges(width, loops)
        share = max(8, (width - _width(ranges)) // max(1, sum(isinstance(side, Phrase) for side in chain)))

        def link(i: int, _: int) -> str:
            return (f" {_RELATIONS[chain[2 * i - 1].value]} " if i else "") + self.latex(chain[2 * i], share)

        return self._run(len(chain) // 2 + 1, link, 2 * width + 40, r"\ \cdots") + ranges


def _shifted(syntax: Syntax, operator: str, amount: Syntax) -> Syntax:
    """The sum or difference, worked out if both are small numbers."""
    if isinstance(amount, Phrase) and amount.rule == "sign" and amount.children[0].type == "MINUS":
        operator, amount = "MINUS" if operator == "PLUS" else "PLUS", amount.children[1]
    if (
        isinstance(syntax, Token)
        and isinstance(amount, Token)
        and re.fullmatch(r"\d{2,18}", syntax.value + amount.value)
    ):
        return Token("NUMBER", str(int(syntax.value) + int(amount.value) * (1 if operator == "PLUS" else -1)), 0)
    terms = syntax.children if isinstance(syntax, Phrase) and syntax.rule == "expr" else [syntax]
    return Phrase("expr", [*terms, Token(operator, "", 0), amount])
