"""The widgets that describe a case, kept consistent with each other."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from ..checks import FloatArray
from ..network import Network
from ..paper.cases import EXAMPLES
from ..study.case import Case
from ..study.parameters import FAMILIES, parse_delta, parse_network, parse_numbers, unset
from ..system import System, decompose_mismatch

PAPER, GIVEN, RANDOM, TYPED = "paper", "given", "random", "typed"
#: The largest network that the controls build.
MOST_NODES = 30
_LABELS = {PAPER: "The paper's", GIVEN: "The notebook's"}


def control(kind: Any, description: str, **options: Any) -> Any:
    """Make a labelled widget that fills its place in a grid."""
    return kind(description=description, layout={"width": "auto"}, **options)


def slider(kind: Any, description: str, value: float, low: float, high: float, **options: Any) -> Any:
    """Make a slider whose range is stretched, if need be, to hold ``value``."""
    limits = {"min": min(low, value), "max": max(high, value)}
    return control(kind, description, value=value, continuous_update=False, **limits, **options)


class Controls:
    """Choices of network, δ and grid, which start at ``case`` and call ``changed`` after each move."""

    def __init__(self, case: Case, changed: Callable[[], None]) -> None:
        self._opening, self._changed, self._adjusting = case, changed, False
        self._example, self._system = EXAMPLES.get(case.name), case.system
        self._first = PAPER if self._is_papers("network") else GIVEN
        known = dict.fromkeys([self._first, *([PAPER] if self._example else [])])
        families = [(_LABELS.get(name, name.title()), name) for name in (*known, *FAMILIES)]
        nodes, reach = len(case.system.network), case.epsilon_max

        self.network = control(widgets.Dropdown, "Network", options=families)
        self.nodes = slider(widgets.IntSlider, "Nodes", min(nodes, MOST_NODES), 2, MOST_NODES)
        self.network_seed = control(widgets.BoundedIntText, "Graph seed", max=10**9)
        self.pattern = control(widgets.Dropdown, "Pattern δ", options=self._patterns(case.system.network))
        self.delta = control(widgets.Text, "δ =", continuous_update=False)
        self.draw = widgets.Button(description="New random δ", icon="random", layout={"width": "auto"})
        self.sigma_min = control(widgets.FloatText, "σ from", value=case.sigma_min)
        self.sigma_max = control(widgets.FloatText, "σ to", value=case.sigma_max)
        self.epsilon_max = slider(
            widgets.FloatSlider,
            "|ε| up to",
            reach,
            reach / 10,
            2 * reach,
            step=reach / 10,
            readout_format=".3g",
        )
        self.resolution = slider(widgets.IntSlider, "Resolution", case.resolution, 8, 160)
        self.duration = control(widgets.FloatText, "Duration", value=case.duration, step=case.duration / 4)
        self.seed = control(widgets.IntText, "Seed", value=case.seed)
        #: What was done to the last typed δ, as a sentence.
        self.remark = ""
        self._draws = case.seed + 1
        self._key = self._system_key()
        self._show_system()

        self.all = [
            self.network,
            self.nodes,
            self.network_seed,
            self.pattern,
            self.delta,
            self.draw,
            self.sigma_min,
            self.sigma_max,
            self.epsilon_max,
            self.resolution,
            self.duration,
            self.seed,
        ]
        for widget in self.all:
            if widget is not self.draw:
                widget.observe(self._moved, "value")
        self.draw.on_click(self._draw)

    def read(self) -> Case:
        """Return the case that the controls describe, or raise a ``ValueError`` that says what is wrong.

        A new network brings its own σ range, and a typed δ is replaced by its normalised pattern.
        """
        with self._adjustment():
            self.remark = ""
            self._enable()
            if self._system_key()[0] != self._key[0]:
                self._change_network()
            if self._system_key() != self._key:
                self._set_system(self._system.network)
        grid = ("sigma_min", "sigma_max", "resolution", "duration", "seed")
        given = {"network": self._network_value(), "delta": self._delta_value()}
        given |= {name: getattr(self, name).value for name in grid}
        given["epsilon_max"] = float(f"{self.epsilon_max.value:.12g}")
        if self.network.value == GIVEN:
            given["read_options"] = self._opening.given.get("read_options")
        return Case.build(self._opening.name, self._system, given)

    def _is_papers(self, name: str) -> bool:
        value = self._opening.given.get(name)
        return self._example is not None and (unset(value) or (isinstance(value, str) and value == PAPER))

    def _patterns(self, network: Network) -> list[tuple[str, str]]:
        fits = self._example is not None and len(self._example.delta) == len(network)
        own = network is self._opening.system.network and not (fits and self._is_papers("delta"))
        offered = {GIVEN: own, PAPER: fits, RANDOM: True, TYPED: True}
        names = [name for name in offered if offered[name]]
        return [(_LABELS.get(name, name.title()), name) for name in names]

    def _network_name(self) -> str:
        name = self.network.value
        size = f":{self.nodes.value}" if name in FAMILIES else ""
        return name + size + (f":{self.network_seed.value}" if name == RANDOM else "")

    def _network_value(self) -> Any:
        return self._opening.given.get("network") if self.network.value == GIVEN else self._network_name()

    def _delta_value(self) -> Any:
        if self.pattern.value == GIVEN:
            value = self._opening.given.get("delta")
            drawn = unset(value) or (isinstance(value, str) and value.strip() == RANDOM)
            return f"random:{self._opening.seed}" if drawn else value
        return {PAPER: PAPER, RANDOM: f"random:{self._draws}", TYPED: f"[{self.delta.value}]"}[
            self.pattern.value
        ]

    def _system_key(self) -> tuple[str, str]:
        return self._network_name(), str(self._delta_value())

    def _change_network(self) -> None:
        if self.network.value == self._first:
            network = self._opening.system.network
        else:
            papers = self._example.edges if self._example and self.network.value == PAPER else None
            network = parse_network(papers or self._network_name())
        self._key = ("", "")  # until a δ fits it, no network is in place
        before, patterns = self.pattern.value, self._patterns(network)
        names = [name for _, name in patterns]
        kept = before in names and (before != TYPED or len(network) == len(self._system.network))
        self.pattern.options = patterns
        self.pattern.value = before if kept and self.network.value != self._first else names[0]
        self._set_system(network)
        framed = self._opening
        if network is not framed.system.network:
            loose = {"epsilon_max": 1e-3, "resolution": 2, "seed": 0}
            framed = Case.build(framed.name, self._system, loose)
        self.sigma_min.value, self.sigma_max.value = framed.sigma_min, framed.sigma_max

    def _read_delta(self, network: Network) -> Any:
        if self.pattern.value == PAPER and self._example:
            return self._example.delta
        if self.pattern.value == RANDOM:
            return parse_delta(self._delta_value(), network, 0)
        typed = parse_numbers("δ", self.delta.value)
        if len(typed) != len(network):
            raise ValueError(f"δ needs one value for each of the {len(network)} nodes; got {len(typed)}.")
        pattern = decompose_mismatch(typed).delta
        if abs(pattern - typed).max() > 1e-3:
            self.remark = f"You typed {_listed(typed)}. It was centred and scaled so that Σδ = 0 and Σδ² = 1."
        self.delta.value = _listed(pattern)
        return parse_numbers("δ", self.delta.value)

    def _set_system(self, network: Network) -> None:
        system = self._opening.system
        if (
            self.pattern.value != GIVEN
        ):  # normalising δ again would move its last digit, and with it the chaos
            system = System(system.model, network, self._read_delta(network), system.mismatch)
        self._system, self._key = system, self._system_key()
        self._show_system()

    def _show_system(self) -> None:
        self._enable()
        if self.pattern.value != TYPED:
            self.delta.value = _listed(self._system.delta)
        if self.nodes.disabled:
            self.nodes.max = max(MOST_NODES, len(self._system.network))
            self.nodes.value = len(self._system.network)
        self.sigma_min.step = self.sigma_max.step = float(
            f"{0.5 / self._system.network.eigenvalue_bound:.1g}"
        )

    def _enable(self) -> None:
        self.nodes.disabled = self.network.value not in FAMILIES
        if not self.nodes.disabled:
            self.nodes.max = MOST_NODES
        self.network_seed.disabled = self.network.value != RANDOM

    @contextmanager
    def _adjustment(self) -> Iterator[None]:
        """Move controls without their moves counting as the user's."""
        self._adjusting = True
        try:
            yield
        finally:
            self._adjusting = False

    def _moved(self, change: Any) -> None:
        if self._adjusting:
            return
        if change.owner is self.delta:
            with self._adjustment():
                self.pattern.value = TYPED
        self._changed()

    def _draw(self, _: Any) -> None:
        with self._adjustment():
            if self.pattern.value == RANDOM:
                self._draws += 1
            self.pattern.value = RANDOM
        self._changed()


def _listed(values: FloatArray) -> str:
    return ", ".join(f"{round(value, 9) + 0.0:.4g}" for value in values)
