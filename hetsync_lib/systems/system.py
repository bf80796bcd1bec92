"""A model on a network with a pattern of mismatches."""

import copy
import warnings
from collections.abc import Hashable, Mapping
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, finite_array, one_of, require_type, whole
from ..inputs.shapes.labelled import in_node_order, is_labelled, split_labels
from .models.model import Model
from .network import Network, as_network
from .node_table import NodeTable

#: How far Σδ and Σδ² may be from 0 and 1: enough for a δ printed to two or three decimals.
ROUNDING = 0.02

#: One value or row per node: in the order of the network's labels, or labelled like a dict or a Series.
NodeValues = ArrayLike | Mapping[Any, Any]


class System:
    r"""Oscillators on a network, node :math:`i` differing from the nominal one by :math:`\epsilon\delta_i`.

    .. math::
        \dot x_i = (1 + \epsilon\delta_i)\Big[F(x_i) - \sigma \sum_j L_{ij} H(x_j)\Big]

    or, for a mismatch in a parameter,

    .. math::
        \dot x_i = F(x_i;\ \bar r + \epsilon\delta_i) - \sigma \sum_j L_{ij} H(x_j)

    Args:
        model: The oscillator.
        network: A :class:`Network`, or anything that makes one.
        delta: One value per node, with :math:`\sum\delta_i = 0` and :math:`\sum\delta_i^2 = 1`.
            Rounding errors are removed. A dict or a pandas Series is matched to the nodes by label.
        mismatch: ``"frequency"`` for the first equation, or the name of the parameter :math:`r`.
        node_parameters: ``{name: values}`` for further parameters (or the ``"frequency"``) in which the nodes differ.
            The values are matched like ``delta``, and do not scale with ε. The linear methods refuse them.
    """

    def __init__(
        self,
        model: Model,
        network: Any,
        delta: NodeValues,
        mismatch: str = "frequency",
        *,
        node_parameters: Mapping[str, NodeValues] | None = None,
    ) -> None:
        require_type("model", model, Model)
        self.model, self.mismatch = model, mismatch
        self.parameter = model.mismatch_index(mismatch)
        self.network = as_network(network)
        values = node_values("delta", delta, self.network)
        if values.shape != (len(self.network),):
            raise ValueError(
                f"delta has length {values.size} (shape {values.shape}), but the network has "
                f"{len(self.network)} nodes; give a flat list with one value per node."
            )
        total, squares = values.sum(), values @ values
        if abs(total) > ROUNDING * max(1, len(values) / 10) ** 0.5 or abs(squares - 1) > ROUNDING:
            raise ValueError(
                f"delta is not normalised: its sum is {total:.3g} (not 0) and its sum of squares "
                f"{squares:.3g} (not 1). Use decompose_mismatch(values).delta."
            )
        self.delta: FloatArray = decompose_mismatch(values).delta
        self.node_parameters = _checked_parameters(node_parameters, model, mismatch, self.network)
        further = {model.quantity(name)[0]: values for name, values in self.node_parameters.items()}
        self.table = NodeTable.of(model, mismatch, self.delta).with_columns(further)
        if self.held_in_coupling:
            warnings.warn(self.held_in_coupling, stacklevel=2)

    def __repr__(self) -> str:
        return f"System({self.model.name} on {self.network}, mismatch in {self.mismatch})"

    def __str__(self) -> str:
        links = ("arc" if self.network.directed else "edge") + ("" if self.network.edge_count == 1 else "s")
        size = f"{len(self.network):,} nodes and {self.network.edge_count:,} {links}"
        return f"{self.model.name} on {size}, with mismatch in {self.mismatch}"

    def with_model(self, model: Model) -> "System":
        """Return the system with a model that has the same equations, but other options or parameter values."""
        other = copy.copy(self)
        other.model = model
        names = [self.mismatch, *self.node_parameters]
        shifts = [model.quantity(name)[1] - self.model.quantity(name)[1] for name in names]
        other.table = self.table._replace(base=self.table.base + shifts)
        return other

    @property
    def held_in_coupling(self) -> str:
        """Say that the coupling ignores the nodes' own values of a parameter in it, or return an empty string."""
        if self.model.own_coupling or not (names := self._in_coupling()):
            return ""
        return (
            f"{' and '.join(map(repr, names))} also stands in the coupling. There it keeps its nominal value in every "
            "node. If the coupling should use each node's own, give the model own_coupling=True."
        )

    def require_linear(self) -> None:
        """Refuse a linear method if there is a :attr:`linear_obstacle`."""
        if self.linear_obstacle:
            raise ValueError(self.linear_obstacle)

    @property
    def linear_obstacle(self) -> str:
        """Say that the nodes differ in more than one parameter of their field, or return an empty string."""
        if self.node_parameters:
            cause = f"These nodes also differ in {', '.join(self.node_parameters)}"
        elif self.model.own_coupling and self._in_coupling():
            cause = f"The coupling uses each node's own {self.mismatch}"
        else:
            return ""
        return (
            f'{cause}, which the linear methods cannot follow. Use method="network" for the rate, and '
            'method="simulation" or "phase" for the range of synchrony.'
        )

    def _in_coupling(self) -> list[str]:
        pulls = self.model.equations.link_pulls
        columns = zip([self.mismatch, *self.node_parameters], self.table.columns, strict=True)
        return [name for name, symbol in columns if any(pull.has(symbol) for pull in pulls)]

    def parameters_at(self, epsilon: ArrayLike) -> FloatArray:
        """Return all of each node's parameters, with shape ``(points, nodes, parameters)``."""
        values = self.table.at(epsilon)
        found = np.tile(self.model.values, (*values.shape[:2], 1))
        for i, symbol in enumerate(self.model.equations.parameters):
            if symbol in self.table.columns:
                found[:, :, i] = values[:, :, self.table.columns.index(symbol)]
        return found

    def checked_epsilon(self, epsilon: ArrayLike) -> FloatArray:
        """Return ``epsilon`` as an array, refusing values that would stop or reverse a node's clock."""
        values = finite_array("epsilon", epsilon)
        low, high = self.epsilon_limits
        if values.min() <= low or values.max() >= high:
            raise ValueError(
                f"epsilon = {values.min() if values.min() <= low else values.max():g} gives a node a "
                f"frequency 1 + εδ ≤ 0. With this δ keep epsilon between {low:.4g} and {high:.4g}."
            )
        return values

    @property
    def blind_spot(self) -> str:
        """Say why no linear method can see this mismatch, or return an empty string."""
        if (
            self.parameter is None
            or not self.model.equations.sensitivity(self.table.columns[0]).is_zero_matrix
        ):
            return ""
        return (
            f"The parameter {self.mismatch!r} does not appear in the Jacobian, so linear stability does not depend "
            'on ε. predicted_error and method="simulation" show how far it drives the nodes apart.'
        )

    def epsilon_for(self, share: float) -> float:
        """Return the ε that moves the most different node by ``share`` of the nominal value (of 1, if that is 0)."""
        nominal = self.model.nominal_size(self.mismatch)
        return share * nominal / float(np.abs(self.delta).max())

    @property
    def epsilon_limits(self) -> tuple[float, float]:
        """The open range of ε in which every frequency is positive."""
        if self.parameter is not None:
            return -np.inf, np.inf
        return -1 / self.delta.max(), -1 / self.delta.min()


