"""What source.py generates for each model, and the templates call. Array arguments are blocks of lanes."""

from typing import Any

DIM: int  # variables per node
SIGNALS: int  # rows that a node sends
PLACE: int  # coordinates of a node's place: 1 on a line, 2 on a circle
PARAMETERS: int
VALUES: int  # columns in the table of the nodes' own values
DISCRETE: bool
KEPT: bool  # whether the signal is worth storing
STIFF: bool  # whether to take Chebyshev steps
DENSE: bool  # whether the network comes as a dense Laplacian

def clock(values: Any) -> Any: ...  # the node's frequency
def moving() -> Any: ...  # 1 for each variable but a common clock
def periods(modulus: float) -> Any: ...  # by how much each variable of a map is reduced, or 0
def position(x: Any) -> Any: ...  # the observed variable, or its cosine and sine
def signal(x: Any, values: Any, p: Any) -> Any: ...  # what the neighbours need to know of a node
def link(own: Any, other: Any, p: Any) -> Any: ...  # one link's pull, from the signals at its ends

# For the network:
PHASES: bool  # whether phases or frequencies may be measured
WINDS: bool  # whether the frequencies come from a phase, and not from counting cycles

def phase(x: Any, values: Any, p: Any) -> Any: ...  # the phase's cosine and sine
def wave(
    x: Any, values: Any, p: Any
) -> Any: ...  # the same; or else an angle or the observed variable, and 0
def coupled(x: Any, pull: Any, values: Any, p: Any) -> Any: ...  # F(x) - pull

# For deviations:
def field(x: Any, p: Any) -> Any: ...  # F(x)
def linearized(x: Any, w: Any, pull: Any, values: Any, p: Any) -> Any: ...  # DF(x) w - DH(x) pull
def drive(x: Any, values: Any, p: Any) -> Any: ...  # what the mismatch adds to F(x)

# What steps_template.py needs from the template that follows it:
def prepare(work: Any, slot: int, system: Any) -> Any: ...  # what all nodes share at one stage
def change(work: Any, node: int, slot: int, shared: Any, system: Any, dt: float) -> Any: ...
def place(work: Any, node: int, nodes: int, modulus: float) -> Any: ...
