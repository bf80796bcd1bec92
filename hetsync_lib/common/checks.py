"""Array types, and the checks that turn bad input into a ``ValueError`` naming the cause."""

import os
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .container import allowed_bytes

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
BoolArray = NDArray[np.bool_]


def finite_array(name: str, values: ArrayLike) -> FloatArray:
    """Return a float copy of ``values``, which must be real, finite and not empty."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be real numbers; got {values!r:.80}.") from None
    if array.size == 0:
        raise ValueError(f"{name} is empty; give at least one value.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds None, NaN or infinity.")
    return array


def number(name: str, value: Any) -> float:
    """Return ``value`` as one finite float."""
    array = finite_array(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be a single number; got shape {array.shape}.")
    return float(array)


def positive(name: str, value: Any) -> float:
    """Return ``value`` as a float above zero."""
    if (result := number(name, value)) <= 0:
        raise ValueError(f"{name} must be positive; got {result:g}.")
    return result


def whole(name: str, value: Any, least: int = 0) -> int:
    """Return ``value`` as an integer of at least ``least``."""
    result = int(value) if isinstance(value, int | np.integer) else number(name, value)
    if result != int(result) or result < least:
        raise ValueError(f"{name} must be a whole number of at least {least}; got {result:g}.")
    return int(result)


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a ``value`` that is not among ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"Unknown {name} {value!r}; choose from {', '.join(map(repr, choices))}.")


def require_type(name: str, value: object, kind: type) -> None:
    """Refuse a ``value`` that is not a ``kind``."""
    if not isinstance(value, kind):
        raise ValueError(
            f"{name} must be a {kind.__name__}; got a {type(value).__name__}. See hs.{kind.__name__}."
        )


def memory_limit() -> float:
    """Bytes one request may use: ``HETSYNC_MEMORY_GB``, else 4 GB or half the machine or container if that is less."""
    if setting := os.environ.get("HETSYNC_MEMORY_GB"):
        return 1e9 * positive("HETSYNC_MEMORY_GB", setting)
    try:
        return min(4e9, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2, allowed_bytes() / 2)
    except (AttributeError, ValueError):  # Windows has no sysconf
        return 4e9


def require_memory(floats: float, what: str, instead: str) -> None:
    """Refuse, before allocating, a request that holds ``floats`` doubles at once."""
    if 8 * floats > memory_limit():
        raise ValueError(
            f"{what} needs about {8e-9 * floats:.3g} GB of memory, over the limit of "
            f"{1e-9 * memory_limit():.3g} GB. {instead}, or raise the limit with HETSYNC_MEMORY_GB."
        )
