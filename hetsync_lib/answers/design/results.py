"""What a design and a draw of random parts return. Both display themselves."""

import csv
import io
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.checks import FloatArray
from ...common.estimates import Estimate
from ...common.files import atomic_write
from ...common.ranges import Edge, with_error
from ...inputs.shapes.labelled import as_text
from ...systems.system import System
from ..effects import LOWER, effect
from .goals import Goal, LeastCoupling


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The winner of a search, judged afresh with new starts and long runs. A lower score is better.

    Attributes:
        values: Each node's own value, in the order of the network's labels.
        system, epsilon: The same as a pattern and its size. Frequencies are divided by their mean.
        goal: What was aimed for. Its ``sigma`` is the coupling at which, or up to which, patterns were judged.
        scores: The :class:`Estimate` of this design, and of what it is compared with, by name. It is ``inf`` for
            nodes that fail, escape or stop.
        remarks: Reasons for doubt.
    """

    values: FloatArray
    system: System
    epsilon: float
    goal: Goal
    scores: dict[str, Estimate]
    remarks: tuple[str, ...] = ()

    @property
    def score(self) -> float:
        """The coupling needed, the error or the rate."""
        return float(self.scores["This design"].value)

    @property
    def identical(self) -> float:
        """The score of identical nodes."""
        return float(self.scores["Identical nodes"].value)

    @property
    def helps(self) -> bool:
        """Whether it clearly beats identical nodes."""
        before, after = (self.scores[name] for name in ("Identical nodes", "This design"))
        offset = 2 * max(0.0, -self.score, -self.identical)  # the judge compares positive numbers
        edges = (Edge(float(each.value) + offset, float(each.stderr)) for each in (before, after))
        return effect(next(edges), next(edges), LOWER) == "helps"

    @property
    def sentences(self) -> list[str]:
        """The verdict, and how it was reached."""
        where = f"Patterns are judged at σ = {self.goal.sigma:.3g}."
        if isinstance(self.goal, LeastCoupling):
            where = f"A pattern's score is the coupling above which it works, tested up to σ = {self.goal.sigma:.3g}."
        return [
            self._verdict(),
            f"{where} Every score is from new starts and longer runs than the search's.",
            *self.remarks,
        ]

    @property
    def rows(self) -> list[tuple[str, str]]:
        """Each score in words."""
        return [(name, _written(*found)) for name, found in self.scores.items()]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the labels and values as a CSV file that :func:`read_node_values` reads back."""
        text = io.StringIO()
        table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
        table.writerow(["node", "value"])
        table.writerows(zip(map(as_text, self.system.network.labels), self.values.tolist(), strict=True))
        with atomic_write(path) as file:
            file.write(text.getvalue().encode("utf-8-sig"))

    def __repr__(self) -> str:
        by_node = zip(self.system.network.labels[:40], self.values, strict=False)
        values = ", ".join(f"{label}: {value:.4g}" for label, value in by_node) + ", …" * (
            len(self.values) > 40
        )
        scores = [f"  {name}: {score}" for name, score in self.rows]
        return "\n".join([*self.sentences, f"{self.goal.title}:", *scores, f"Values by node: {values}"])

    def _repr_html_(self) -> Any:
        from ...companion.figures.designs import design_html  # only a notebook asks, and it loads matplotlib

        return design_html(self)

    def _verdict(self) -> str:
        if self.score == np.inf:
            return "No pattern that the search found holds up in long runs."
        if not self.helps:
            return "Nothing that the search found beats identical nodes. This is the best of the patterns allowed."
        if self.identical == np.inf:
            return "This design succeeds where identical nodes fail."
        gain = self.identical - self.score
        kept = (self.identical - self.scores["This design, 1% off"].value) / gain
        left = f"{min(kept, 1):.0%} of that gain is left" if kept > 0 else "nothing of that gain is left"
        size = f": its score is {gain / abs(self.identical):.0%} lower" if self.identical else ""
        return f"This design beats identical nodes{size}. With each value 1% off, {left}."


@dataclass(frozen=True, eq=False, repr=False)
class Disorder:
    """How networks of random parts fare. A lower score is better.

    Attributes:
        scores: One for each draw; ``inf`` for nodes that fail, escape or stop.
        identical: The score of nodes without the disorder, measured in the same way.
        goal: As in a :class:`Design`.
        remarks: Reasons for doubt.
    """

    scores: FloatArray
    identical: float
    goal: Goal
    remarks: tuple[str, ...] = ()

    @property
    def helped(self) -> float:
        """The share of the draws that are better than identical nodes."""
        return float(np.mean(self.scores < self.identical - 1e-9 * min(abs(self.identical), 1e300)))

    def __repr__(self) -> str:
        low, median, high = np.quantile(self.scores, [0.1, 0.5, 0.9], method="nearest")
        draws = len(self.scores)
        error = max(self.helped * (1 - self.helped), 1 / draws) ** 0.5 / draws**0.5
        text = (
            f"({with_error(100 * self.helped, 100 * error)})% of {draws} random draws beat identical nodes. "
            f"{self.goal.title}: {_written(self.identical)} for identical nodes, and {_written(median)} for the median "
            f"draw"
        )
        if self.identical and np.isfinite([median, self.identical]).all():
            text += f", a change of {(median - self.identical) / abs(self.identical):+.0%}"
        return " ".join(
            [f"{text}. Eight in ten draws lie between {_written(low)} and {_written(high)}.", *self.remarks]
        )


def _written(value: Any, stderr: Any = 0.0) -> str:
    if value == np.inf:
        return "failure"
    return with_error(
        float(value), float(stderr) if stderr > 1e-6 * abs(value) else 0.0, digits=3 + (not stderr)
    )
