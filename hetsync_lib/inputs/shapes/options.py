"""The arguments that decide how an ambiguous file or object is read."""

from dataclasses import dataclass

from ...common.checks import one_of
from .cells import warn


def flag(name: str, value: object) -> bool:
    """Return ``value`` as a bool. Papermill passes ``false`` as text, which Python would count as true."""
    text = str(value).lower()
    if text not in ("true", "false", "1", "0"):
        raise ValueError(f"{name} must be True or False; got {value!r}.")
    return text in ("true", "1")


@dataclass
class Options:
    """The arguments of :func:`read_network`, checked. ``None`` leaves the choice to the source."""

    symmetrize: bool = False
    largest_component: bool = False
    weighted: bool = True
    layout: str | None = None
    header: bool | None = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    repeats: str | None = None
    variable: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    comments: str = "#%"
    sheet: str | None = None
    directed: bool = False

    def __post_init__(self) -> None:
        for name in ("symmetrize", "largest_component", "weighted", "directed"):
            setattr(self, name, flag(name, getattr(self, name)))
        if self.directed and self.symmetrize:
            raise ValueError("directed=True keeps the arcs and symmetrize=True averages them; pass only one.")
        if self.header is not None:
            self.header = flag("header", self.header)
        for name, choices in (
            ("layout", ("edges", "matrix", "laplacian", "adjacency_list")),
            ("repeats", ("sum", "mean", "max")),
            ("decimal", (".", ",")),
        ):
            if getattr(self, name) is not None:
                one_of(name, getattr(self, name), choices)
        if (self.source is None) != (self.target is None):
            raise ValueError("Give both source= and target=, or neither.")
        if self.source is not None and self.layout not in (None, "edges"):
            raise ValueError(f"source= and target= are for edges; drop them or layout={self.layout!r}.")
        if not isinstance(self.comments, str):
            raise ValueError('comments must be the characters that start a comment, such as "#", or "".')

    def ignore(self, kind: str, *names: str) -> None:
        """Warn of any of the arguments ``names`` that was given, since it means nothing for this ``kind``."""
        for name in names:
            if getattr(self, name) is not None:
                warn(f"Ignored {name}={getattr(self, name)!r}, which does not apply to {kind}.")