def node_values(name: str, values: NodeValues, network: Network) -> FloatArray:
    """Return per-node ``values`` as floats in the order of ``network.labels``, by label if they have labels."""
    return finite_array(name, in_node_order(name, values, network.labels))


def _checked_parameters(given: Any, model: Model, mismatch: str, network: Network) -> dict[str, FloatArray]:
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise ValueError('node_parameters must map names to the nodes\' values, like {"damping": [1, 2, 3]}.')
    found = {}
    for key, listed in given.items():
        one_of("parameter in node_parameters", name := str(key), ["frequency", *model.parameters])
        if name == mismatch:
            raise ValueError(
                f"{name!r} is the mismatch, so delta and epsilon set it. Take it out of node_parameters."
            )
        found[name] = values = node_values(f"node_parameters[{name!r}]", listed, network)
        if values.shape != (len(network),):
            raise ValueError(
                f"node_parameters[{name!r}] needs {len(network)} values, one per node; got {values.size}."
            )
        if name == "frequency" and values.min() <= 0:
            raise ValueError(f"Frequencies must be positive; the smallest is {values.min():g}.")
    return found


def checked_sigma(sigma: ArrayLike) -> FloatArray:
    """Return the coupling strengths as an array, refusing negative ones."""
    values = finite_array("sigma", sigma)
    if values.min() < 0:
        raise ValueError(f"sigma must not be negative; got {values.min():g}.")
    return values


