"""The built-in GMMs: one module for each paper, which lists its classes in MODELS.

Equation and table numbers refer to that module's paper. `c` holds its coefficients, each [measure,
1] and named as in the paper, and `s` holds the scenarios. Distances are in km and Vs30 in m/s. A
term is its contribution to ln median, in g or for PGV in cm/s. Numbers in the equations are the
paper's unless a comment says otherwise.
"""
