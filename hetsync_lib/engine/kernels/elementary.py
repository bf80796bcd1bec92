"""Sines, exponentials, logarithms and powers of all lanes at once.

Each follows one plan: use an identity to bring the argument near zero, sum a Taylor series there, and undo the
identity. A series stops where its next term no longer changes a double. The results are within four units in the
last place of the exact ones, with or without fused multiply-add. Arguments too extreme for the plan go to the C
library, and are as accurate as it is.
"""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

import sympy as sp

from .vectors import Operand, Vector, repaired, where


def _pieces(constant: sp.Expr, places: Sequence[int]) -> list[float]:
    """Write a constant as a sum of doubles: one that ends at each of those binary places, and the rest.

    A short piece times a short number is exact, and the sum holds more digits than one double could.
    """
    rest, pieces = Fraction(str(constant.evalf(60))), []
    for place in places:
        piece = Fraction(round(rest * 2**place), 2**place)
        pieces.append(float(piece))
        rest -= piece
    return [*pieces, float(rest)]


#: Three pieces of 29 bits and the rest. They leave 24 of a double's 53 bits for the count of quarter turns.
QUARTER_TURN, LARGEST_ANGLE = _pieces(sp.pi / 2, (28, 57, 86)), 2.0**24
#: The coarse part of a logarithm ends at this binary place.
COARSE = 20
LN2 = _pieces(sp.log(2), (COARSE,))
#: An exponent multiplies the logarithm's rounding error, which up to this size stays below the last place.
LARGEST_EXPONENT = 32.0
#: A double of about this size has no room for a fraction, so adding it rounds to an integer, held in the lowest bits.
ROUNDER = 1.5 * 2.0**52
#: A double's bits, and what is added to its exponent there.
SIGN_BIT, FRACTION_BITS, BIAS = 2**63, 52, 1023

# The Taylor series of sin r, cos r, exp r and atanh s, after the terms that the functions below spell out.
SINE = [(-1) ** n / math.factorial(2 * n + 1) for n in range(1, 8)]
COSINE = [(-1) ** n / math.factorial(2 * n) for n in range(1, 9)]
EXPONENTIAL = [1 / math.factorial(n) for n in range(2, 14)]
ATANH = [1 / (2 * n + 1) for n in range(1, 11)]


def sin(x: Vector) -> Vector:
    turns, sine, cosine = _quarter_turns(abs(x))
    value = _times_sign(_turned(turns, sine, cosine), x)
    return repaired(value, abs(x) > LARGEST_ANGLE, math.sin, x)


def cos(x: Vector) -> Vector:
    turns, sine, cosine = _quarter_turns(abs(x))
    return repaired(_turned(turns + 1, sine, cosine), abs(x) > LARGEST_ANGLE, math.cos, x)


def tan(x: Vector) -> Vector:
    turns, sine, cosine = _quarter_turns(abs(x))
    value = _times_sign(_turned(turns, sine, cosine) / _turned(turns + 1, sine, cosine), x)
    return repaired(value, abs(x) > LARGEST_ANGLE, math.tan, x)


def exp(x: Vector) -> Vector:
    return _exp_of_sum(x)


def sinh(x: Vector) -> Vector:
    grown = _exp_minus_one(abs(x))
    value = _times_sign(0.5 * (grown + grown / (grown + 1)), x)
    return repaired(value, abs(x) > 700, math.sinh, x)  # exp overflows a little before sinh does


def cosh(x: Vector) -> Vector:
    grown = exp(abs(x))
    return repaired(0.5 * (grown + 1 / grown), abs(x) > 700, math.cosh, x)


def tanh(x: Vector) -> Vector:
    grown = _exp_minus_one(2 * _at_most(abs(x), 20))  # from there on, tanh rounds to 1
    return _times_sign(grown / (grown + 2), x)


def log(x: Vector) -> Vector:
    coarse, fine = _log_as_sum(x)
    return repaired(coarse + fine, ~_is_normal(x), math.log, x)


def power(x: Vector, y: Vector) -> Vector:
    """Return exp(y log x). That product may reach 700, so it needs more digits than one double has."""
    coarse, fine = _log_as_sum(abs(x))
    short_y = _rounded(y, 16)  # 21 bits, times the 30 of the coarse part: exact
    size = _exp_of_sum(short_y * coarse, y.times_plus(fine, (y - short_y) * coarse))
    vanishes = x.compare("==", 0) & (y > 0)
    size = where(vanishes, 0, size)

    # A negative number has only whole powers, and the odd ones are negative.
    whole = _rounded(y).compare("==", y)
    value = where(whole & _integer_bits(y).bit(0), _times_sign(size, x), size)
    value = where(~whole & (x < 0), math.nan, value)
    usual = (_is_normal(abs(x)) | vanishes) & abs(y).compare("<=", LARGEST_EXPONENT)
    return repaired(value, ~usual, math.pow, x, y)


def _quarter_turns(x: Vector) -> tuple[Vector, Vector, Vector]:
    """Return k, sin r and cos r, where x = k π/2 + r and |r| ≤ π/4."""
    turns, r = _rounded(x * (2 / math.pi)), x
    for piece in QUARTER_TURN:
        r = turns.times_plus(-piece, r)
    square = r * r
    sine = (r * square).times_plus(_polynomial(square, SINE), r)
    cosine = square.times_plus(_polynomial(square, COSINE), 1)
    return turns, sine, cosine


