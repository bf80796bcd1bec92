"""Reach a Dask cluster by its address, and give its workers what all tiles share."""

import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

#: Seconds to wait for the scheduler to answer.
TIMEOUT = 10


def as_executor(given: Any) -> Executor | None:
    """Return a Dask client's executor, and anything else as it is. The client's own futures are of another kind."""
    return given.get_executor(pure=False) if hasattr(given, "get_executor") else given


def shared_on(executor: Executor | None, job: object) -> object:
    """Return what a tile should be given for ``job``: on a Dask cluster a handle, so that it travels once per worker.

    It is the result of a task and not scattered data, which would be lost with a worker.
    """
    client = getattr(executor, "_client", None)
    if client is None or not type(executor).__module__.startswith("distributed"):
        return job
    return client.submit(pickle.loads, pickle.dumps(job), pure=False)


@contextmanager
def cluster_executor(address: str | None) -> Iterator[Executor | None]:
    """Yield an executor on the Dask scheduler at ``address``, or ``None`` (local threads) without one."""
    if not address:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("A scheduler needs Dask: install hetsync with its 'cluster' extra.") from None
    try:
        client = Client(address, timeout=TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answered at {address!r} ({error}). Start one, or leave scheduler unset."
        ) from None
    with client:
        yield as_executor(client)
