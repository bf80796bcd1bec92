"""The explorer for a live kernel."""

import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..kernels.batch import Stopped
from ..simulation.result import SweepResult
from ..simulation.tiles import core_count
from ..stability import Boundary
from ..study.case import Case
from .command import papermill_command
from .controls import Controls, slider
from .panels import Panels
from .theory import Theory, quick_theory

#: The resolutions of the quick passes that come before the full map.
COARSE = (16, 36)
#: The seconds that a time series, which cannot be stopped, may take: on opening, and on request.
BRIEF, PATIENT = 1, 20


class Explorer(widgets.VBox):
    """Controls, the theory that follows them, and a sweep on request.

    Pictures are drawn on one thread and sweeps run on another, so the controls and Stop always answer.
    Neither thread starts until a control moves.

    Attributes:
        case: What the controls last described.
        result: The map on show.
        theory: The boundaries and verdicts on show.
    """

    def __init__(self, case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary]) -> None:
        self.controls = Controls(case, self._controls_moved)
        self.case, self.result = self.controls.read(), result
        self._opening, self._swept, self._boundaries = case, self.case, boundaries
        self._painter, self._sweeper = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._painting: Future[None] | None = None
        self._sweeping: Future[None] | None = None
        self._stop, self._drawn = threading.Event(), dict[str, Any]()
        self._panels = Panels(case.system.model)

        self.sigma = slider(widgets.FloatSlider, "Point σ", 0, 0, 1, readout_format=".4g")
        self.epsilon = slider(widgets.FloatSlider, "Point ε", 0, 0, 1, readout_format=".3g")
        self._fit_point(case)
        self.sigma.value, self.epsilon.value = self.sigma.min + 60 * self.sigma.step, 10 * self.epsilon.step
        self.rerun = widgets.Button(description="Re-run sweep", icon="play", button_style="primary")
        self.stop = widgets.Button(description="Stop", icon="stop", disabled=True)
        self.progress = widgets.FloatProgress(max=1, layout={"visibility": "hidden"})
        self.message, self.status, self.verdict, self.series_note, self.command = (
            widgets.HTML() for _ in range(5)
        )
        self.map, self.curvature, self.series = _image("3 1 330px"), _image("2 1 220px"), _image("1 1 auto")
        super().__init__(
            [
                _grid(self.controls.all),
                self.message,
                _row([self.rerun, self.stop, self.progress, self.status]),
                _row([self.map, self.curvature]),
                self.verdict,
                _grid([self.sigma, self.epsilon]),
                _row([self.series, self.series_note]),
                self.command,
            ],
            layout={"max_width": "900px"},
        )
        self.add_class("hetsync-widget")
        self._show_command()
        self._guarded(self._paint, BRIEF)
        for point in (self.sigma, self.epsilon):
            point.observe(lambda _: self._repaint(), "value")
        self.rerun.on_click(self._start_sweep)
        self.stop.on_click(lambda _: self._stop.set())

    def __repr__(self) -> str:
        return "An explorer: run this notebook in JupyterLab to use it."

    @property
    def stale(self) -> bool:
        """Whether the map was made with other settings than the controls now have."""
        return self.result is not None and not _same_sweep(self._swept, self.case)

    def wait(self) -> None:
        """Return once the sweep has ended and the pictures are up to date."""
        if self._sweeping:
            self._sweeping.result()
        self._painter.submit(lambda: None).result()

    def _controls_moved(self) -> None:
        try:
            case = self.controls.read()
        except ValueError as refusal:
            self._complain(f"{refusal} The pictures still show the last valid settings.")
            self.rerun.disabled = self.sigma.disabled = self.epsilon.disabled = True
            return
        if not _same_sweep(case, self.case):
            self._stop.set()
            self.status.value = ""
        self.case, self.message.value = case, _paragraphs(filter(None, [self.controls.remark]))
        self.rerun.disabled = not self.stop.disabled
        self.sigma.disabled = self.epsilon.disabled = False
        self._fit_point(case)
        self._show_command()
        self._repaint()

    def _fit_point(self, case: Case) -> None:
        ranges = (case.sigma_min, case.sigma_max), (-case.epsilon_max, case.epsilon_max)
        for point, (low, high) in zip((self.sigma, self.epsilon), ranges, strict=True):
            value = point.value if low <= point.value <= high else (low + high) / 2
            point.min, point.max = min(low, point.min), max(high, point.max)
            point.value = value
            point.min, point.max, point.step = low, high, (high - low) / 100

    def _show_command(self) -> None:
        style = "white-space: pre-wrap; word-break: normal; user-select: all; line-height: 1.4; margin: 0"
        self.command.value = _paragraphs(["To rerun the whole chapter with these settings:"])
        self.command.value += f'<pre style="{style}">{escape(papermill_command(self.case))}</pre>'

    def _repaint(self) -> None:
        if self._painting:
            self._painting.cancel()
        self._painting = self._painter.submit(self._guarded, self._paint, PATIENT)

    def _paint(self, seconds: float) -> None:
        """Redraw whichever pictures are out of date, the theory first."""
        case, result, stale, point = (
            self.case,
            self.result,
            self.stale,
            (self.sigma.value, self.epsilon.value),
        )
        if self._outdated("theory", case.system, case.epsilon_max):
            self.verdict.value = _paragraphs(["Working out the theory…"])
            self.theory = self._find_theory(case)
            self.verdict.value = _paragraphs(self.theory.sentences)
        if self._outdated("map", case, result, stale, point):
            self.map.value = self._panels.map(case, result, stale, self.theory.boundaries, point)
        if self._outdated("curvature", case.system.network):
            _show(self.curvature, self._panels.curvature(case.system, self.theory.verdicts))
        if case is self.case and self._outdated(
            "series", case.system, case.duration, case.seed, point, seconds
        ):
            self._paint_series(case, point, seconds)

    def _paint_series(self, case: Case, point: tuple[float, float], seconds: float) -> None:
        # One point fills a block of lanes, which costs about as much as the smallest grid does on one core.
        needed = 60 * core_count() * replace(case, resolution=2).minutes
        _show(self.series, self._panels.series(case, point) if needed <= seconds else b"")
        advice = (
            "Move a point slider to start it." if needed <= PATIENT else "Shorten the duration to see it."
        )
        note = f"A time series would take about {needed:,.0f} s. {advice}"
        self.series_note.value = "" if self.series.value else _paragraphs([note])

    def _outdated(self, picture: str, *inputs: Any) -> bool:
        before, self._drawn[picture] = self._drawn.get(picture), inputs
        return bool(before != inputs)

    def _find_theory(self, case: Case) -> Theory:
        known = dict(self._boundaries) if _same_system(case, self._opening) else {}
        if case.epsilon_max != self._opening.epsilon_max:
            known = {method: found for method, found in known.items() if method == "lyapunov"}
        return quick_theory(case, known)

    def _start_sweep(self, _: Any) -> None:
        if self.rerun.disabled:
            return
        self._stop.clear()
        self._show_running(True)
        self._sweeping = self._sweeper.submit(self._guarded, self._sweep, self.case)

    def _sweep(self, case: Case) -> None:
        passes = [replace(case, resolution=r) for r in COARSE if 1.5 * r <= case.resolution] + [case]
        sizes, shown = [len(p.sigma) * len(p.epsilon) for p in passes], ""
        try:
            for index, current in enumerate(passes):

                def report(done: int, _: int, before: int = sum(sizes[:index])) -> None:
                    self.progress.value = (before + done) / sum(sizes)

                grid = f"{len(current.sigma)} × {len(current.epsilon)}"
                self.status.value = f"Simulating {grid} points…"
                self.result, self._swept, shown = current.sweep(progress=report, stop=self._stop), case, grid
                self._repaint()
            self.status.value = f"Done: {shown} points."
        except Stopped:
            self.status.value = f"Stopped at a coarse map of {shown} points." if shown else "Stopped."
        finally:
            self._show_running(False)

    def _show_running(self, running: bool) -> None:
        self.rerun.disabled, self.stop.disabled = running or self.sigma.disabled, not running
        self.progress.value, self.progress.layout.visibility = 0, "visible" if running else "hidden"

    def _guarded(self, job: Callable[[Any], None], argument: Any) -> None:
        """Run a job whose failure, on another thread, nobody would otherwise see."""
        try:
            job(argument)
        except Exception as error:
            self._drawn.clear()
            self.status.value = ""
            self._complain(
                str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
            )

    def _complain(self, sentence: str) -> None:
        self.message.value = (
            f'<div role="alert" style="color: var(--jp-error-color1)">{_paragraphs([sentence])}</div>'
        )


