"""Import paths of earlier releases, served from one table."""

from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

#: Where a released module's names are now. A package's entry serves its modules too, unless they have their own.
#: The public names of ``hetsync_lib`` are found through every path.
MOVED = {
    "api": [],
    "caveats": ["answers.caveats"],
    "checks": ["common.checks"],
    "cli": ["companion.cli"],
    "diagnosis": ["answers.diagnosis"],
    "directed": ["systems.directed"],
    "edges": ["measure.grid_edges"],
    "explorers": ["companion.explorers"],
    "extremes": ["systems.extremes"],
    "figures": ["companion.figures"],
    "files": ["common.files"],
    "kernels": ["engine.kernels"],
    "models": ["systems.models"],
    "network": ["systems.network"],
    "orbit": ["engine.orbit"],
    "paper": ["companion.paper"],
    "paper.own": [],
    "paper.parameters": ["companion.study.parameters"],
    "prediction": [],
    "ranges": ["common.ranges"],
    "readers": ["inputs.readers"],
    "readers.networks": [],
    "readers.values": [],
    "report": ["companion.first_report"],
    "roots": ["common.smooth_edges", "common.scans"],
    "second_order": [],
    "shapes": ["inputs.shapes"],
    "simulation": ["measure", "engine", "theory.along_orbit"],
    "simulation.bisection": ["common.noisy_edges"],
    "simulation.lyapunov": ["theory.along_orbit.deviations", "common.estimates"],
    "simulation.setup": ["engine.starts", "engine.runs"],
    "simulation.spectrum": ["measure.exponents"],
    "stability": ["answers.stability", "answers.methods"],
    "stepping": ["engine.stepping", "engine.pace"],
    "study": ["companion.study"],
    "system": ["systems.system"],
    "unfrozen": ["theory.along_orbit.expansion"],
}
_PREFIX = f"{__package__}."


def homes(name: str) -> list[str] | None:
    """Return the modules that took over from this one, or ``None`` if it has not moved."""
    old = name.removeprefix(_PREFIX)
    if old in MOVED:
        return [_PREFIX + home for home in MOVED[old]]
    package, _, module = old.partition(".")
    candidates = [f"{_PREFIX}{home}.{module}" for home in MOVED.get(package, [])]
    return [candidate for candidate in candidates if find_spec(candidate)] or None


class MovedModules(Loader):
    """An import finder and loader. The module that it makes looks each name up in its :func:`homes`."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX) or homes(name) is None:
            return None
        return ModuleSpec(name, self, is_package=name.count(".") == 1)

    def exec_module(self, module: ModuleType) -> None:
        places = [import_module(home) for home in [*(homes(module.__name__) or []), __package__]]
        own = places[0]

        def look_up(name: str) -> Any:
            for place in places:
                if hasattr(place, name):
                    return getattr(place, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        public = getattr(own, "__all__", [name for name in vars(own) if not name.startswith("_")])
        vars(module).update(__getattr__=look_up, __dir__=lambda: dir(own), __all__=public)

    def get_code(self, name: str) -> CodeType:
        """Serve ``python -m``, which asks for code and not for a module."""
        return compile(f"import {(homes(name) or [])[0]}", name, "exec")
