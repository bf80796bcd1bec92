"""Ctrl-C and ``kill``: tidy up on either, and let neither land in the middle of replacing results."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click


@contextmanager
def _handled_by(handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    earlier = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, restored in earlier.items():
            signal.signal(number, restored)


@contextmanager
def interruptible(message: str) -> Iterator[None]:
    """On either signal unwind the block, print the message and exit with status 130."""
    try:
        with _handled_by(signal.default_int_handler):
            yield
    except KeyboardInterrupt:
        click.echo(f"\n{message}", err=True)
        raise SystemExit(130) from None


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore both signals during a few renames that belong together."""
    with _handled_by(signal.SIG_IGN):
        yield
