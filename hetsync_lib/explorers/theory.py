"""The theory that is quick enough to follow a control."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..stability import Boundary
from ..study.case import Case
from ..theory.verdict import Verdict, verdicts

QUICK_METHODS = ("eigenvalue", "perturbation")
#: A grid this coarse has 21 rows, which is enough for a smooth boundary.
_RESOLUTION = 26


@dataclass(frozen=True)
class Theory:
    """A case's boundaries and verdicts, and sentences that sum them up or say what is missing."""

    boundaries: dict[str, Boundary]
    verdicts: list[Verdict]
    sentences: list[str]


def quick_theory(case: Case, known: Mapping[str, Boundary]) -> Theory:
    """Return the verdicts, with the ``known`` boundaries and whichever quick ones they lack."""
    missing = [method for method in QUICK_METHODS if method not in known]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        warnings.filterwarnings("ignore", message=".*nearly repeated")  # each verdict states its own range
        try:
            found = verdicts(case.system, case.projected)
            boundaries = replace(case, resolution=_RESOLUTION).boundaries(missing)
        except ValueError as refusal:  # too large a network can still be simulated
            return Theory(dict(known), [], [f"The theory is left out. {refusal}"])
    sentences = [*map(str, found)] or ["Identical nodes have no transition on this network, says the theory."]
    remarks = dict.fromkeys(str(warning.message) for warning in caught if warning.category is UserWarning)
    return Theory({**boundaries, **known}, found, [*sentences, *remarks])
