"""Julia's operators, and the functions of Base that are read. Quoted titles are sections of its manual."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce
from weakref import WeakSet

import numpy as np

from explorer.algebra.errors import InputError
from explorer.formats.script.interpreter import Function, Interpreter, table
from explorer.formats.script.models import variables_in
from explorer.formats.script.values import (
    Algebra,
    Grid,
    Scalar,
    Thing,
    decide,
    double,
    exact,
    expect,
    integer,
    number,
    scalar,
)

_TYPES = """Any BigInt Float32 Float64 BigFloat AbstractFloat Real Number Rational Vector Matrix Array AbstractVector
    Tuple Union Variable PolyVar Monomial Term Poly Polynomial AbstractPolynomial AbstractPolynomialLike AffExpr
    QuadExpr VariableRef Num"""
INTEGER_BITS = {"Int8": 8, "Int16": 16, "Int32": 32, "Int64": 64, "Int128": 64, "Int": 64, "Integer": 64}
"""The integer types that are read, and from how many bits on a result counts as an overflow."""
SHARED = "This array shares its entries with a view, or a transposed or reshaped array. Make that with copy(…)."


@dataclass(eq=False)
class Array(Grid):
    is_adjoint: bool = False
    """The row x' of a vector, whose product with a vector is a number and not a vector of one."""
    sharing: WeakSet["Array"] = field(default_factory=WeakSet)
    """The arrays that Julia keeps in the same memory, as long as the script can still reach them."""

    def view(self, block: Thing, is_adjoint: bool = False) -> "Array":
        self.sharing |= {self, view := replace(Array.of(block), is_adjoint=is_adjoint, sharing=self.sharing)}
        return view


class Lazy(Function):
    """After "Generator Expressions": a function that computes the values each time that they are asked for."""

    shape: tuple[int, ...] = ()


