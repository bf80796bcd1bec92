"""Oscillators, each written once in SymPy."""
