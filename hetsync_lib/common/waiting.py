"""Stay open to Ctrl-C during work that is deaf to it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import TypeVar

T = TypeVar("T")


def next_finished(queue: SimpleQueue[Future[T]]) -> Future[T] | None:
    """Wait a moment for a future to report to ``queue``. On Windows, Ctrl-C cannot end a wait without a timeout.

    ``concurrent.futures.wait`` takes every future's lock, and if it is interrupted then, their threads never end.
    """
    try:
        return queue.get(timeout=0.1)
    except Empty:
        return None


def on_another_thread(work: Callable[[], T], *, daemon: bool) -> T:
    """Return what ``work`` returns. After Ctrl-C it goes on, and Python's exit waits unless it is a ``daemon``."""
    outcome: Future[T] = Future()
    finished: SimpleQueue[Future[T]] = SimpleQueue()
    outcome.add_done_callback(finished.put)

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=daemon).start()
    while not next_finished(finished):
        pass
    return outcome.result()
