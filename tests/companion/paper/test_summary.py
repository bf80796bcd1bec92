"""The closing table's words agree with the moves beside them."""

import numpy as np
import pytest

from hetsync_lib import Boundary
from hetsync_lib.companion.paper.summary import _cell


@pytest.mark.parametrize(
    ("negative", "positive", "cell"),
    [
        (11.0, 12.0, "helps (+10%, +20%)"),
        (9.0, 8.0, "hurts (-10%, -20%)"),
        (9.0, 12.0, "depends on the sign (-10%, +20%)"),
        (9.9, 8.0, "hurts, clearly for one sign only (-1%, -20%)"),
        (9.9, 10.1, "has no clear effect (-1%, +1%)"),
    ],
)
def test_an_upper_edge_is_judged_for_both_signs(negative, positive, cell):
    intervals = [[(1.0, upper)] for upper in (negative, 10.0, positive)]
    measured = Boundary(
        np.array([-0.1, 0, 0.1]), intervals, "simulation", stderr=[[(0.01, 0.1)]] * 3, drift=[[(0, 0)]] * 3
    )
    assert _cell(measured, side=1) == cell


def test_a_lower_edge_that_falls_is_a_positive_gain():
    intervals = [[(lower, np.inf)] for lower in (7.0, 10.0, 8.0)]
    assert (
        _cell(Boundary(np.array([-0.1, 0, 0.1]), intervals, "eigenvalue"), side=0) == "helps (+30.0%, +20.0%)"
    )
