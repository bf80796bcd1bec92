"""Speed and size, measured against the peers within one run. ``book/speed.md`` explains the method."""
