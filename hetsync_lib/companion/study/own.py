"""A user's own system, from notebook parameters."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from ...common.checks import whole
from ...systems.models.model import Model
from ...systems.system import System, decompose_mismatch
from ...systems.value_files import read_node_values
from .case import Case
from .model_files import find_builder
from .parameters import is_file, parse_delta, parse_network, parse_node_values, parse_options, unset


def own_case(models: Mapping[str, Callable[..., Model]], given: dict[str, Any]) -> tuple[Case, float]:
    """Return the case that chapter 8's parameters describe, and the ε at which to judge it.

    ``models`` maps names to functions that take a model's parameters by keyword; a model's name may also be
    the path of a Python file that defines ``model(**options)``. Per-node ``values`` set
    δ, that ε, and the nominal value of the mismatched parameter. Without them δ comes from ``delta``, and
    ε is ``epsilon_max``, which by default moves the most different node by a fifth of the nominal value.
    """
    builder = find_builder(given["model"], models)
    options = parse_options("model_options", given["model_options"])
    flags = {
        name: given[name]
        for name in ("symmetrize", "largest_component", "weighted", "directed")
        if name in given
    }
    network = parse_network(given["network"], flags | parse_options("read_options", given["read_options"]))
    mismatch, values, epsilon = given["mismatch"], given["values"], None

    def build(**changes: float) -> Model:
        try:
            return builder(**options | changes)
        except TypeError as error:
            raise ValueError(f"model_options does not fit the model {given['model']!r}: {error}.") from None

    model = build()
    model.mismatch_index(mismatch)
    if unset(values):
        pattern = "random" if unset(given["delta"]) else given["delta"]
        delta = parse_delta(pattern, network, whole("seed", given["seed"]))
    elif not unset(given["delta"]):
        raise ValueError("values and delta both set the mismatches; give only one of them.")
    else:
        if is_file(values):
            values = read_node_values(
                values, network, **parse_options("values_options", given["values_options"])
            )
        numbers = parse_node_values("values, unless it is an existing file,", values, network)
        nominal, epsilon, delta = decompose_mismatch(numbers, mismatch)
        if mismatch == "frequency":
            model = _at_frequency(model, nominal)
        elif mismatch in inspect.signature(builder).parameters:  # more than the parameter may depend on it
            model = build(**{mismatch: nominal})
        else:
            model = model.changed(parameters=model.parameters | {mismatch: nominal})
    system = System(model, network, delta, mismatch)
    if unset(given["epsilon_max"]):
        reach = system.epsilon_for(0.2) if epsilon is None else 1.5 * epsilon
        limit = 0.95 * min(map(abs, system.epsilon_limits))
        given = given | {"epsilon_max": float(f"{min(reach, limit):.3g}")}
    case = Case.build("own_system", system, given, method="lyapunov")
    return case, case.epsilon_max if epsilon is None else epsilon


def _at_frequency(model: Model, nominal: float) -> Model:
    """A common frequency only rescales a flow's time. But it makes another map, or detunes a flow from its drive."""
    if abs(nominal - 1) < 1e-12 or not (model.discrete or model.equations.clocks):
        return model
    mean, clocks = sp.Symbol("omega_mean"), [model.variables[i] for i in model.equations.clocks]

    def scaled(terms: Mapping[sp.Symbol, Any]) -> dict[sp.Symbol, Any]:
        return {v: term if str(v) in clocks else mean * term for v, term in terms.items() if v != model.time}

    return model.changed(
        field=scaled(model.field),
        coupling=scaled(model.coupling),
        pairwise=scaled(model.pairwise) or None,
        parameters={**model.parameters, mean: nominal},
    )
