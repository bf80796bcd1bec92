"""Leave what was there before, whether the work fails or is stopped by Ctrl-C or ``kill``."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from click import ClickException, echo


@contextmanager
def staging_folder(destination: Path) -> Iterator[Path]:
    """Yield a temporary folder inside the destination, from which finished files move by renaming."""
    try:
        destination.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".unfinished-", dir=destination, ignore_cleanup_errors=True) as name:
            yield destination / Path(name).name
    except OSError as error:
        raise ClickException(f"Cannot write to {destination}: {error}") from error


@contextmanager
def stops_handled_by(handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    """Handle both signals so within the block. ``SIG_IGN`` protects a few renames that belong together."""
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
        with stops_handled_by(signal.default_int_handler):
            yield
    except KeyboardInterrupt:
        echo(f"\n{message}", err=True)
        raise SystemExit(130) from None
