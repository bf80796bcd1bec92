"""Stay open to Ctrl-C during work that is deaf to it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")


def on_another_thread(work: Callable[[], T], *, daemon: bool) -> T:
    """Return what ``work`` returns. After Ctrl-C it goes on, and Python's exit waits unless it is a ``daemon``."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=daemon).start()
    while not outcome.done():
        wait([outcome], timeout=0.1)  # On Windows, a wait without a timeout cannot be interrupted.
    return outcome.result()
