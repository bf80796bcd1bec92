"""The explorer for a live kernel, which runs the sweeps that the view asks for."""

import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import anywidget
import traitlets

from ...answers.methods import FROZEN
from ...common.ranges import Boundary
from ...engine.kernels.batch import Stopped
from ...measure.result import SweepResult
from ...systems.system import System
from ...theory.verdict import Verdict, verdicts
from ..paper.cases import EXAMPLES
from ..study.case import Case
from ..study.parameters import parse_network, parse_numbers
from .data import explorer_data, map_data
from .javascript import VIEW, web_source

#: The resolutions of the quick passes that come before the full map.
COARSE = (16, 36)
_RENDER = """
export default {
  render({ model, el }) {
    const view = new View(el, model.get("data"), kernelEngine(model));
    return () => view.close();
  },
};
"""


class Theory(NamedTuple):
    """A case's boundaries and verdicts, and the verdicts in words."""

    boundaries: dict[str, Boundary]
    verdicts: list[Verdict]
    sentences: list[str]


class Explorer(anywidget.AnyWidget):
    """The explorer as a widget. Sweeps run on a thread of their own, so that Stop always answers.

    Attributes:
        result: The latest map.
    """

    _esm = web_source(*VIEW) + _RENDER
    _css = web_source("explorer.css")
    data = traitlets.Dict().tag(sync=True)

    def __init__(
        self, case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary], view: str = "full"
    ) -> None:
        self._sweeper, self._stop = ThreadPoolExecutor(1), threading.Event()
        super().__init__(data=explorer_data(case, result, boundaries, view))
        self.result, self._opening = result, case
        self._settings: dict[str, Any] | None = None
        self._swept: dict[str, Any] | None = None
        self.on_msg(self._receive)
        self.comm.on_close(lambda _message: self.close())  # when the browser's side is closed first

    def __repr__(self) -> str:
        return "An explorer: run this notebook in JupyterLab to use it."

    @property
    def case(self) -> Case:
        """What the controls describe."""
        return self._opening if self._settings is None else self._case_for(self._settings)

    @property
    def stale(self) -> bool:
        """Whether the latest map was made with other settings than the controls now have."""
        return self.result is not None and self._swept != self._settings

    @property
    def theory(self) -> Theory:
        """The frozen boundaries and the verdicts for :attr:`case`."""
        case = self.case
        found = verdicts(case.system, projected=case.projected)
        return Theory(case.boundaries(FROZEN), found, [*map(str, found)])

    def wait(self) -> None:
        """Return once the sweep has ended."""
        self._sweeper.submit(lambda: None).result()

    def close(self) -> None:
        """Stop the sweep, and close the widget."""
        self._stop.set()
        super().close()

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        """Note new ``settings``. Any other message stops a running sweep, and ``parameters`` start another."""
        if "settings" in message:
            self._settings = message["settings"]
            self._swept = self._swept or self._settings  # the first are those of the opening map
            return
        self._stop.set()
        if "parameters" in message:
            self._settings = message["parameters"]
            self._stop = threading.Event()
            self._sweeper.submit(self._answer, message["id"], message["parameters"], self._stop)

    def _answer(self, request: str, parameters: dict[str, Any], stop: threading.Event) -> None:
        try:
            self._sweep(request, parameters, stop)
        except Stopped:
            pass
        except Exception as error:  # on this thread nobody would otherwise see it
            self.send({"id": request, "problem": str(error) or type(error).__name__})

    def _case_for(self, parameters: dict[str, Any]) -> Case:
        """Apply notebook parameters. An absent network or δ is the opening one."""
        opening, system = self._opening, self._opening.system
        network = system.network
        if (name := parameters.get("network")) is not None:
            network = parse_network(EXAMPLES[opening.name].edges if name == "paper" else name)
        if "delta" in parameters:
            system = System(system.model, network, parse_numbers("δ", parameters["delta"]), system.mismatch)
        case = Case.build(opening.name, system, opening.given | parameters)
        return replace(case, projected=opening.projected)

    def _sweep(self, request: str, parameters: dict[str, Any], stop: threading.Event) -> None:
        case = self._case_for(parameters)
        passes = [replace(case, resolution=r) for r in COARSE if 1.5 * r <= case.resolution] + [case]
        sizes = [len(current.sigma) * len(current.epsilon) for current in passes]
        for index, current in enumerate(passes):

            def report(done: int, _: int, before: int = sum(sizes[:index])) -> None:
                self.send({"id": request, "share": (before + done) / sum(sizes)})

            self.result, self._swept = current.sweep(progress=report, stop=stop), parameters
            self.send({"id": request, "map": map_data(self.result), "finished": current is case})
