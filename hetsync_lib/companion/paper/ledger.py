"""What a checked claim is, and how its verdict follows from the numbers."""

from typing import NamedTuple

from ...common.ranges import with_error

REPRODUCED, CONDITIONAL, DIFFERS = "reproduced", "holds with conditions", "differs"


class Claim(NamedTuple):
    """One statement of the paper, checked.

    Attributes:
        key: A stable name.
        statement: The statement, in our words.
        paper: The paper's value.
        ours: Our value, with its standard error where it comes from a chaotic orbit.
        rule: The test from which the verdict follows, and the condition if one was tried.
        verdict: ``"reproduced"``, ``"holds with conditions"`` or ``"differs"``.
        link: The cell that shows it, as ``page#anchor``.
    """

    key: str
    statement: str
    paper: str
    ours: str
    rule: str
    verdict: str
    link: str


def judge(as_stated: object, under_condition: object = False) -> str:
    """Return the verdict. ``under_condition`` means: the same test passes in every case that the condition selects.

    A condition selects cases, such as networks. It never makes the test itself weaker.
    """
    if as_stated:
        return REPRODUCED
    return CONDITIONAL if under_condition else DIFFERS


def number_claim(
    key: str, statement: str, paper: str, value: float, stderr: float | None, link: str
) -> Claim:
    """Judge a printed number: reproduced within 1%, and different otherwise."""
    verdict = judge(abs(value / float(paper) - 1) <= 0.01)
    return Claim(key, statement, paper, with_error(value, stderr or 0.0), "Within 1%", verdict, link)
