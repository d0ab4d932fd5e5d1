"""Earthquake sources: their ruptures, the rates of those, and the scenarios that a site sees.

These terms are used throughout the package:

    geometry  one fault surface or set of epicentres, with all its ruptures (a RuptureSet)
    bin       one magnitude of one geometry; the logic tree gives each bin an annual rate
    shape     ruptures of one bin with the same size, depth and mechanism
    share     the fraction of its bin's rate that a rupture carries
    scenario  one row of GMM inputs, which stands for one rupture or for several merged ones
    reach     the distance limit of a region's GMMs, and the settings for merging

A model can have millions of ruptures, so their number is reduced before a GMM is evaluated. For a
single site, merging.py and quadrature.py do that. For many sites on the same soil, sharing.py adds
lines.py, sectors.py and thinning.py.

These approximations have one error bound between them: 1% in the annual rate of exceedance, down to
1e-7 a year. It is an empirical bound. tests/hazard/test_against_plain_integrator.py checks it on
seeded random models, against a plain sum over every rupture. Run that test, including its
verification cases, after changing any tuned constant in those modules.

Several of those constants concern the "kink". If the GMM's scatter is truncated, a rupture's
probability of exceedance drops to exactly zero beyond some distance, and so its slope jumps there.
Methods that assume a smooth curve are less accurate at that point. Each of them estimates its error
as the rate that it handles times an equivalent shift in distance, and works more finely if that
product exceeds Reach.movable_annual_rate.
"""
