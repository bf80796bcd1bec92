"""The methods. Each is an object that knows its rate, its edges and its caveats."""

from typing import Any

from ...common.checks import one_of
from .base import Method
from .linear import Eigenvalue, Lyapunov, Perturbation, Prediction
from .measured import NetworkRate, Phase, Simulation

LINEAR: dict[str, type[Eigenvalue | Lyapunov]] = {
    kind.name: kind for kind in (Eigenvalue, Perturbation, Lyapunov)
}
BY_NAME: dict[str, type[Method]] = {
    **LINEAR,
    **{kind.name: kind for kind in (Prediction, NetworkRate, Phase, Simulation)},
}
FROZEN = ("eigenvalue", "perturbation")
METHODS = tuple(LINEAR)


def method_named(name: str, among: tuple[str, ...] = tuple(BY_NAME), **options: Any) -> Method:
    """Return one of the methods that can answer a question, with those options."""
    one_of("method", name, among)
    return BY_NAME[name](**options)


def theory_named(name: str, **options: Any) -> Eigenvalue | Lyapunov:
    """Return one of the methods of linear stability, with those options."""
    one_of("method", name, LINEAR)
    return LINEAR[name](**options)
