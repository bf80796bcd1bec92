"""What the reader meets: the paper's cases and ledger, the report, the figures, the explorers and the command."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, submodules=["figures", "paper"])
