"""The message for a name that does not exist."""

from collections.abc import Collection
from difflib import get_close_matches

from click import ClickException


def unknown_name(problem: str, name: str, known: Collection[str]) -> ClickException:
    """Return the refusal that states the problem, suggests the nearest known name and lists them all."""
    message = problem
    if nearest := get_close_matches(name, known, n=1, cutoff=0.5):
        message += f" Did you mean '{nearest[0]}'?"
    if known:
        message += f"\nThe choices are: {', '.join(known)}."
    return ClickException(message)