def checked_points(system: System, sigma: ArrayLike, epsilon: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Check σ and ε and broadcast them against each other."""
    require_type("system", system, System)
    sigmas, epsilons = np.broadcast_arrays(checked_sigma(sigma), system.checked_epsilon(epsilon))
    return sigmas, epsilons


def checked_axes(system: System, sigma: ArrayLike, epsilon: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return a grid's columns and rows as flat arrays."""
    require_type("system", system, System)
    axes = {"sigma": checked_sigma(sigma), "epsilon": system.checked_epsilon(epsilon)}
    for name, values in axes.items():
        if values.ndim > 1:
            raise ValueError(f"{name} must be a flat list of values, not a grid of shape {values.shape}.")
    return np.atleast_1d(axes["sigma"]), np.atleast_1d(axes["epsilon"])


class _Series(Protocol):
    """A pandas Series, which the library never imports."""

    @property
    def iloc(self) -> object: ...


Pattern = TypeVar("Pattern")
Series = TypeVar("Series", bound=_Series)


class Mismatch(NamedTuple, Generic[Pattern]):
    """Node values split into their mean, the size of their spread and its pattern."""

    nominal: float
    epsilon: float
    delta: Pattern


@overload
def decompose_mismatch(values: Series, mismatch: str = ...) -> Mismatch[Series]: ...
@overload
def decompose_mismatch(
    values: Mapping[Any, float], mismatch: str = ...
) -> Mismatch[dict[Hashable, float]]: ...
@overload
def decompose_mismatch(values: ArrayLike, mismatch: str = ...) -> Mismatch[FloatArray]: ...
def decompose_mismatch(values: Any, mismatch: str = "parameter") -> Mismatch[Any]:
    r"""Write arbitrary node values as a nominal value, ε and a normalised δ.

    With ``mismatch="frequency"`` the form is :math:`\omega_i = \bar\omega (1 + \epsilon\delta_i)`, and
    time is then counted in units of :math:`1/\bar\omega`. For any parameter it is
    :math:`r_i = \bar r + \epsilon\delta_i`. The δ of a dict or a pandas Series is one too, with the same labels.
    """
    if is_labelled(values):
        labels, numbers = split_labels(values)
        nominal, epsilon, delta = decompose_mismatch(numbers, mismatch)
        if isinstance(values, Mapping):
            return Mismatch(nominal, epsilon, dict(zip(labels, delta.tolist(), strict=True)))
        return Mismatch(nominal, epsilon, type(values)(delta, index=values.index))
    array = finite_array("The node values", values)
    if array.ndim != 1:
        raise ValueError(f"Give a flat list with one value per node; got shape {array.shape}.")
    if mismatch == "frequency" and array.min() <= 0:
        raise ValueError(f"Frequencies must be positive; the smallest is {array.min():g}.")
    nominal = float(array.mean())
    size = float(np.linalg.norm(array - nominal))
    if size <= 1e-13 * abs(nominal):
        raise ValueError(
            "All nodes have the same value, so there is no mismatch; use any δ with epsilon = 0."
        )
    return Mismatch(nominal, size / nominal if mismatch == "frequency" else size, (array - nominal) / size)


def random_mismatch(nodes: int, seed: int = 0) -> FloatArray:
    """Draw a δ uniformly from all normalised patterns on that many nodes."""
    generator = np.random.default_rng(whole("seed", seed))
    return decompose_mismatch(generator.normal(size=whole("nodes", nodes, 2))).delta
