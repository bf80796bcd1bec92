"""The explorer for a live kernel, which runs the sweeps that the view asks for."""

import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import anywidget
import traitlets

from ..kernels.batch import Stopped
from ..paper.cases import EXAMPLES
from ..ranges import Boundary
from ..simulation.result import SweepResult
from ..study.case import Case
from ..study.parameters import parse_network, parse_numbers
from ..system import System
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


class Explorer(anywidget.AnyWidget):
    """The explorer as a widget. Sweeps run on a thread of their own, so that Stop always answers.

    Attributes:
        case: What was last swept.
        result: Its map.
    """

    _esm = web_source(*VIEW) + _RENDER
    _css = web_source("explorer.css")
    data = traitlets.Dict().tag(sync=True)

    def __init__(
        self, case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary], view: str = "full"
    ) -> None:
        super().__init__(data=explorer_data(case, result, boundaries, view))
        self.case, self.result, self._opening = case, result, case
        self._sweeper, self._stop = ThreadPoolExecutor(1), threading.Event()
        self.on_msg(self._receive)

    def __repr__(self) -> str:
        return "An explorer: run this notebook in JupyterLab to use it."

    def wait(self) -> None:
        """Return once the sweep has ended."""
        self._sweeper.submit(lambda: None).result()

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        """Any message stops the sweep that is running. One with ``parameters`` starts another."""
        self._stop.set()
        if "parameters" in message:
            self._stop = threading.Event()
            self._sweeper.submit(self._answer, message["id"], message["parameters"], self._stop)

    def _answer(self, request: str, parameters: dict[str, Any], stop: threading.Event) -> None:
        try:
            self._sweep(request, self._case_for(parameters), stop)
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

    def _sweep(self, request: str, case: Case, stop: threading.Event) -> None:
        passes = [replace(case, resolution=r) for r in COARSE if 1.5 * r <= case.resolution] + [case]
        sizes = [len(current.sigma) * len(current.epsilon) for current in passes]
        for index, current in enumerate(passes):

            def report(done: int, _: int, before: int = sum(sizes[:index])) -> None:
                self.send({"id": request, "share": (before + done) / sum(sizes)})

            self.case, self.result = current, current.sweep(progress=report, stop=stop)
            self.send({"id": request, "map": map_data(self.result), "finished": current is case})
