"""Julia's arrays, types and operators, and the functions of Base and LinearAlgebra that are read.

A thing is any value of a script, and a Scalar is a polynomial or a number (see values.py). Titles in quotes are
sections of Julia's manual. A function that is given what it cannot take may raise Python's own errors, which the
interpreter reports as not understood.
"""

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
    """A Julia array, which a script can change in place."""

    is_adjoint: bool = False
    """Whether it is the row x' of a vector, whose product with a vector is a number, and not a vector of length 1."""
    sharing: WeakSet["Array"] = field(default_factory=WeakSet)
    """The arrays that Julia keeps in the same memory, as long as the script can still reach them."""

    def view(self, block: Thing, is_adjoint: bool = False) -> "Array":
        """Returns an array with the entries of the NumPy array `block`, marked as sharing this one's memory."""
        view = replace(Array.of(block), is_adjoint=is_adjoint, sharing=self.sharing)
        self.sharing |= {self, view}
        return view


class Lazy(Function):
    """A generator expression, held as a function that computes the values each time that it is called."""

    shape: tuple[int, ...] = ()


@dataclass(frozen=True)
class Identity:
    """A multiple of LinearAlgebra's I, which takes the size of the matrix that it meets."""

    factor: Scalar
    algebra: Algebra

    def sized(self, rows: int, columns: int) -> Array:
        """Returns the matrix of this size that has the factor on its diagonal."""
        items = [exact(0)] * self.algebra.sized(max(rows, 0) * columns)
        for position in range(min(rows, columns)):
            items[position * (rows + 1)] = self.factor
        return Array(items, (rows, columns))


@dataclass(frozen=True)
class Type:
    """A Julia type. Calling it converts a value ("Conversion and Promotion"), which keeps a number's exact value."""

    name: str

    def __call__(self, *things: Thing) -> Thing:
        if self.name in ("Matrix", "Array") and things and isinstance(things[0], Identity):
            return things[0].sized(*map(integer, things[1:]))
        if self.name in ("Vector", "Matrix", "Array") and not things:
            return vector([])
        if self.name in ("Vector", "Matrix", "Array"):
            return collect(*things)
        if self.name not in (*_TYPES.split(), *INTEGER_BITS):
            raise InputError(f"{self.name} is understood only as the type of an array's entries.")
        if self.name == "Tuple":
            return tuple(collect(*things).items)
        (thing,) = map(scalar, things)
        if self.name in ("Float32", "Float64", "BigFloat", "AbstractFloat", "BigInt"):
            return replace(thing, double=double(thing))
        if self.name in INTEGER_BITS:
            return exact(integer(thing))
        return thing


def vector(items: list[Thing]) -> Array:
    return Array(items, (len(items),))


def array(thing: Thing) -> Array:
    """Returns the thing if it is an array, and refuses anything else."""
    return expect(Array, thing, "An array")


def iterate(thing: Thing) -> Iterator[Thing]:
    """Returns the values that a loop over the thing takes.

    By "Iteration", a number holds itself. A polynomial would give its terms, and is refused.
    """
    if isinstance(thing, Lazy):
        return thing()
    if isinstance(thing, Grid):
        return iter(thing.items)
    if isinstance(thing, tuple):
        return iter(thing)
    if variables_in([thing]) or not isinstance(thing, Scalar):
        raise InputError("An array or a number is needed here.")
    return iter([thing])


def collect(thing: Thing) -> Array:
    """Returns a new array of the thing's values, in its shape if it has one, and otherwise as a vector."""
    items = list(iterate(thing))
    return Array(items, getattr(thing, "shape", ()) or (len(items),))


def entries(thing: Thing) -> list[Thing]:
    """Returns the entries of an array, a tuple or a generator, or else the thing alone."""
    if isinstance(thing, Array | tuple | Lazy):
        return collect(thing).items
    return [thing]


