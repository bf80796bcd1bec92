"""Design for a large mismatch, judged on the nonlinear network.

``goals`` scores patterns, ``spaces`` says which are allowed, ``search`` looks among them, and ``contest`` shares the
runs out. ``questions`` and ``disorder`` have the public functions, and ``results`` what they return.
"""
