"""Says how large each kind of basis is, and why a given monomial is in it or out of it, for the Basis page.

The standard basis has all monomials up to the relaxation order. The Newton basis has those in half the Newton polytope.
The chain B₁ ⊆ B₂ ⊆ … of Algorithm 4.1 admits a monomial if its product with a partner is a term, or the square of a
monomial that was admitted before, and it ends in the reduced basis. Under constraints the chain is run in rounds.
Equation numbers are those of the chordal-TSSOS paper.
"""

from dataclasses import dataclass

from explorer.algebra.monomial import Monomial, square
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_label, subscript
from explorer.sparsity.bases import Basis, Chain, reduction_chain
from explorer.sparsity.clique_bases import lossless_monomials, standard_monomials
from explorer.sparsity.hierarchy import Hierarchy, needed_moments, reduced_bases
from explorer.sparsity.newton import Polytope


@dataclass(frozen=True)
class BasisChoice:
    """One basis on the way from the standard to the reduced one, with its number of monomials."""

    name: str
    size: int
    option: str
    """The value of the basis option that chooses it, or "" if none does."""


@dataclass(frozen=True)
class BasisStory:
    """The bases of one problem, with the record of how the reduced one was found."""

    hierarchy: Hierarchy
    full: Basis
    """The monomials that the reduction chooses among: the Newton basis, or under constraints the standard one."""
    support: frozenset[Monomial]
    """What the chain starts from: the problem's terms and 1, or under constraints the set F of (4.8)."""
    chain: Chain
    rounds: tuple[Basis, ...]
    """Under constraints, the bases that the loop around (4.8) goes through."""

    @classmethod
    def of(cls, hierarchy: Hierarchy) -> "BasisStory":
        problem, full = hierarchy.problem, lossless_monomials(hierarchy.problem, hierarchy.cover)
        if not problem.constraints:
            return cls(hierarchy, full, problem.support, reduction_chain(problem.support, full), ())
        rounds = list(reduced_bases(problem, hierarchy.options, full))
        support = frozenset(needed_moments(rounds[0]))
        chain = reduction_chain(support, full, hierarchy.binary)
        return cls(hierarchy, full, support, chain, tuple(each.basis for each in rounds))

    @property
    def stages(self) -> list[BasisChoice]:
        """The bases from the standard to the reduced one, in the order in which they are computed."""
        problem, cover = self.hierarchy.problem, self.hierarchy.cover
        if len(set(cover.orders)) == 1:
            # Counting is far cheaper than listing, but needs all cliques of variables to have one order.
            order = cover.orders[0]
            size = cover.count_monomials(order)
        else:
            size = len(standard_monomials(cover))
        stages = [BasisChoice("Standard", size, "standard")]
        if problem.constraints:
            stages += [BasisChoice(f"Round {i}", len(basis), "") for i, basis in enumerate(self.rounds[1:-1], start=1)]
            return [*stages, BasisChoice("Reduced", len(self.rounds[-1]), "reduced")]
        stages.append(BasisChoice("Newton", len(self.full), "newton"))
        last = self.chain.length
        stages += [BasisChoice("B" + subscript(p), len(self.chain.member(p)), f"B{p}") for p in range(1, last)]
        return [*stages, BasisChoice(f"B{subscript(last)} = reduced", len(self.chain.admissions), "reduced")]

    def reasons(self, monomial: Monomial) -> list[tuple[str, bool, str]]:
        """Returns, for each kind of basis, its name, whether the monomial is in it, and the reason."""
        problem, cover = self.hierarchy.problem, self.hierarchy.cover
        if not (holders := cover.holders(monomial)):
            return [("Every basis", False, "no clique of variables holds all of its variables.")]
        if (reduced := cover.binary.reduce(monomial)) != monomial:
            return [("Every basis", False, f"under {cover.binary.rules} it equals {self._name(reduced)}.")]
        order = max(cover.orders[clique] for clique in holders)
        is_low = len(monomial) <= order
        relation = "at most" if is_low else "above"
        found = [("Standard", is_low, f"its degree {len(monomial)} is {relation} the order {order}.")]
        in_full = monomial in self.full
        if not problem.constraints:
            found.append(("Newton", in_full, self._newton(monomial, in_full)))
        if not in_full:
            return [*found, ("Reduced", False, "the reduction only chooses among the monomials above.")]
        return [*found, ("Reduced", *self._reduced(monomial))]

    def _name(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self.hierarchy.problem.variables)

    def _newton(self, monomial: Monomial, inside: bool) -> str:
        """Returns why a monomial is in the Newton basis or not, with a separating plane where one is found."""
        problem, doubled = self.hierarchy.problem, square(monomial)
        if inside and doubled in problem.objective:
            return f"its square {self._name(doubled)} is a term."
        if inside:
            return f"its square {self._name(doubled)} lies in the convex hull of the terms and 1."
        plane = Polytope(problem.support).separating_plane(doubled)
        if plane is None:
            return f"its square {self._name(doubled)} lies outside the Newton polytope."
        normal, ceiling = plane
        exponents = [f"deg({self._name((v,))})" for v in range(len(problem.variables))]
        form = polynomial_label(Polynomial({(v,): weight for v, weight in enumerate(normal)}), exponents)
        return (
            f"every term has {form} ≤ {ceiling}, and its square {self._name(doubled)} has "
            f"{sum(normal[v] for v in doubled)}."
        )

    def _reduced(self, monomial: Monomial) -> tuple[bool, str]:
        """Returns whether a monomial of `full` is in the reduced basis, and the reason."""
        admission = self.chain.admissions.get(monomial)
        source = "a term"
        if self.rounds:
            source = "a moment that the objective or a constraint needs"
        if admission is None:
            return (
                False,
                f"no product of it with a basis monomial is {source}, or the square of a monomial that is kept.",
            )
        if dropped := next((i for i, basis in enumerate(self.rounds) if monomial not in basis), 0):
            return False, f"round {dropped} drops it: the localizing blocks have shrunk, and no longer need it."
        binary = self.hierarchy.binary
        total = binary.times(monomial, admission.partner)
        if not total:
            why = "the constant, which always counts"
        elif total in self.support:
            why = source
        else:
            root = self._name(binary.square_root(total))
            why = f"the square of {root}, a member of B{subscript(admission.round - 1)}"
        return (
            True,
            f"times {self._name(admission.partner)} it is {self._name(total)}, {why}. It enters at "
            f"B{subscript(admission.round)}.",
        )