def _without_type(things: tuple[Thing, ...]) -> tuple[Thing, ...]:
    """Returns the arguments without the type that may come first, as in zeros(Int, 3) and floor(Int, a)."""
    if isinstance(things[0], Type):
        return things[1:]
    return things


def _as_array(thing: Thing) -> Array:
    """Returns an array as it is, and anything else as a vector of one entry."""
    if isinstance(thing, Array):
        return thing
    return vector([thing])


def _copy(thing: Thing) -> Thing:
    if isinstance(thing, Array):
        return Array(list(thing.items), thing.shape, thing.is_adjoint)
    return scalar(thing)


def _vec(thing: Thing) -> Array:
    """Returns the array's entries as a vector, which shares its memory."""
    if len(array(thing).shape) == 1:
        return thing
    return thing.view(thing.block().ravel("F"))


def _size(thing: Thing, *dimension: Thing) -> Thing:
    """Returns size(a) as a tuple, or size(a, d), which is 1 just past the last dimension."""
    if dimension:
        return exact([0, *array(thing).shape, 1][integer(*dimension)])
    return tuple(map(exact, array(thing).shape))


def _length(size: Thing) -> int:
    """Returns the size of one dimension. A negative one fails, as it does in Julia."""
    if (length := integer(size)) < 0:
        raise ValueError(length)
    return length


def _float(thing: Thing) -> Thing:
    """Returns float(thing). For an array that may be the array itself, so it counts as a view."""
    if isinstance(thing, Array):
        return thing.view(thing.block(0))
    return Type("Float64")(thing)


def _constant_like(value: int, thing: Thing) -> Scalar:
    """Returns zero(thing) or one(thing), of a polynomial, a number or a type."""
    expect(Scalar | Type, thing, "A polynomial")
    return exact(value)


