"""The widget's pictures, as PNG. They keep clear of pyplot and of layout engines, to be quick on any thread."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator

from ..figures.maps import COLOURS, draw_boundaries, error_limits, error_map
from ..figures.series import curvature_curve, time_series
from ..figures.style import BLACK, ESCAPED, GREY
from ..models.model import Model
from ..simulation.result import SweepResult
from ..simulation.trajectory import last_stretch
from ..stability import Boundary
from ..study.case import Case
from ..system import System
from ..theory.curvature import curvature_contribution
from ..theory.verdict import Verdict


def shown_span(model: Model) -> float:
    """Return how much of a run's end its time series shows: a dozen or so oscillations."""
    return 60 if model.discrete else 2500 * model.dt


class Panels:
    """One explorer's figures. Making axes costs more than drawing them, so they are kept and emptied."""

    def __init__(self, model: Model) -> None:
        self._map = _axes(_figure(5.4, 3.9), (0.145, 0.2, 0.69, 0.77))
        scale = ScalarMappable(LogNorm(*error_limits(model)), COLOURS)
        bar = self._map.figure.add_axes((0.85, 0.2, 0.022, 0.77))
        self._map.figure.colorbar(scale, bar, label="Synchronization error E", format="%g")
        bar.yaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator())
        self._series = _axes(_figure(9, 2.1), (0.075, 0.22, 0.9, 0.64))
        self._curvature: dict[int, list[Axes]] = {}

    def map(
        self,
        case: Case,
        result: SweepResult | None,
        stale: bool,
        boundaries: Mapping[str, Boundary],
        point: tuple[float, float],
    ) -> bytes:
        """Draw the boundaries and the picked point over the error map, which is washed out if ``stale``."""
        ax = _emptied(self._map)
        if result is not None:
            error_map(ax, result, case.system.model, colourbar=False, legend=False)
            ax.collections[0].set_alpha(0.2 if stale else 1)
        if stale or result is None:
            words = f"{'No map yet' if result is None else 'Out of date'}: re-run the sweep"
            box = {"facecolor": "white", "edgecolor": GREY, "boxstyle": "round,pad=0.4"}
            ax.text(0.5, 0.92, words, transform=ax.transAxes, ha="center", bbox=box, zorder=9)
        draw_boundaries(ax, boundaries)
        ax.plot(*point, "o", color="white", markeredgecolor=BLACK, markersize=7, zorder=8, clip_on=False)
        ax.set(xlim=(case.sigma_min, case.sigma_max), ylim=(-case.epsilon_max, case.epsilon_max))
        ax.set(xlabel="Coupling σ", ylabel="Mismatch ε")
        handles: list[Any] = ax.get_legend_handles_labels()[0]
        if result is not None and result.escaped.any():
            handles.append(Patch(facecolor=ESCAPED, edgecolor=GREY, linewidth=0.5, label="Escaped"))
        return _png(ax, handles)

    def curvature(self, system: System, verdicts: Sequence[Verdict]) -> bytes:
        """Draw U at each transition, with this network's eigencouplings marked."""
        if not (count := len(verdicts)):
            return b""
        if count not in self._curvature:
            figure, share = _figure(3.6, 3.9), 0.87 / count
            boxes = [(0.22, 1.07 - share * (row + 1), 0.75, share - 0.14) for row in range(count)]
            self._curvature[count] = [_axes(figure, box) for box in boxes]
        for ax, verdict in zip(self._curvature[count], verdicts, strict=True):
            _curvature(_emptied(ax), system, verdict)
        ax.set_xlabel("Eigencoupling ζₖ")
        return _png(ax, ax.lines[-2:])

    def series(self, case: Case, point: tuple[float, float]) -> bytes:
        """Simulate one point as the sweep does, and draw the run's end, or where it leaves the attractor."""
        system, ax = case.system, _emptied(self._series)
        span = min(shown_span(system.model), case.duration)
        run = last_stretch(system, *point, 2 * case.duration, span, case.seed)
        outcome = "the orbit escapes"
        if not run.escaped:
            outcome = f"over this last stretch the nodes' spread averages {run.spread.mean():.2g}"
        time_series(ax, run, system)
        ax.set_title(f"σ = {point[0]:.4g}, ε = {point[1]:.3g}: {outcome}", loc="left", y=1)
        return _png(ax, [])


def _curvature(ax: Axes, system: System, verdict: Verdict) -> None:
    zetas = verdict.sigma * np.unique(system.network.eigenvalues)
    lower = verdict.transition == "lower"
    own, others = (zetas[0], zetas[1:]) if lower else (zetas[-1], zetas[:-1])
    far = max(1.1 * zetas[-1], 1.5 * own) if lower else min(0.9 * zetas[0], own / 1.5)

    def contribution(zeta: Any) -> Any:
        values = curvature_contribution(system.model, own, zeta, system.mismatch) if len(zeta) else zeta
        return np.where(np.abs(values) > 1e-9, values, 0.0)  # rounding error would fill the plot

    curve = np.sort(own + (far - own) * np.linspace(0.02, 1, 150))
    curvature_curve(ax, curve, contribution(curve))
    (low, high), marks, term = ax.get_ylim(), contribution(others), contribution([own])
    ax.plot(others, marks, "o", color=BLACK, markersize=4.5, label="This network")
    ax.plot(own, term, "o", color=BLACK, markersize=4.5, markerfacecolor="white", label="Critical mode")
    margin, heights = 0.04 * abs(far - own), 1.1 * np.concatenate([marks, term])
    ax.set(xlim=(min(own, far) - margin, max(own, far) + margin), xlabel="", ylabel="U")
    ax.set_ylim(min(low, *heights), max(high, *heights))
    ax.locator_params(nbins=4)
    ax.set_title(f"{verdict.transition.title()} transition: U < 0 helps", loc="left", y=1)


def _figure(width: float, height: float) -> Figure:
    figure = Figure((width, height), dpi=130, facecolor="white")
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    return figure


def _axes(figure: Figure, box: tuple[float, float, float, float]) -> Axes:
    ax = figure.add_axes(box)
    ax.ticklabel_format(useMathText=False)  # parsing the ticks would double the time of a drawing
    return ax


def _emptied(ax: Axes) -> Axes:
    for artist in (*ax.lines, *ax.collections, *ax.texts, *ax.figure.legends):
        artist.remove()
    ax.relim()
    ax.set_autoscale_on(True)
    ax.set_prop_cycle(None)
    return ax


def _png(ax: Axes, legend: Sequence[Any]) -> bytes:
    figure, file = cast(Figure, ax.figure), io.BytesIO()
    if legend:
        figure.legend(handles=legend, loc="lower center", ncols=4, columnspacing=1, frameon=False)
    cast(FigureCanvasAgg, figure.canvas).print_png(file, pil_kwargs={"compress_level": 1})
    return file.getvalue()
