"""All that the explorer's scripts are told about a case, as JSON-ready data."""

from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib
import numpy as np

from ...answers.caveats import freezing_fault, orbit_fault
from ...answers.methods import FROZEN
from ...common.ranges import Boundary, Intervals
from ...engine.orbit import attractor, attractor_bounds, attractor_size, rests, usual_swing
from ...engine.pace import network_step
from ...engine.profile import observed_variable, profile
from ...engine.starts import SCATTER, starting_state
from ...engine.stepping import SAFE, fastest_rate
from ...measure.in_step import AT_REST, tolerated_error
from ...measure.result import SweepResult
from ...systems.models.model import DITHER, Model
from ...systems.network import Network
from ...systems.system import decompose_mismatch
from ...theory.boundaries import frozen_window
from ...theory.frozen import freeze
from ..figures import style
from ..figures.maps import COLOURS, error_limits
from ..figures.networks import node_positions
from ..paper.cases import EXAMPLES
from ..study.case import Case
from ..study.parameters import parse_network, unset
from .command import command_parts
from .javascript import WORKER, formulas, web_source

#: A larger network is drawn on a circle, since a layout would take seconds.
LAID_OUT = 100


def explorer_data(
    case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary], view: str
) -> dict[str, Any]:
    """Return the data for one explorer."""
    fault = "" if view == "opening" else _theory_fault(case)
    drawn = [
        found
        for found in boundaries.values()
        if found.method not in FROZEN or (not fault and _is_recomputed(found, case))
    ]
    grid = ("sigma_min", "sigma_max", "epsilon_max", "resolution", "duration", "seed")
    return {
        "view": view,
        "markup": web_source("explorer.html"),
        "worker": web_source(*WORKER),
        "model": model_data(case),
        "frozen": None if fault or view == "opening" else frozen_data(case),
        "fault": fault,
        "networks": _networks(case),
        "patterns": _patterns(case),
        "grid": {name: float(getattr(case, name)) for name in grid},
        "map": None if result is None else map_data(result),
        "boundaries": {style.line_name(found): _boundary_data(found) for found in drawn},
        "command": command_parts(case),
        "look": _look(case),
    }


def model_data(case: Case) -> dict[str, Any]:
    """Return what it takes to start the nodes on the attractor, step them, and judge whether they are in step."""
    system, model = case.system, case.system.model
    if system.node_parameters or (model.own_coupling and system.parameter is not None):
        raise ValueError(
            "The explorer cannot run node_parameters or own_coupling. Use sweep and figures.error_map."
        )
    equations, orbit, start = model.equations, attractor(model)[0], starting_state(system, case.seed)
    clocks = np.isin(range(len(model.start)), equations.clocks)
    periods = np.where(clocks, 0.0, model.modulus or 0.0)
    periods[list(equations.angles)] = 2 * np.pi
    strongest = case.sigma_max * system.network.eigenvalue_bound
    zetas = [0.0, *(strongest * np.geomspace(0.01, 30, 36)).tolist()]
    spans = sorted({case.duration, *(model.dt * 4.0 ** np.arange(2, 9)).tolist()})
    found = profile(model)
    states = start if model.fixed_dt else found.stiffest
    return {
        **formulas(system),
        "nominal": model.parameters.get(system.mismatch, 1.0),
        "detuned": system.parameter is None,
        "mutual": not equations.pairwise,
        "discrete": model.discrete,
        "dt": network_step(system, case.epsilon, case.sigma_max),
        "safe": SAFE,
        "rates": [[zeta, fastest_rate(model, zeta, states)] for zeta in zetas],
        "clocks": clocks.tolist(),
        "bounded": equations.bounded.tolist(),
        "periods": periods.tolist(),
        "observed": found.observed,
        "onCircle": found.observed in equations.angles,
        "dither": _dither(model),
        "points": orbit[:: len(orbit) // 32].tolist(),
        "sizes": attractor_size(model).tolist(),
        "scatter": np.where(clocks, 0.0, SCATTER * attractor_size(model)).tolist(),
        "low": orbit.min(axis=0).tolist(),
        "high": orbit.max(axis=0).tolist(),
        "bounds": _finite(attractor_bounds(model)),
        "bar": tolerated_error(model),
        "atRest": AT_REST if found.can_rest else None,
        "restsAlone": rests(model),
        "swings": [[span, usual_swing(model, span)] for span in spans],
    }


def frozen_data(case: Case) -> dict[str, Any]:
    """Return the frozen Jacobians, and the critical value and the window of ζ at which stability ends."""
    frozen = freeze(case.system.model, case.system.mismatch).balanced
    return {
        "F": frozen.F.tolist(),
        "H": frozen.H.tolist(),
        "B": None if frozen.B is None else frozen.B.tolist(),
        "discrete": frozen.discrete,
        "threshold": float(np.exp(-frozen.offset)) if frozen.discrete else 0.0,
        "window": _intervals(frozen_window(case.system.model)),
        "scale": frozen.scale,
        "projected": case.projected,
        "undamped": frozen.undamped,
    }


def network_data(network: Network) -> dict[str, Any]:
    """Return the network, with a row for each node that lists who drives it, as (node, weight)."""
    matrix = network.incoming
    links = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
    small = len(network) <= LAID_OUT
    return {
        "rows": [
            links[first:last] for first, last in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)
        ],
        "directed": network.directed,
        "obstacle": network.obstacle,
        "bound": network.eigenvalue_bound,
        "labels": [str(label) for label in network.labels] if small else [],
        "places": node_positions(network).round(3).tolist() if small else None,
    }


