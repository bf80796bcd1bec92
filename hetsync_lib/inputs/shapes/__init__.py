"""Every source becomes a table, a matrix or a graph, and then ``Links``, which one set of rules judges."""
