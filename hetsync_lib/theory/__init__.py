"""The linear mathematics. To follow the paper, read in this order:

- ``frozen``: the constant matrices F, H and B.
- ``matrices``: the transverse matrix M̃, and its exact eigenvalues.
- ``curvature``: the curvature contribution function U.
- ``perturbation`` and ``verdict``: c₀ + c₁ε + c₂ε², and what it means.
- ``boundaries`` and ``design``: where synchrony is stable, and the δ with the lowest c₂.
- ``along_orbit``: all of that again by Lyapunov exponents, and the predicted error.
"""
