"""Every source of a network, file or object, becomes a table, a matrix or a graph.

Each of those becomes ``Links``, which one set of rules judges.
"""
