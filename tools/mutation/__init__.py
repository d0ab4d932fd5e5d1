"""Mutation testing of the numerics: the share of small wrong changes that some test notices.

It is run by hand, on Linux, from the root of a checkout in which nobody is editing:

    export PYTHONPATH=.:shared:services OPENBLAS_NUM_THREADS=1 DAMQUAKE_THREADS=1
    pytest -p tools.mutation.plugin --mutation-out build/mutation -m "not verification" \\
        tests/sources tests/analyses/risk
    python -m tools.mutation.score build/mutation

A mutant changes one thing. A number grows by a tenth (a small integer by one), + and - or * and /
change places, a comparison is inverted, a minus sign goes, or min and max, sin and cos, or `and`
and `or` are exchanged. Default arguments, class attributes and data files are not mutated.
`sample.py` says which mutants are drawn.

Each test runs once under a tracer. Each mutant is then made in memory, in a forked process, and
meets the quickest tests that reach it, up to `--mutation-budget` CPU seconds. A test that fails,
crashes or never ends kills it. Tests that are slow or start another Python process are left out,
so the score is a lower bound on that of the whole suite.

A run that was stopped goes on where it was. Run again under another `--mutation-round` name, with
new tests or a larger budget, to try the survivors on the tests that they have not met. Start a new
folder whenever the source changes.
"""
