"""A released import path of the names in :mod:`hetsync_lib`."""

from . import __all__, __dir__, __getattr__  # type: ignore[attr-defined]  # noqa: F401
