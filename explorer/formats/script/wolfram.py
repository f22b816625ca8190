"""Mathematica's Minimize and its kin."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

from explorer.algebra.errors import InputError
from explorer.algebra.origin import FinalCall
from explorer.formats.script.evaluation import Form
from explorer.formats.script.models import Finished, Tool
from explorer.formats.script.syntax import Tree
from explorer.formats.script.values import Array, Conditions, conditions, entries, polynomial


class Wolfram(Tool):
    SOLVING = tuple(
        name.format(sense)
        for sense in ("Min", "Max")
        for name in ("{}imize", "N{}imize", "{}Value", "N{}Value", "Arg{}", "NArg{}", "Find{}imum", "Find{}Value")
    )

    def forms(self) -> dict[str, Form]:
        return dict.fromkeys(self.SOLVING, self._optimize) | {
            "in": self._element,
            "Element": self._element,
            "Clear": self._clear,
            "ClearAll": self._clear,
        }

    def _clear(self, _: Tree, trees: Sequence[Tree]) -> None:
        for name in [tree.name for tree in trees] if all(tree.name for tree in trees) else list(self.script.scope):
            self.script.scope.pop(name, None)

    def _element(self, _: Tree, trees: Sequence[Tree]) -> Conditions:
        if len(trees) != 2 or trees[1].name != "Reals":
            raise InputError(f"The domain {trees[-1].word.text[:40] if trees else ''} is not supported: only Reals is.")
        return Conditions()

    def _optimize(self, call: Tree, trees: Sequence[Tree]) -> NoReturn:
        name = call.word.text
        (statement, listing, *domain), _ = self.arguments(call, trees, 2, 3)
        if listing.kind == "compare" or listing.word.text == "Element":
            self._element(call, listing.parts[-2:])
            listing = listing.parts[-2]
        if domain:
            self._element(call, [listing, *domain])
        objective, *constraints = entries(self.script.value(statement)) or [Array([])]
        f, rows = polynomial(objective), conditions(Array(constraints), self.arithmetic)
        self.only(self._listed(listing, is_local=name.startswith("Find")), [f, *(value for _, value in rows.rows)])
        if name.startswith("Find"):
            self.notices.append(f"{name} searches near a starting point. Here the global optimum is bounded.")
        raise Finished(self.problem(("min" if "Min" in name else "max", f), rows, FinalCall(name)))

    def _listed(self, listing: Tree, is_local: bool) -> list[int]:
        """The variables. Numbers beside them only say where a search starts."""
        for part in (listing, *listing.parts):
            if is_local and part.kind == "list" and len(part.parts) > 3 and not any(self.polynomials(part)[-1]):
                raise InputError("A search interval is not understood. State it as a constraint.")
        return [v for value in self.polynomials(listing) for monomial in value for v in monomial]
