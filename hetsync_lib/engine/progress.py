"""A progress bar for work that may be long."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

#: Whether to show a bar, or a function to call with (done, total).
Progress = bool | Callable[[int, int], None]


@contextmanager
def counting(
    show: Progress, title: str, unit: str, total: int, done: int = 0
) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished work, on a bar or to the caller's function."""
    hidden: dict[str, Any] = {} if show is True else {"disable": True}  # otherwise TQDM_DISABLE has its say
    with tqdm(total=total, initial=done, unit=unit, desc=title, delay=0.5, leave=False, **hidden) as bar:

        def advance(more: int) -> None:
            nonlocal done
            more = min(more, total - done)  # the total may be an estimate
            done += more
            bar.update(more)
            if callable(show):
                show(done, total)

        yield advance
