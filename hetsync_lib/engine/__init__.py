"""What runs a system: its scales, kernels and steps, and the tiles, checkpoints and clusters that share the work."""
