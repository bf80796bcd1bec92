"""The public questions. Each picks a method from ``theory`` or ``measure``, and says its caveats."""
