"""A user's own system, from notebook parameters."""

import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

from ...common.checks import FloatArray, whole
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System, decompose_mismatch
from ...systems.value_files import column_names, read_node_values
from .case import Case
from .model_files import find_builder
from .parameters import is_file, parse_delta, parse_network, parse_node_values, parse_options, unset


def own_case(models: Mapping[str, Callable[..., Model]], given: dict[str, Any]) -> tuple[Case, float]:
    """Return the case that chapter 8's parameters describe, and the ε at which to judge it.

    ``models`` maps names to functions that take a model's parameters by keyword; a model's name may also be
    the path of a Python file that defines ``model(**options)``. Per-node ``values`` set
    δ, that ε, and the nominal value of the mismatched parameter. Without them δ comes from ``delta``, and
    ε is ``epsilon_max``, which by default moves the most different node by a fifth of the nominal value.
    Further columns of a file of values that are named after the model's parameters become ``node_parameters``.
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
    further = _further_values(given, model, network)
    nominals = {name: float(own.mean()) for name, own in further.items() if name in model.parameters}
    if unset(values):
        pattern = "random" if unset(given["delta"]) else given["delta"]
        delta = parse_delta(pattern, network, whole("seed", given["seed"]))
    elif not unset(given["delta"]):
        raise ValueError("values and delta both set the mismatches; give only one of them.")
    else:
        if is_file(values):
            reading = parse_options("values_options", given["values_options"])
            if mismatch in column_names(values, network, **reading):
                reading = {"column": mismatch} | reading
            values = read_node_values(values, network, **reading)
        numbers = parse_node_values("values, unless it is an existing file,", values, network)
        given = given | {"node_values": numbers.tolist()}
        nominals[mismatch], epsilon, delta = decompose_mismatch(numbers, mismatch)
    # More than the parameter itself may depend on an argument of the builder.
    arguments = {name: nominals[name] for name in inspect.signature(builder).parameters if name in nominals}
    arguments.pop("frequency", None)
    model = build(**arguments) if arguments else model
    for name in nominals.keys() - arguments.keys():
        model = model.with_nominal(name, nominals[name])
    system = System(model, network, delta, mismatch, node_parameters=further)
    if unset(given["epsilon_max"]):
        reach = system.epsilon_for(0.2) if epsilon is None else 1.5 * epsilon
        limit = 0.95 * min(map(abs, system.epsilon_limits))
        given = given | {"epsilon_max": float(f"{min(reach, limit):.3g}")}
    case = Case.build("own_system", system, given, method="lyapunov")
    return case, case.epsilon_max if epsilon is None else epsilon


def _further_values(given: dict[str, Any], model: Model, network: Network) -> dict[str, FloatArray]:
    """Return ``node_parameters`` as given or, by default, the columns of the values file that are named after them."""
    asked, path = given.get("node_parameters"), given["values"]
    if isinstance(asked, str) and not unset(asked):
        asked = parse_options("node_parameters", asked) if "{" in asked else re.findall(r"\w+", asked)
    if isinstance(asked, Mapping):
        return {
            name: parse_node_values(f"node_parameters[{name!r}]", own, network) for name, own in asked.items()
        }
    if not is_file(path):
        if asked and not unset(asked):
            raise ValueError(
                "node_parameters names columns, but values is no file. Give one, or a mapping to values."
            )
        return {}
    options = parse_options("values_options", given["values_options"])
    if asked is None or unset(asked):
        taken = (given["mismatch"], options.get("column"), options.get("label_column"))
        header = column_names(path, network, **options)
        asked = [
            name for name in header if name in model.parameters and name not in taken and len(header) > 2
        ]
    return {name: read_node_values(path, network, **options | {"column": name}) for name in asked}
