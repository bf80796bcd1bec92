"""A released import path of :mod:`hetsync_lib.study.own`."""

from ..study.own import own_case

__all__ = ["own_case"]
