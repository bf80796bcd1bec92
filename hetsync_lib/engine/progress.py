"""A progress bar for work that may be long."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from ..common.notebook import running_cell

#: Whether to show a bar, or a function to call with (done, total).
Progress = bool | Callable[[int, int], None]


class _CellOutput:
    """A file that shows its last line as one output of a cell. On stderr, a bar would leave a pink box behind."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._shown: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        line = text.replace("\x1b[A", "").strip()  # a bar within another moves the cursor
        content = {"text/plain": line} if line else {"text/html": ""}
        if self._shown is None and line:
            self._shown = display(content, raw=True, display_id=True)
        elif self._shown is not None and "\r" in text:
            self._shown.update(content, raw=True)

    def flush(self) -> None:
        """Each line is sent as it is written."""


@contextmanager
def counting(
    show: Progress, title: str, unit: str, total: int, done: int = 0
) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished work, on a bar or to the caller's function."""
    options: dict[str, Any] = {} if show is True else {"disable": True}  # otherwise TQDM_DISABLE has its say
    if running_cell():
        options["file"] = _CellOutput()
    with tqdm(total=total, initial=done, unit=unit, desc=title, delay=0.5, leave=False, **options) as bar:

        def advance(more: int) -> None:
            nonlocal done
            more = min(more, total - done)  # the total may be an estimate
            done += more
            bar.update(more)
            if callable(show):
                show(done, total)

        yield advance
