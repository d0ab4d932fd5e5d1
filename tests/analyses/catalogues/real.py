"""The published catalogues of the reference folder, as sections and as jobs for a peer."""

from damquake.analyses.catalogues.cleaning import Sieve
from damquake.analyses.catalogues.inputs import attach
from damquake.analyses.catalogues.schema import CatalogueSection
from tests.analyses.catalogues.synthetic import section

# Files, completeness and end. The periods are plausible, and serve only to compare programs.
CASES = {
    "ComCat, M 2.5+": ("comcat/earthquake_dataset*.csv", {3.0: 1981, 4.0: 1980}, 2019),
    "ComCat, M 3.5+": ("comcat/CUT_*.csv", {3.5: 1980}, 2019),
    "USGS west 2008": ("nshmp/2008_wmm.c_nd.txt", {4.0: 1963, 5.0: 1930, 6.0: 1850}, 2007),
    "USGS east 2014": ("nshmp/2014_emm.c2.txt", {2.7: 1976, 3.7: 1924, 4.7: 1860}, 2013),
}


def real_section(reference, name):
    """Without N*, which the peer does not apply."""
    pattern, completeness, until_year = CASES[name]
    files = [attach(path, {}) for path in sorted((reference / "catalogs").glob(pattern))]
    given = section({}, completeness=completeness, until_year=until_year, max_mag=7.5)
    given["events"] = [{k: v for k, v in table.items() if k != "counts_for"} for table in files]
    return CatalogueSection.model_validate(given)


def peer_job(given):
    sieve = Sieve(given)
    sieve.clean()
    job = {key: getattr(sieve.events, key) for key in ("year", "lon", "lat", "mag")}
    periods = {period.mag: period.from_year for period in given.completeness}
    return job | {"completeness": periods, "until_year": given.until_year}
