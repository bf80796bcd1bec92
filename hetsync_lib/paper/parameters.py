"""A released import path of :mod:`hetsync_lib.study.parameters`."""

from ..study.parameters import (
    FAMILIES,
    is_file,
    named_network,
    parse_delta,
    parse_network,
    parse_numbers,
    parse_options,
    unset,
)

__all__ = [
    "FAMILIES",
    "is_file",
    "named_network",
    "parse_delta",
    "parse_network",
    "parse_numbers",
    "parse_options",
    "unset",
]