class JuliaBase(Interpreter):
    """The part of the Julia interpreter that computes with values. Its subclass Julia adds statements and scopes."""

    def functions(self) -> dict[str, Thing]:
        """Returns the functions, constants and types that are read, by name."""
        spelled = {
            "sum": partial(self._reduce, self._total),
            "prod": partial(self._reduce, lambda items: self.on_numbers["prod"](*items)),
            "minimum": partial(self._reduce, partial(min, key=number)),
            "maximum": partial(self._reduce, partial(max, key=number)),
            "map": lambda f, a, *b: self.broadcast(f, a, *(Array(entries(t), collect(a).shape) for t in b)),
            "enumerate": lambda thing: Lazy([], lambda _: ((exact(i), x) for i, x in enumerate(iterate(thing), 1))),
            "dot": self._dot,
            "tr": self._trace,
            "transpose": self.adjoint,
            "diagm Diagonal": self._diagonal_matrix,
            "vcat": partial(self.join, 0),
            "hcat": partial(self.join, 1),
            "tuple": lambda *things: things,
            "collect": collect,
            "copy": _copy,
            "vec": _vec,
            "reshape": lambda a, *sizes: array(a).view(a.block().reshape(self.fill(None, *sizes).shape, order="F")),
            "fill": self.fill,
            "zeros": lambda *given: self.fill(exact(0), *_without_type(given)),
            "ones": lambda *given: self.fill(exact(1), *_without_type(given)),
            "zero": partial(self.broadcast, partial(_constant_like, 0)),
            "one": partial(_constant_like, 1),
            "typeof eltype": lambda _: Type("Any"),
            "length": lambda thing: exact(len(collect(thing).items)),
            "size": _size,
            "eachindex": lambda thing: vector(self.algebra.progression(exact(1), exact(len(collect(thing).items)))),
            "setdiff": self._without,
            "push!": lambda a, *things: self._insert(a, len(array(a).items), things),
            "pushfirst!": lambda a, *things: self._insert(a, 0, things),
            "append!": lambda a, things: self._insert(a, len(array(a).items), tuple(iterate(things))),
            "div": partial(self.operate, "÷"),
            "abs2": lambda thing: self.algebra.combine("*", thing, thing),
            "floor": lambda *things: self.on_numbers["floor"](*_without_type(things)),
            "ceil": lambda *things: self.on_numbers["ceil"](*_without_type(things)),
            "iseven": lambda thing: integer(thing) % 2 == 0,
            "isodd": lambda thing: integer(thing) % 2 == 1,
            "float big": _float,
            "maxdegree": self.on_numbers["degree"],
            "variables": lambda thing: vector([Scalar({(v,): 1}) for v in sorted(variables_in(entries(thing)))]),
        }
        constants = {"true": True, "false": False, "Inf": math.inf, "I": Identity(exact(1), self.algebra)}
        types = {name: Type(name) for name in (*_TYPES.split(), *INTEGER_BITS)}
        return self.on_numbers | table(spelled) | constants | types

    def operate(self, sign: str, a: Thing, b: Thing) -> Thing:
        """Returns `a sign b`, by "Arithmetic Operators" and "Array and Vectorized Operators and Functions"."""
        if sign[0] == ".":
            return self.broadcast(partial(self.operate, sign[1:]), a, b)
        if sign == "⋅":
            return self._dot(a, b)
        if sign == "∩":
            return self.algebra.conditions([a, b])
        if sign == "%":
            return self.algebra.remainder(a, b, math.trunc)
        if sign == "÷":
            multiple = self.operate("-", a, self.operate("%", a, b))
            return exact(number(self.operate("//", multiple, b)))
        if isinstance(a, Identity) or isinstance(b, Identity):
            return self._operate_with_identity(sign, a, b)
        if isinstance(a, Array) or isinstance(b, Array):
            return self._operate_on_arrays(sign, a, b)
        return self.algebra.combine(sign[0], a, b, is_float=sign == "/")

    def _operate_on_arrays(self, sign: str, a: Thing, b: Thing) -> Thing:
        """Returns a matrix product, an array times or over a scalar, or a sum of arrays of one shape."""
        arrays = [thing for thing in (a, b) if isinstance(thing, Array)]
        if len(arrays) == 2 and sign == "*":
            result = replace(a.times(self.algebra, b), is_adjoint=a.is_adjoint)
            if len(b.shape) > 1:
                return result
            if a.is_adjoint:
                return result.items[0]
            return vector(result.items)
        is_scaling = len(arrays) == 1 and (sign == "*" or (sign[0] == "/" and a is arrays[0]))
        if not is_scaling and not (len(arrays) == 2 and sign in "+-" and a.block().shape == b.block().shape):
            raise InputError(f"Julia has no {sign} for these shapes. Entry by entry, it is written .{sign}")
        return replace(self.broadcast(partial(self.operate, sign), a, b), is_adjoint=all(t.is_adjoint for t in arrays))

    def _operate_with_identity(self, sign: str, a: Thing, b: Thing) -> Thing:
        """Returns `a sign b` where one side is a multiple of I: a matrix in a sum, and its factor in a product."""
        identity, other = (a, b) if isinstance(a, Identity) else (b, a)
        if sign in "+-" and isinstance(other, Array) and len(other.shape) == 2 and len(set(other.shape)) == 1:
            stand_in = identity.sized(*other.shape)
        elif sign == "*" or (sign == "/" and identity is a):
            stand_in = identity.factor
        else:
            raise InputError("I is understood in a product, and in a sum with a square matrix.")
        if identity is a:
            a = stand_in
        else:
            b = stand_in
        result = self.operate(sign, a, b)
        if isinstance(other, Array):
            return result
        return replace(identity, factor=scalar(result))

    def _trace(self, thing: Thing) -> Thing:
        """Returns the trace of a square matrix. Any other matrix gives None, which nothing accepts as a number."""
        if array(thing).shape[0] != thing.shape[1]:
            return None
        return self._total(thing.block().diagonal())

    def _diagonal_matrix(self, thing: Thing) -> Array:
        """Returns the square matrix that has the vector as its diagonal."""
        (size,) = array(thing).shape
        matrix = self.fill(exact(0), exact(size), exact(size))
        matrix.items[:: size + 1] = thing.items
        # A Diagonal keeps its entries in the vector's memory.
        return thing.view(matrix.block())

    def broadcast(self, function: Callable[..., Thing], *things: Thing) -> Thing:
        """Returns function.(things), entry by entry ("Broadcasting").

        It goes one level deep, so an entry that is an array is passed whole.
        """
        grids: list[Grid] = []
        for thing in things:
            if isinstance(thing, Array | tuple | Lazy):
                grids.append(collect(thing))
            else:
                grids.append(Grid([thing], ()))
        if not any(grid.shape for grid in grids):
            return function(*things)
        result = Array.broadcast(self.algebra, function, grids)
        if any(isinstance(thing, Array | Lazy) for thing in things):
            return result
        return tuple(result.items)

    def join(self, axis: int, *things: Thing) -> Array:
        """Returns vcat(things) for axis 0, and hcat(things) for axis 1.

        By "Concatenation", arrays are spread, and anything else is one entry.
        """
        arrays = list(map(_as_array, things)) or [vector([])]
        rank = max(axis + 1, *(len(a.shape) for a in arrays))
        result = Array.of(np.concatenate([a.block(rank) for a in arrays], axis))
        return replace(result, is_adjoint=axis == 1 and {t.is_adjoint for t in things if type(t) is Array} == {True})

    def adjoint(self, thing: Thing) -> Thing:
        """Returns thing', which shares the array's memory. The adjoint of an adjoint vector is a vector again."""
        if not isinstance(thing, Array):
            return scalar(thing)
        self.algebra.spend(len(thing.items))
        block = Grid(list(map(scalar, thing.items)), thing.shape).block()
        transposed = block[0] if thing.is_adjoint else block.T
        return thing.view(transposed, is_adjoint=len(thing.shape) == 1)

    def fill(self, item: Thing, *sizes: Thing) -> Array:
        """Returns an array that has the item everywhere. The sizes come one by one, or as a tuple."""
        shape = tuple(_length(size) for given in sizes for size in entries(given))
        return Array([item] * self.algebra.sized(math.prod(shape)), shape)

    def _total(self, items: list[Thing]) -> Thing:
        """Returns the sum of polynomials or of arrays."""
        if any(isinstance(item, Array) for item in items):
            return reduce(partial(self.operate, "+"), items)
        return self.algebra.total(items)

    def _reduce(self, fold: Callable[[list[Thing]], Thing], first: Thing, second: Thing = None) -> Thing:
        """Returns sum(a) or sum(f, a), and likewise for prod, minimum and maximum: `fold` is applied to a list."""
        if second is None:
            return fold(entries(first))
        return fold(list(map(first, iterate(second))))

    def _dot(self, first: Thing, *others: Thing) -> Thing:
        """Returns dot(x, y), or dot(x, A, y), which is x'Ay."""
        right = others[0]
        if len(others) > 1:
            right = self.operate("*", *map(array, others))
        row = Grid(entries(first), (1, len(entries(first))))
        return row.times(self.algebra, vector(entries(right))).items[0]

    def _without(self, a: Thing, b: Thing) -> Array:
        """Returns setdiff(a, b) of numbers, in the order of a."""
        kept = {decide(Fraction, item): item for item in iterate(a)}
        for item in iterate(b):
            kept.pop(decide(Fraction, item), None)
        return vector(list(kept.values()))

    def _insert(self, held: Thing, position: int, things: tuple[Thing, ...]) -> Array:
        """Inserts the things into the vector `held`, in place, and returns it. Refused if it shares its memory."""
        if len(array(held).sharing) > 1:
            raise InputError(SHARED)
        (size,) = held.shape
        held.items[position:position], held.shape = things, (size + self.algebra.sized(len(things)),)
        return held
