"""The paper's cases and claims, and the measurements behind the book's verdicts on them."""

from . import evidence
from .cases import EXAMPLES
from .claims import ledger as checked_claims
from .summary import findings
from .summary import summary as helps_or_hurts
from .surveys import bernoulli_systems

__all__ = ["EXAMPLES", "bernoulli_systems", "checked_claims", "evidence", "findings", "helps_or_hurts"]
