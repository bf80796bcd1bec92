"""A numba type that holds one quantity for ``LANES`` grid points, so each operation is a vector instruction.

Kernels written with it read like code for one grid point. A ``Block`` has one row per variable;
a number or a one-row block broadcasts over the rows, as in NumPy. Lanes never mix, so a point's
result does not depend on its neighbours in the block. Spelling the vectors out, instead of leaving
loops to the optimiser, keeps them whatever functions a model uses.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model

from . import elementary
from .vectors import LANES, VECTOR, Formula, Vector, from_library, subroutine

ZERO, ONE = (ir.Constant(VECTOR, [value] * LANES) for value in (0.0, 1.0))
FUSE = ("contract",)  # fused multiply-add, but no reordering and no assumption that values are finite
#: Kernels allocate nothing, and counting references to their arrays would take most of their time.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
#: Decorates a kernel's helpers.
inline = njit(**dict[str, Any](OPTIONS, forceinline=True, no_cpython_wrapper=True))
#: Decorates a whole step, which is then compiled only inside its caller, and not on its own as well.
#: Use it sparingly: on the smaller helpers it can change how products round, and so a chaotic orbit.
pasted = njit(**dict[str, Any](OPTIONS, inline="always"))
# numba's type hints count the typing context among an intrinsic's arguments, which no caller passes.
intrinsic: Any = extending.intrinsic


class Block(types.Type):
    def __init__(self, height: int) -> None:
        self.height = height
        super().__init__(f"Block{height}")


@register_model(Block)
class BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Block) -> None:
        super().__init__(manager, kind, ir.ArrayType(VECTOR, kind.height))


def _row(context: Any, builder: Any, kind: Any, value: Any, index: int = 0) -> Any:
    if isinstance(kind, Block):
        return builder.extract_value(value, min(index, kind.height - 1))
    first = builder.insert_element(ZERO, context.cast(builder, value, kind, types.float64), ir.IntType(32)(0))
    return builder.shuffle_vector(first, ZERO, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _address(context: Any, builder: Any, signature: Any, args: Any, offset: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    row = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, VECTOR.as_pointer()), [builder.add(row, row.type(offset))])


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, row: Any, height: Any) -> Any:
    """Read ``height`` rows, from ``row`` on, of a contiguous array whose last axis is the lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        at = [_address(context, builder, signature, args, i) for i in range(height.literal_value)]
        return cgutils.pack_array(builder, [builder.load(address, align=8) for address in at])

    return Block(height.literal_value)(array, row, height), emit


@intrinsic
def store(_: Any, array: Any, row: Any, block: Any) -> Any:
    """Write a block where :func:`load` would read it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        for i in range(block.height):
            address = _address(context, builder, signature, args, i)
            builder.store(builder.extract_value(args[2], i), address, align=8)

    return types.void(array, row, block), emit


@intrinsic
def stack(_: Any, items: Any) -> Any:
    """Join a tuple of rows or numbers into one block."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = zip(items, cgutils.unpack_tuple(builder, args[0]), strict=True)
        return cgutils.pack_array(builder, [_row(context, builder, *pair) for pair in values])

    return Block(len(items))(items), emit


@intrinsic
def rows(_: Any, block: Any) -> Any:
    """Split a block into a tuple of rows."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vectors = cgutils.unpack_tuple(builder, args[0], block.height)
        parts = [cgutils.pack_array(builder, [vector]) for vector in vectors]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(Block(1), block.height)(block), emit


def _define(function: Any, emit: Callable[..., Any], arity: int, on_numbers: bool = False) -> Any:
    """Teach numba that ``function`` acts row by row, as ``emit(context, builder, *vectors)``."""

    def result(*kinds: Any) -> Block | None:
        heights = [kind.height for kind in kinds if isinstance(kind, Block)]
        return Block(max(heights, default=1)) if heights or on_numbers else None

    typers: list[Any] = [lambda a: result(a), lambda a, b: result(a, b), lambda a, b, c: result(a, b, c)]
    extending.type_callable(function)(lambda context: typers[arity - 1])

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        operands = list(zip(signature.args, args, strict=True))
        height = signature.return_type.height
        vectors = [[_row(context, builder, *operand, i) for operand in operands] for i in range(height)]
        return cgutils.pack_array(builder, [emit(context, builder, *row) for row in vectors])

    mixed = [(Block,)] if arity == 1 else [(Block, Block), (Block, types.Number), (types.Number, Block)]
    for kinds in [(types.Any,) * arity] if on_numbers else mixed:
        lower_builtin(function, *kinds)(lower)
    return function


def _function(emit: Callable[..., Any], arity: int = 1) -> Any:
    def compiled_only(*args: Any) -> None:
        raise TypeError("Lane functions exist only inside kernels.")

    return _define(compiled_only, emit, arity, on_numbers=True)


def _instruction(name: str) -> Callable[..., Any]:
    return lambda context, builder, a, b: getattr(builder, name)(a, b, flags=FUSE)


def _formula(formula: Formula, arity: int = 1) -> Any:
    def emit(context: Any, builder: Any, *values: Any) -> Any:
        return formula(*(Vector(context, builder, value) for value in values)).value

    return _function(emit, arity)


def _elementary(formula: Formula, arity: int = 1) -> Any:
    return _formula(lambda *vectors: subroutine(formula.__name__, formula, vectors, inline=True), arity)


def _lane_by_lane(function: Callable[..., float], arity: int = 1) -> Any:
    return _formula(partial(from_library, function), arity)


def _choice(relation: str, *outcomes: Any) -> Any:
    """Compare two rows, and yield the ``outcomes`` or, without them, the row that wins."""
    return _function(lambda _, b, x, y: b.select(b.fcmp_ordered(relation, x, y), *(outcomes or (x, y))), 2)


for _operator, _name in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _operator), _instruction(_name), 2)
    _define(getattr(operator, "i" + _operator), _instruction(_name), 2)
_define(operator.neg, lambda context, builder, a: builder.fneg(a), 1)

Abs, floor, sqrt = (_formula(operator.methodcaller("call", name)) for name in ("fabs", "floor", "sqrt"))
sin, cos, tan = map(_elementary, (elementary.sin, elementary.cos, elementary.tan))
sinh, cosh, tanh = map(_elementary, (elementary.sinh, elementary.cosh, elementary.tanh))
exp, log, power = _elementary(elementary.exp), _elementary(elementary.log), _elementary(elementary.power, 2)
asin, acos, atan = map(_lane_by_lane, (math.asin, math.acos, math.atan))
asinh, acosh, atanh = map(_lane_by_lane, (math.asinh, math.acosh, math.atanh))
atan2, erf = _lane_by_lane(math.atan2, 2), _lane_by_lane(math.erf)
Max, Min = _choice(">"), _choice("<")
# Truth values are rows of 1.0 and 0.0.
less, equal = _choice("<", ONE, ZERO), _choice("==", ONE, ZERO)
where = _function(lambda _, b, test, x, y: b.select(b.fcmp_ordered("!=", test, ZERO), x, y), 3)
