"""A place for unfinished work, so that a failure leaves what was there before."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from click import ClickException


@contextmanager
def staging_folder(destination: Path) -> Iterator[Path]:
    """Yield a temporary folder inside the destination, from which finished files move by renaming."""
    try:
        destination.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".unfinished-", dir=destination, ignore_cleanup_errors=True) as name:
            yield destination / Path(name).name
    except OSError as error:
        raise ClickException(f"Cannot write to {destination}: {error}") from error
