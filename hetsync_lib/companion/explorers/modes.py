"""The primer's slider, with which σ moves a network's modes along the master stability curve."""

from typing import Any

import numpy as np
from IPython.display import HTML
from numpy.typing import ArrayLike

from ...common.checks import finite_array
from ...systems.network import as_network
from ..figures import style
from .javascript import web_source
from .page import embedded


def explore_modes(network: Any, zeta: ArrayLike, psi: ArrayLike) -> HTML:
    """Return a slider for σ, above the curve ``psi`` over ``zeta`` with a dot for each of the network's modes.

    The slider ends where the strongest mode reaches the end of the curve. It needs no kernel.
    """
    network, places, rates = as_network(network), finite_array("zeta", zeta), finite_array("psi", psi)
    if network.directed:
        raise ValueError("A directed network's modes lie in the complex plane. Use figures.stability_plane.")
    if places.ndim != 1 or places.shape != rates.shape or len(places) < 2 or (np.diff(places) <= 0).any():
        raise ValueError("zeta must be a rising list of at least two values, and psi must have one for each.")
    data = {
        "markup": web_source("modes.html"),
        "curve": np.column_stack([places, rates]).tolist(),
        "gammas": network.eigenvalues.tolist(),
        "colours": {"curve": style.GREEN, "grows": style.RED, "decays": style.BLUE},
    }
    return HTML(embedded(("axes.js", "modes.js"), "showModes(parent, data)", data))