def map_data(result: SweepResult) -> dict[str, Any]:
    """Return a sweep, with ``None`` for the error of an escape and for a motion that is not known."""
    return {
        "sigma": result.sigma.tolist(),
        "epsilon": result.epsilon.tolist(),
        "error": _finite(result.error.ravel(), 4),
        "motion": _finite(result.motion.ravel(), 3),
    }


def _is_recomputed(found: Boundary, case: Case) -> bool:
    """The page draws the eigenvalues of both matrices, and second order for the case's own."""
    return found.method == "eigenvalue" or found.projected == case.projected


def _theory_fault(case: Case) -> str:
    model = case.system.model
    if not model.diffusive:
        return "The coupling does not vanish where two nodes agree, so there is no common orbit to linearize about."
    try:
        freeze(model, case.system.mismatch)
    except ValueError as refusal:
        return str(refusal)
    return freezing_fault(model) or orbit_fault(case.system, case.projected)


def _networks(case: Case) -> list[dict[str, Any]]:
    """The case's own network and, if that is not our reconstruction of the paper's, that one too."""
    own, given = network_data(case.system.network), case.given.get("network")
    if case.name not in EXAMPLES:
        return [own | {"label": "This chapter's"}]
    if unset(given) or str(given) == "paper":
        return [own | {"label": "Our reconstruction"}]
    other = network_data(parse_network(EXAMPLES[case.name].edges))
    return [own | {"label": "This chapter's"}, other | {"label": "Our reconstruction", "name": "paper"}]


def _patterns(case: Case) -> dict[str, list[float]]:
    own = case.system.delta
    patterns = {"This chapter's": own.tolist()}
    if case.name in EXAMPLES:
        printed = decompose_mismatch(EXAMPLES[case.name].delta).delta
        if printed.shape != own.shape or not np.allclose(printed, own):
            patterns["Printed in the paper"] = printed.tolist()
    return patterns


def _dither(model: Model) -> dict[str, float]:
    """A map's step adds a random share of ``offset + gain * x`` to each variable."""
    if model.modulus:
        return {"offset": model.dither, "gain": model.dither / model.modulus}
    return {"offset": model.dither, "gain": -DITHER if model.sheds_digits else 0.0}


def _boundary_data(found: Boundary) -> dict[str, Any]:
    return {
        "epsilon": found.epsilon.tolist(),
        "intervals": [_intervals(row) for row in found.intervals],
        "frozen": found.method in FROZEN,
    }


def _intervals(intervals: Intervals) -> list[list[float | None]]:
    return [_finite(interval) for interval in intervals]


def _finite(values: Iterable[float], digits: int = 17) -> list[float | None]:
    """JSON has neither infinity nor NaN."""
    return [float(f"{value:.{digits}g}") if np.isfinite(value) else None for value in values]


def _line(method: str, projected: bool) -> dict[str, Any]:
    line = style.line_style(Boundary(np.empty(0), [], method, projected=projected))
    kind = line.get("linestyle", "-")
    return {
        "label": line["label"],
        "colour": line["color"],
        "joined": kind != "none",
        "dashes": kind[1] if isinstance(kind, tuple) else [],
        "marker": line.get("marker"),
        "face": line.get("markerfacecolor", line["color"]),
    }


def _look(case: Case) -> dict[str, Any]:
    model = case.system.model
    methods = sorted(style.LINES, key=lambda method: style.LINES[method]["zorder"])
    return {
        "colours": [matplotlib.colors.to_hex(colour) for colour in COLOURS(np.linspace(0, 1, 120))],
        "limits": error_limits(model),
        "marks": {"escaped": style.ESCAPED, "at rest": style.AT_REST},
        "lines": {method: _line(method, case.projected) for method in methods},
        "nodes": [style.BLUE, style.RED, style.GREEN, style.ORANGE, style.PURPLE, style.SKY, style.GREY],
        "variable": observed_variable(model),
    }
