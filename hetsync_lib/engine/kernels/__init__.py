"""Compiled integrators, generated from a model's equations and cached on disk."""
