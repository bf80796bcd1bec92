"""The kinds of argument that a kernel takes. Its annotations are its compiled signature."""

from collections.abc import Callable
from typing import Annotated, Any, get_type_hints

from numba import types

_INDICES = types.uint32[::1]

Count = Annotated[int, types.int64]
Flag = Annotated[bool, types.boolean]
Number = Annotated[float, types.float64]
Counts = Annotated[Any, types.int64[::1]]
Flat = Annotated[Any, types.float64[::1]]
#: Rows of lanes for each block of points: an array of shape (blocks, rows, LANES).
PerPoint = Annotated[Any, types.float64[:, :, ::1]]
#: A sparse matrix by rows: where each row starts, then the columns and values of its entries.
Sparse = Annotated[Any, types.Tuple((_INDICES, _INDICES, types.float64[::1]))]
#: The model's parameter values: a tuple, whose length the model sets.
Parameters = Annotated[Any, "parameters"]


def signature(kernel: Callable[..., None], parameter_count: int) -> Any:
    """Read numba's signature off a kernel's annotations."""
    hints = get_type_hints(kernel, include_extras=True)
    del hints["return"]
    parameters = types.UniTuple(types.float64, parameter_count)
    return types.void(
        *(parameters if hint == Parameters else hint.__metadata__[0] for hint in hints.values())
    )
