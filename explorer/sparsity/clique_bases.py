"""The monomial bases of a problem whose variables are split into cliques (correlative sparsity).

A `Cover` lists those cliques, each with its relaxation order. All cliques share one list of monomials, and each takes
the ones in its own variables.
"""

from functools import cache

from explorer.algebra.errors import InputError
from explorer.algebra.monomial import ONE, Monomial, graded
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, check_basis_size, standard_basis
from explorer.sparsity.cover import Cover
from explorer.sparsity.newton import newton_basis
from explorer.sparsity.options import BASES, read_monomials


def standard_monomials(cover: Cover) -> Basis:
    """Returns every monomial whose variables lie within one clique, up to that clique's relaxation order."""
    found: set[Monomial] = set()
    for clique, order in zip(cover.cliques, cover.orders, strict=True):
        found.update(standard_basis(clique, order, cover.binary))
        check_basis_size(len(found))
    return graded(found)


def lossless_monomials(problem: Problem, cover: Cover) -> Basis:
    """Returns the smallest basis known not to weaken the bound: the Newton one, or the standard one under constraints.

    The exponents within a clique form a face of the Newton polytope, so the clique's own terms give its part.
    """
    if problem.constraints:
        return standard_monomials(cover)
    # The cliques of a chain or a grid have the same terms under other names.
    newton_basis_once = cache(newton_basis)
    found: set[Monomial] = set()
    for clique, terms in zip(cover.cliques, cover.share_out(problem.support), strict=True):
        place = {variable: position for position, variable in enumerate(clique)}
        renamed = frozenset(tuple(map(place.__getitem__, term)) for term in terms)
        found.update(tuple(map(clique.__getitem__, monomial)) for monomial in newton_basis_once(renamed))
        check_basis_size(len(found))
    return graded(found)


def typed_monomials(text: str, problem: Problem, cover: Cover) -> Basis:
    """Returns the basis that the user typed as a list, such as "1, x, x*y". The monomial 1 is always added.

    Raises `InputError` if a monomial fits no clique, or if under constraints its degree is above the relaxation order.
    """
    if "," not in text and text.strip() != "1":
        raise InputError(f"The basis must be {', '.join(BASES)}, a member such as B2, or a list such as '1, x, x*y'.")
    check_basis_size(text.count(","))
    basis = graded({ONE, *map(cover.binary.reduce, read_monomials(text, problem))})
    if cover.binary:
        # Finding the edges then goes through the multilinear monomials up to the basis's degree.
        check_basis_size(cover.binary.count_monomials(cover.cliques[0], len(basis[-1])))
    for monomial in reversed(basis):
        name, orders = monomial_text(monomial, problem.variables), [cover.orders[i] for i in cover.holders(monomial)]
        if not orders:
            raise InputError(f"The basis holds {name}, and no clique of variables holds all of its variables.")
        if problem.constraints and len(monomial) > max(orders):
            raise InputError(
                f"The basis holds {name}, whose degree is above the relaxation order {max(orders)}. Raise it."
            )
    return basis


def clique_bases(problem: Problem, cover: Cover, basis: Basis) -> list[Basis]:
    """Returns for each clique its part of the basis, which is the nodes of its moment graph.

    Monomials above a clique's relaxation order are left out, unless the problem has no constraints and all cliques have
    the same order.
    """
    shares = cover.share_out(basis)
    if not problem.constraints and len(set(cover.orders)) == 1:
        return list(map(tuple, shares))
    return [tuple(m for m in share if len(m) <= order) for share, order in zip(shares, cover.orders, strict=True)]
