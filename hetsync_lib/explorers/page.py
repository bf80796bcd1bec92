"""The explorer for a page without a kernel: markup, style, data and scripts in one piece of HTML."""

import json
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import matplotlib
import numpy as np

from ..figures import style
from ..figures.maps import COLOURS, error_limits
from ..models.model import Model
from ..orbit import attractor, attractor_bounds, attractor_size
from ..simulation.result import SweepResult
from ..simulation.setup import SCATTER, starting_state
from ..stability import Boundary
from ..stepping import SAFE, fastest_rate
from ..study.case import Case
from .javascript import model_source
from .offers import REACH, offers
from .panels import shown_span

#: Evaluations of a variable or a link that a default re-run gives each core: ten seconds of a slow one.
BUDGET = 1e9


class StaticExplorer:
    """An explorer that simulates in the reader's browser and fetches nothing.

    Attributes:
        data: All that the scripts know of the case.
    """

    def __init__(self, case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary]) -> None:
        networks = offers(case, boundaries)
        strongest = max(network["sigmaLimit"] * network["bound"] for network in networks)
        self.data = {
            "worker": model_source(case.system) + web_source("integrator.js", "worker.js"),
            "model": model_data(case, strongest),
            "networks": networks,
            "opening": {
                "epsilonMax": case.epsilon_max,
                "resolution": case.resolution,
                "pointsPerCore": _affordable_points(case),
                "duration": case.duration,
                "durationLimit": REACH * case.duration,
                "seed": case.seed,
            },
            "map": None if result is None else _map_data(result),
            "look": _look(case.system.model),
        }

    def __repr__(self) -> str:
        return "An explorer for the web page of this chapter."

    def _repr_html_(self) -> str:
        data = json.dumps(self.data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        scripts = web_source("axes.js", "plots.js", "workers.js", "settings.js", "view.js")
        return (
            f"<style>{web_source('explorer.css')}</style>\n{web_source('explorer.html')}"
            f'<script>(() => {{\n"use strict";\n{scripts}\n'
            f"mount(document.currentScript.previousElementSibling, {data});\n}})();</script>"
        )


def web_source(*names: str) -> str:
    """Return the files of ``web/`` with these names, joined."""
    return "\n".join((files(__package__) / "web" / name).read_text(encoding="utf-8") for name in names)


def model_data(case: Case, strongest: float) -> dict[str, Any]:
    """Return what the integrator needs to start on the attractor, and to pick its step up to ζ = ``strongest``."""
    model = case.system.model
    orbit, start = attractor(model)[0], starting_state(case.system, case.seed)
    zetas = np.concatenate([[0], np.geomspace(strongest / 1000, strongest, 60)])
    return {
        "dt": model.dt,
        "safe": SAFE,
        "rates": [[zeta, fastest_rate(model, zeta, start)] for zeta in zetas.tolist()],
        "points": orbit[:: len(orbit) // 32].tolist(),
        "scatter": (SCATTER * attractor_size(model)).tolist(),
        "low": orbit.min(axis=0).tolist(),
        "high": orbit.max(axis=0).tolist(),
    }


def _affordable_points(case: Case) -> float:
    model, network = case.system.model, case.system.network
    stages = 2 * case.duration / model.dt * (1 if model.discrete else 4)
    return BUDGET / (stages * (len(network) * len(model.start) + 2 * network.edge_count))


def _map_data(result: SweepResult) -> dict[str, Any]:
    """JSON has no infinity, so an escape is ``None``."""
    error = [float(f"{value:.3g}") if value < np.inf else None for value in result.error.ravel()]
    return {"sigma": result.sigma.tolist(), "epsilon": result.epsilon.tolist(), "error": error}


def _look(model: Model) -> dict[str, Any]:
    lines = {
        method: {
            "label": line["label"],
            "colour": line["color"],
            "dashes": line["linestyle"][1] if isinstance(line.get("linestyle"), tuple) else [],
            "marker": "marker" in line,
        }
        for method, line in sorted(style.LINES.items(), key=lambda item: item[1].get("zorder", 0))
    }
    colours = COLOURS(np.linspace(0, 1, 128))
    return {
        "colours": [matplotlib.colors.to_hex(colour) for colour in colours],
        "limits": error_limits(model),
        "escaped": style.ESCAPED,
        "lines": lines,
        "nodes": [style.BLUE, style.RED, style.GREEN, style.ORANGE, style.PURPLE, style.SKY, style.GREY],
        "variable": model.variables[0],
        "time": "Step" if model.discrete else "Time",
        "span": shown_span(model),
        "range": attractor_bounds(model),
    }
