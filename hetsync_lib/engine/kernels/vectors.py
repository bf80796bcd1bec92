"""Arithmetic that writes machine instructions: ``a * b + c`` on a :class:`Vector` emits them, and computes nothing.

A formula written this way goes straight to LLVM, so it costs numba no time to infer its types. Each operation
rounds as written: the optimiser may neither reorder nor fuse them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, config

_CHOSEN = vars(config)["CPU_FEATURES"]
#: The vector instructions that numba compiles for: the processor's, unless ``NUMBA_CPU_FEATURES`` says otherwise.
FEATURES = binding.get_host_cpu_features().flatten() if _CHOSEN is None else _CHOSEN
#: One register's worth: wider blocks spill to memory and were measured to be slower.
LANES = 8 if "+avx512f" in FEATURES else 4
VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)


def _operator(instruction: str) -> Callable[["Vector", "Operand"], "Vector"]:
    """Return the method that emits one of LLVM's instructions with two operands."""
    return lambda self, other: self._emit(instruction, self, other)


@dataclass(frozen=True, eq=False)
class Vector:
    """``LANES`` doubles in the code being written; or truth values from a comparison, or the doubles' bits."""

    context: Any
    builder: Any
    value: Any

    __add__ = __radd__ = _operator("fadd")
    __sub__ = _operator("fsub")
    __mul__ = __rmul__ = _operator("fmul")
    __truediv__ = _operator("fdiv")
    __and__ = _operator("and_")
    __or__ = _operator("or_")
    __xor__ = _operator("xor")
    __lshift__ = _operator("shl")
    __rshift__ = _operator("lshr")

    def __rtruediv__(self, other: float) -> "Vector":
        return self._emit("fdiv", other, self)

    def __neg__(self) -> "Vector":
        return self._emit("fneg", self)

    def __abs__(self) -> "Vector":
        return self.call("fabs")

    def __lt__(self, other: "Operand") -> "Vector":
        return self.compare("<", other)

    def __gt__(self, other: "Operand") -> "Vector":
        return self.compare(">", other)

    def __bool__(self) -> bool:
        raise TypeError("Lanes may disagree, so `if` cannot choose between them. Use where().")

    def __invert__(self) -> "Vector":
        return self ^ 1

    def compare(self, relation: str, other: "Operand") -> "Vector":
        """Return truth values, which are false wherever either side is NaN."""
        return self._holding(self.builder.fcmp_ordered(relation, self.value, self._operand(other)))

    def bits(self) -> "Vector":
        """Read doubles as integers: from the top, a sign, 11 bits of exponent and 52 of fraction."""
        return self._holding(self.builder.bitcast(self.value, _INTEGERS))

    def doubles(self) -> "Vector":
        """Undo :meth:`bits`."""
        return self._holding(self.builder.bitcast(self.value, VECTOR))

    def bit(self, place: int) -> "Vector":
        """Return whether these integers have that bit set."""
        masked = self & 2**place
        return self._holding(self.builder.icmp_unsigned("!=", masked.value, self._operand(0)))

    def times_plus(self, factor: "Operand", term: "Operand") -> "Vector":
        """Return ``self * factor + term``, rounded once if the processor can do that, and otherwise twice."""
        return self.call("fmuladd", factor, term)

    def call(self, name: str, *others: "Operand") -> "Vector":
        """Apply one of LLVM's own vector functions."""
        operands = [self._operand(operand) for operand in (self, *others)]
        kind = ir.FunctionType(VECTOR, [VECTOR] * len(operands))
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return self._holding(self.builder.call(function, operands))

    def _holding(self, value: Any) -> "Vector":
        return replace(self, value=value)

    def _operand(self, operand: "Operand") -> Any:
        return operand.value if isinstance(operand, Vector) else self.value.type([operand] * LANES)

    def _emit(self, instruction: str, *operands: "Operand") -> "Vector":
        return self._holding(getattr(self.builder, instruction)(*map(self._operand, operands)))


Operand = Vector | float
Formula = Callable[..., Vector]


def where(test: Vector, yes: Operand, no: Vector) -> Vector:
    """Choose lane by lane, as ``numpy.where`` does."""
    return no._holding(no.builder.select(test.value, no._operand(yes), no.value))


def from_library(function: Callable[..., float], *arguments: Vector) -> Vector:
    """Call the C library's version of a ``math`` function, one lane at a time."""
    context, builder = arguments[0].context, arguments[0].builder
    scalar = context.get_function(function, types.float64(*[types.float64] * len(arguments)))
    result = VECTOR(None)
    for lane in map(ir.IntType(32), range(LANES)):
        value = scalar(builder, [builder.extract_element(vector.value, lane) for vector in arguments])
        result = builder.insert_element(result, value, lane)
    return Vector(context, builder, result)


def repaired(usual: Vector, rare: Vector, function: Callable[..., float], *arguments: Vector) -> Vector:
    """Return ``usual``, but the C library's ``function`` in the lanes that are ``rare``.

    The library is called only if there is such a lane. The others keep their bits even then.
    """
    builder, flags = usual.builder, ir.IntType(LANES)
    any_rare = builder.icmp_unsigned("!=", builder.bitcast(rare.value, flags), flags(0))
    usual_path = builder.block
    with builder.if_then(any_rare, likely=False):
        lane_by_lane = partial(from_library, function)
        slow = subroutine(f"library_{function.__name__}", lane_by_lane, arguments, inline=False)
        mended, rare_path = where(rare, slow, usual), builder.block
    result = builder.phi(VECTOR)
    result.add_incoming(usual.value, usual_path)
    result.add_incoming(mended.value, rare_path)
    return usual._holding(result)


def subroutine(name: str, formula: Formula, arguments: Sequence[Vector], *, inline: bool) -> Vector:
    """Write ``formula`` once, as a function, and call it. Copying it ``inline`` is faster, but slower to compile."""
    context, builder = arguments[0].context, arguments[0].builder
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, kind, f"hetsync_{name}")
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        # It has no side effects, so the optimiser may share equal calls and move them out of loops.
        for attribute in ("alwaysinline" if inline else "noinline", "readnone", "nounwind"):
            function.attributes.add(attribute)
        body = ir.IRBuilder(function.append_basic_block())
        body.ret(formula(*(Vector(context, body, value) for value in function.args)).value)
    return Vector(context, builder, builder.call(function, [vector.value for vector in arguments]))
