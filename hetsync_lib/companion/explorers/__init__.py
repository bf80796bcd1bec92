"""One explorer with two engines: sweeps run in the kernel under JupyterLab, and in the browser in the book."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...common.checks import one_of
from ...common.ranges import Boundary
from ...measure.result import SweepResult
from ..study.case import Case
from .page import StaticExplorer

if TYPE_CHECKING:
    from .widget import Explorer


def explore(
    case: Case,
    result: SweepResult | None = None,
    boundaries: Mapping[str, Boundary] | None = None,
    view: str = "full",
) -> "StaticExplorer | Explorer":
    """Return an explorer to display, as the last line of a cell.

    It is a widget whose sweeps run in the kernel or, where the environment has ``HETSYNC_STATIC=1`` as in the
    book's build, a self-contained piece of HTML that sweeps in the browser.

    Args:
        case: The system and grid that the controls start from.
        result: The case's sweep. Without it the map starts empty.
        boundaries: The case's boundaries. The frozen methods' are recomputed as the controls move; the others
            are drawn for as long as the network and δ stay the same.
        view: ``"full"`` has every control. ``"opening"`` has the moving network and one slider, for ε from 0 to
            ``case.epsilon_max`` in the middle of the range of σ. In ``"game"`` the reader drags δ to beat the case's.
    """
    if not isinstance(case, Case):
        raise ValueError(f"case must be a Case, such as paper_case('bernoulli'); got {type(case).__name__}.")
    one_of("view", view, ("full", "opening", "game"))
    if os.environ.get("HETSYNC_STATIC") == "1":
        return StaticExplorer(case, result, boundaries or {}, view)
    from .widget import Explorer

    return Explorer(case, result, boundaries or {}, view)
