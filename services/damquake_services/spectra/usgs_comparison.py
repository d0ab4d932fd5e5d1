"""The comparison with the USGS national hazard."""

from damquake.analyses.usgs_comparison.comparison import compare_site
from damquake.analyses.usgs_comparison.results import UsgsSiteComparison
from damquake_services.contracts.usgs_comparison import CompareWithUsgsRequest
from damquake_services.peers import Servicer


class UsgsComparisonServicer(Servicer):
    """The comparison with the USGS national hazard."""

    def compare_with_usgs(self, request: CompareWithUsgsRequest) -> UsgsSiteComparison:
        return compare_site(request.study, request.usgs, request.return_periods_yr)