def _turned(turns: Vector, sine: Vector, cosine: Vector) -> Vector:
    """Return sin(k π/2 + r), which goes round sin r, cos r, −sin r and −cos r as k counts up."""
    count = _integer_bits(turns)
    value = where(count.bit(0), cosine, sine)
    return where(count.bit(1), -value, value)


def _doublings(x: Vector, extra: Vector | None = None) -> tuple[Vector, Vector]:
    """Return k + ``ROUNDER`` and exp r − 1, where x + extra = k ln 2 + r and |r| ≤ ln 2 / 2."""
    count = (x if extra is None else x + extra).times_plus(1 / math.log(2), ROUNDER)
    doublings = count - ROUNDER
    r = doublings.times_plus(-LN2[0], x)
    r = doublings.times_plus(-LN2[1], r) if extra is None else r + doublings.times_plus(-LN2[1], extra)
    return count, (r * r).times_plus(_polynomial(r, EXPONENTIAL), r)


def _exp_of_sum(x: Vector, extra: Vector | None = None) -> Vector:
    """Return exp(x + extra), for an ``extra`` below 1 whose digits that sum would lose."""
    x = _at_most(where(x < -750, -750, x), 750)  # beyond these, the answer is 0 or infinite all the same
    count, growth = _doublings(x, extra)
    # 2ᵏ may be out of range, but its two halves never are. One is rounded down, and the other up.
    half, other_half = (_two_to((count + (2 * BIAS + up)).bits() >> 1) for up in (0, 1))
    return half.times_plus(growth, half) * other_half


def _exp_minus_one(x: Vector) -> Vector:
    """Return exp x − 1 for 0 ≤ x ≤ 700, with all its digits even where x is tiny."""
    count, growth = _doublings(x)
    scale = _two_to((count + BIAS).bits())
    return scale.times_plus(growth, scale - 1)


def _log_as_sum(x: Vector) -> tuple[Vector, Vector]:
    """Return log x as a coarse part of few digits, and a small correction.

    With x = 2ᵏ (1 + f) and s = f / (2 + f), it is k ln 2 + 2 atanh s.
    """
    doublings, mantissa = _exponent_and_mantissa(x)
    f, reciprocal = mantissa - 1, 1 / (mantissa + 1)
    s = f * reciprocal
    # Long division: keep some digits of s, and find the others from the remainder f − s (2 + f), by exact products.
    short_s, short_f = _rounded(s, COARSE), _rounded(f, COARSE)
    remainder = short_s.times_plus(short_f - f, short_s.times_plus(-(2 + short_f), f))
    rest_of_s = remainder * reciprocal
    rest_of_atanh = (s * s * s).times_plus(_polynomial(s * s, ATANH), rest_of_s)
    return doublings.times_plus(LN2[0], 2 * short_s), doublings.times_plus(LN2[1], 2 * rest_of_atanh)


def _exponent_and_mantissa(x: Vector) -> tuple[Vector, Vector]:
    """Return k and m, where x = 2ᵏ m and √½ < m ≤ √2."""
    biased = x.bits() >> FRACTION_BITS
    exponent = (biased | _bits_of_two_to(FRACTION_BITS)).doubles() - (2.0**FRACTION_BITS + BIAS)
    mantissa = (x.bits() & (2**FRACTION_BITS - 1) | _bits_of_two_to(0)).doubles()
    large = mantissa > math.sqrt(2)
    return where(large, exponent + 1, exponent), where(large, 0.5 * mantissa, mantissa)


def _polynomial(x: Vector, coefficients: Sequence[Operand]) -> Vector:
    """Return c₀ + c₁ x + c₂ x² + … as (c₀ + c₁ x) + (c₂ + c₃ x) x² + …, a polynomial in x² of half the length.

    Unlike the steps of Horner's rule, the brackets need not wait for each other.
    """
    pairs = zip(coefficients[::2], coefficients[1::2], strict=False)
    brackets = [x.times_plus(odd, even) for even, odd in pairs]
    unpaired = coefficients[2 * len(brackets) :]
    return brackets[0] if len(coefficients) == 2 else _polynomial(x * x, [*brackets, *unpaired])


def _rounded(x: Vector, places: int = 0) -> Vector:
    """Round to that many binary places."""
    return (x + ROUNDER / 2**places) - ROUNDER / 2**places


def _integer_bits(x: Vector) -> Vector:
    """Return bits that end in those of the integer nearest to x."""
    return (x + ROUNDER).bits()


def _two_to(biased: Vector) -> Vector:
    """Return 2ᵏ from bits that end in those of k + ``BIAS``, by moving them into a double's exponent."""
    return (biased << FRACTION_BITS).doubles()


def _bits_of_two_to(k: int) -> int:
    return (k + BIAS) << FRACTION_BITS


def _times_sign(value: Vector, x: Vector) -> Vector:
    """Negate ``value`` where x is negative or −0."""
    return (value.bits() ^ (x.bits() & SIGN_BIT)).doubles()


def _at_most(x: Vector, limit: float) -> Vector:
    """Return the smaller of the two, but keep a NaN."""
    return where(x > limit, limit, x)


def _is_normal(x: Vector) -> Vector:
    """Return whether x is positive, finite, and large enough to have all its digits."""
    return x.compare(">=", sys.float_info.min) & (x < math.inf)
