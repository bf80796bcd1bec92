"""A design as a picture and a table."""

import base64
import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...answers.design.results import Design
from ..study.text import Text
from .fonts import make_legible
from .networks import draw_network
from .style import GREY, RED, SKY


def draw_design(left: Axes, right: Axes, design: Design) -> None:
    """Draw the values on the network, and the design's score beside the others', with two standard errors."""
    system, mean = design.system, float(design.values.mean())
    draw_network(left, system.network, design.values - mean)
    [bar] = left.child_axes
    make_legible([bar.set_xlabel(f"{system.mismatch} minus its mean of {mean:.4g}", parse_math=False)])
    values, errors = np.array(list(design.scores.values())).T
    colours = [
        RED if name.startswith("This") else GREY if "Identical" in name else SKY for name in design.scores
    ]
    places, finite = np.arange(len(values)), np.isfinite(values)
    right.barh(places, np.where(finite, values, 0), xerr=2 * errors, color=colours, height=0.6)
    for place in places[~finite]:
        right.annotate(" fails", (0, place), va="center")
    right.set_yticks(places, [name.replace("₂", "$_2$") for name in design.scores])
    right.set(xlabel=f"{design.goal.title}\n(lower is better)", ylim=(len(values) - 0.5, -0.5))


def design_html(design: Design) -> str:
    """Return what a notebook shows of a design."""
    figure, picture = Figure(figsize=(7.6, 3.2), layout="constrained"), io.BytesIO()
    left, right = figure.subplots(1, 2, width_ratios=(1, 1.2))
    draw_design(left, right, design)
    figure.savefig(picture, format="png", dpi=150)
    source = base64.b64encode(picture.getvalue()).decode()
    image = (
        f'<img src="data:image/png;base64,{source}" style="max-width: 100%; width: 730px" alt="The design">'
    )
    scores = Text(design.sentences, ["Pattern", design.goal.title], design.rows)
    by_node = Text(
        [],
        ["Node", design.system.mismatch],
        list(zip(design.system.network.labels, design.values, strict=True)),
    )
    return f"{scores._repr_html_()}{image}<details><summary>Values by node</summary>{by_node._repr_html_()}</details>"
