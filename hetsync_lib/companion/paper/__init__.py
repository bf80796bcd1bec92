"""The paper's cases and claims."""