def _same_system(a: Case, b: Case) -> bool:
    one, other = a.system.network.adjacency, b.system.network.adjacency
    same_network = one.shape == other.shape and not (one != other).nnz
    return same_network and np.allclose(a.system.delta, b.system.delta, rtol=0, atol=1e-12)


def _same_sweep(a: Case, b: Case) -> bool:
    grid = ("sigma_min", "sigma_max", "epsilon_max", "resolution", "duration", "seed")
    return _same_system(a, b) and all(getattr(a, name) == getattr(b, name) for name in grid)


def _paragraphs(sentences: Iterable[str]) -> str:
    return "".join(f'<p style="line-height: 1.4; margin: 4px 0">{escape(text)}</p>' for text in sentences)


def _image(flex: str) -> widgets.Image:
    return widgets.Image(format="png", layout={"flex": flex, "min_width": "0", "width": "0", "margin": "0"})


def _show(image: widgets.Image, png: bytes) -> None:
    image.value, image.layout.visibility = png, "visible" if png else "hidden"


def _row(children: list[widgets.Widget]) -> widgets.Box:
    return widgets.Box(children, layout={"flex_flow": "row wrap", "align_items": "center", "margin": "4px 0"})


def _grid(children: list[widgets.Widget]) -> widgets.GridBox:
    columns = "repeat(auto-fit, minmax(min(250px, 100%), 1fr))"
    return widgets.GridBox(children, layout={"grid_template_columns": columns, "grid_gap": "2px 8px"})