@dataclass(frozen=True)
class Identity:
    """A multiple of LinearAlgebra's I, which takes the size of the matrix that it meets."""

    factor: Scalar
    algebra: Algebra

    def sized(self, rows: int, columns: int) -> Array:
        cells = range(self.algebra.sized(max(rows, 0) * columns))
        return Array([self.factor if cell % rows == cell // rows else exact(0) for cell in cells], (rows, columns))


@dataclass(frozen=True)
class Type:
    """After "Conversion and Promotion". The listed types keep a number's value."""

    name: str

    def __call__(self, *things: Thing) -> Thing:
        if self.name in ("Matrix", "Array") and things and isinstance(things[0], Identity):
            return things[0].sized(*map(integer, things[1:]))
        if self.name in ("Vector", "Matrix", "Array"):
            return collect(*things) if things else vector([])
        if self.name not in (*_TYPES.split(), *INTEGER_BITS):
            raise InputError(f"{self.name} is understood only as the type of an array's entries.")
        if self.name == "Tuple":
            return tuple(collect(*things).items)
        (thing,) = map(scalar, things)
        if self.name in ("Float32", "Float64", "BigFloat", "AbstractFloat", "BigInt"):
            return replace(thing, double=double(thing))
        return exact(integer(thing)) if self.name in INTEGER_BITS else thing


def vector(items: list[Thing]) -> Array:
    return Array(items, (len(items),))


def array(thing: Thing) -> Array:
    return expect(Array, thing, "An array")


def iterate(thing: Thing) -> Iterator[Thing]:
    """After "Iteration", a number holds itself. A polynomial would give its terms, and is refused."""
    if isinstance(thing, Grid | tuple | Lazy):
        return thing() if isinstance(thing, Lazy) else iter(thing if isinstance(thing, tuple) else thing.items)
    return iter([expect(Scalar, None if variables_in([thing]) else thing, "An array or a number")])


def collect(thing: Thing) -> Array:
    return Array(items := list(iterate(thing)), getattr(thing, "shape", ()) or (len(items),))


def entries(thing: Thing) -> list[Thing]:
    return collect(thing).items if isinstance(thing, Array | tuple | Lazy) else [thing]


class JuliaBase(Interpreter):
    def functions(self) -> dict[str, Thing]:
        spelled = {
            "sum": partial(self._reduce, self._total),
            "prod": partial(self._reduce, lambda items: self.on_numbers["prod"](*items)),
            "minimum": partial(self._reduce, partial(min, key=number)),
            "maximum": partial(self._reduce, partial(max, key=number)),
            "map": lambda f, a, *b: self.broadcast(f, a, *(Array(entries(t), collect(a).shape) for t in b)),
            "enumerate": lambda thing: Lazy([], lambda _: ((exact(i), x) for i, x in enumerate(iterate(thing), 1))),
            "dot": self._dot,
            "tr": lambda a: self._total(a.block().diagonal()) if array(a).shape[0] == a.shape[1] else None,
            "transpose": self.adjoint,
            "diagm Diagonal": self._diagonal_matrix,
            "vcat": partial(self.join, 0),
            "hcat": partial(self.join, 1),
            "tuple": lambda *things: things,
            "collect": collect,
            "copy": lambda a: Array(list(a.items), a.shape, a.is_adjoint) if isinstance(a, Array) else scalar(a),
            "vec": lambda a: a if len(array(a).shape) == 1 else a.view(a.block().ravel("F")),
            "reshape": lambda a, *sizes: array(a).view(a.block().reshape(self.fill(None, *sizes).shape, order="F")),
            "fill": self.fill,
            "zeros": lambda *given: self.fill(exact(0), *given[isinstance(given[0], Type) :]),
            "ones": lambda *given: self.fill(exact(1), *given[isinstance(given[0], Type) :]),
            "zero": partial(self.broadcast, lambda thing: expect(Scalar | Type, thing, "A polynomial") and exact(0)),
            "one": lambda thing: expect(Scalar | Type, thing, "A polynomial") and exact(1),
            "typeof eltype": lambda _: Type("Any"),
            "length": lambda thing: exact(len(collect(thing).items)),
            "size": lambda a, *d: exact([0, *array(a).shape, 1][integer(*d)]) if d else (*map(exact, array(a).shape),),
            "eachindex": lambda thing: vector(self.algebra.progression(True, exact(len(collect(thing).items)))),
            "setdiff": self._without,
            "push!": lambda a, *things: self._insert(a, len(array(a).items), things),
            "pushfirst!": lambda a, *things: self._insert(a, 0, things),
            "append!": lambda a, things: self._insert(a, len(array(a).items), tuple(iterate(things))),
            "div": partial(self.operate, "÷"),
            "abs2": lambda thing: self.algebra.combine("*", thing, thing),
            "floor": lambda *things: self.on_numbers["floor"](*things[isinstance(things[0], Type) :]),
            "ceil": lambda *things: self.on_numbers["ceil"](*things[isinstance(things[0], Type) :]),
            "iseven": lambda thing: integer(thing) % 2 == 0,
            "isodd": lambda thing: integer(thing) % 2 == 1,
            "float big": lambda a: a.view(a.block(0)) if isinstance(a, Array) else Type("Float64")(a),
            "maxdegree": self.on_numbers["degree"],
            "variables": lambda thing: vector([Scalar({(v,): 1}) for v in sorted(variables_in(entries(thing)))]),
        }
        constants = {"true": True, "false": False, "Inf": math.inf, "I": Identity(exact(1), self.algebra)}
        types = {name: Type(name) for name in (*_TYPES.split(), *INTEGER_BITS)}
        return self.on_numbers | table(spelled) | constants | types

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        """After "Arithmetic Operators" and "Array and Vectorized Operators and Functions"."""
        if sign[0] == ".":
            return self.broadcast(partial(self.operate, sign[1:]), a, b)
        if sign in "⋅∩":
            return self._dot(a, b) if sign == "⋅" else self.algebra.conditions([a, b])
        if sign in "÷%":
            rest = self.algebra.remainder(a, b, math.trunc)
            return rest if sign == "%" else exact(number(self.operate("//", self.operate("-", a, rest), b)))
        if isinstance(a, Identity) or isinstance(b, Identity):
            return self._operate_with_identity(sign, a, b)
        if not isinstance(a, Array) and not isinstance(b, Array):
            return self.algebra.combine(sign[0], a, b, is_float=sign == "/")
        arrays = [thing for thing in (a, b) if isinstance(thing, Array)]
        if len(arrays) == 2 and sign == "*":
            result = replace(a.times(self.algebra, b), is_adjoint=a.is_adjoint)
            return result if len(b.shape) > 1 else result.items[0] if a.is_adjoint else vector(result.items)
        is_scaling = len(arrays) == 1 and (sign == "*" or (sign[0] == "/" and a is arrays[0]))
        if not is_scaling and not (len(arrays) == 2 and sign in "+-" and a.block().shape == b.block().shape):
            raise InputError(f"Julia has no {sign} for these shapes. Entry by entry, it is written .{sign}")
        return replace(self.broadcast(partial(self.operate, sign), a, b), is_adjoint=all(t.is_adjoint for t in arrays))

    def _operate_with_identity(self, sign: str, a: Thing, b: Thing) -> Thing:
        identity, other = (a, b) if isinstance(a, Identity) else (b, a)
        if sign in "+-" and isinstance(other, Array) and len(other.shape) == 2 and len(set(other.shape)) == 1:
            stand_in = identity.sized(*other.shape)
        elif sign == "*" or (sign == "/" and identity is a):
            stand_in = identity.factor
        else:
            raise InputError("I is understood in a product, and in a sum with a square matrix.")
        result = self.operate(sign, stand_in, b) if identity is a else self.operate(sign, a, stand_in)
        return result if isinstance(other, Array) else replace(identity, factor=scalar(result))

    def _diagonal_matrix(self, thing: Thing) -> Array:
        (size,) = array(thing).shape
        matrix = self.fill(exact(0), exact(size), exact(size))
        matrix.items[:: size + 1] = thing.items
        # A Diagonal keeps its entries in the vector's memory.
        return thing.view(matrix.block())

    def broadcast(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """After "Broadcasting": one level deep, so an entry that is an array is passed whole."""
        grids = [collect(thing) if isinstance(thing, Array | tuple | Lazy) else Grid([thing], ()) for thing in things]
        if not any(grid.shape for grid in grids):
            return function(*things)
        result = Array.broadcast(self.algebra, function, grids)
        return result if any(isinstance(thing, Array | Lazy) for thing in things) else tuple(result.items)

    def join(self, axis: int, *things: Thing) -> Array:
        """After "Concatenation": arrays are spread, and anything else is one entry."""
        arrays = [thing if isinstance(thing, Array) else vector([thing]) for thing in things] or [vector([])]
        rank = max(axis + 1, *(len(a.shape) for a in arrays))
        result = Array.of(np.concatenate([a.block(rank) for a in arrays], axis))
        return replace(result, is_adjoint=axis == 1 and {t.is_adjoint for t in things if type(t) is Array} == {True})

    def adjoint(self, thing: Thing) -> Thing:
        if not isinstance(thing, Array):
            return scalar(thing)
        self.algebra.spend(len(thing.items))
        block = Grid(list(map(scalar, thing.items)), thing.shape).block()
        return thing.view(block[0] if thing.is_adjoint else block.T, len(thing.shape) == 1)

    def fill(self, item: Thing, *sizes: Thing) -> Array:
        shape = tuple(range(integer(size) + 1)[-1] for given in sizes for size in entries(given))
        return Array([item] * self.algebra.sized(math.prod(shape)), shape)

    def _total(self, items: list[Thing]) -> Thing:
        has_arrays = any(isinstance(item, Array) for item in items)
        return reduce(partial(self.operate, "+"), items) if has_arrays else self.algebra.total(items)

    def _reduce(self, fold: Callable[[list[Thing]], Thing], first: Thing, second: Thing = None) -> Thing:
        return fold(entries(first) if second is None else list(map(first, iterate(second))))

    def _dot(self, first: Thing, *others: Thing) -> Thing:
        right = self.operate("*", *map(array, others)) if others[1:] else others[0]
        return Grid(entries(first), (1, len(entries(first)))).times(self.algebra, vector(entries(right))).items[0]

    def _without(self, a: Thing, b: Thing) -> Array:
        kept = {decide(Fraction, item): item for item in iterate(a)}
        for item in iterate(b):
            kept.pop(decide(Fraction, item), None)
        return vector(list(kept.values()))

    def _insert(self, held: Thing, position: int, things: tuple[Thing, ...]) -> Array:
        if len(array(held).sharing) > 1:
            raise InputError(SHARED)
        (size,) = held.shape
        held.items[position:position], held.shape = things, (size + self.algebra.sized(len(things)),)
        return held
