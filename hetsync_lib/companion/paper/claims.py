"""The ledger: every checkable statement of the paper, by topic."""

from . import claims_flows, claims_maps
from .ledger import Claim


def ledger() -> dict[str, list[Claim]]:
    """Check every claim. This takes about a minute, most of it in simulations."""
    topics = {
        "Identical Chua circuits": claims_flows.identical_chua(),
        "Chua circuits, mismatch in κ": claims_flows.mismatched_chua("chua_local"),
        "Chua circuits, frequency mismatch": claims_flows.mismatched_chua("chua_frequency"),
        "Bernoulli maps": claims_maps.bernoulli(),
        "Opto-electronic maps: the bounds": claims_maps.optoelectronic_bounds(),
        "Opto-electronic maps: Fig. 7(c–f)": claims_maps.optoelectronic_panels(),
        "The frozen Jacobian": claims_flows.freezing(),
    }
    return {topic: list(claims) for topic, claims in topics.items()}
