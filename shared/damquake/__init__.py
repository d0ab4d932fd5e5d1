"""Seismic hazard and risk for dam safety.

The names in `__all__` are public (see docs/python.md). The modules below this one are not.
"""

from typing import TYPE_CHECKING

from damquake.lazy import lazy_names

__version__ = "0.2.0.dev0"

__all__ = [
    "Declaration",
    "GmmBranch",
    "GroundMotion",
    "GroundMotionModel",
    "InputError",
    "Notice",
    "Option",
    "Problem",
    "Scenarios",
    "Study",
    "StudyResults",
    "ValidRange",
    "conditional_mean_spectrum",
    "evaluate_gmm",
    "failure_rate",
    "match_record",
    "measure_record",
    "read_record",
    "read_results",
    "read_study",
    "response_spectrum",
    "result_figures",
    "result_tables",
    "risk_targeted_motion",
    "select_records",
    "standard_spectrum",
    "study_from_dict",
    "write_results",
]

if TYPE_CHECKING:
    from damquake.api import read_results, read_study, study_from_dict, write_results
    from damquake.calculations.figures import result_figures
    from damquake.calculations.ground_motion import evaluate_gmm
    from damquake.calculations.records import (
        match_record,
        measure_record,
        read_record,
        response_spectrum,
    )
    from damquake.calculations.risk import failure_rate, risk_targeted_motion
    from damquake.calculations.selection import select_records
    from damquake.calculations.spectra import conditional_mean_spectrum, standard_spectrum
    from damquake.calculations.tables import result_tables
    from damquake.errors import InputError, Problem
    from damquake.gmm.declaration import Declaration, GmmBranch, Option, ValidRange
    from damquake.gmm.model import GroundMotionModel
    from damquake.gmm.scenarios import GroundMotion, Scenarios
    from damquake.notices import Notice
    from damquake.study import Study, StudyResults
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "damquake.api": ("read_results", "read_study", "study_from_dict", "write_results"),
            "damquake.calculations.figures": ("result_figures",),
            "damquake.calculations.ground_motion": ("evaluate_gmm",),
            "damquake.calculations.records": (
                "match_record",
                "measure_record",
                "read_record",
                "response_spectrum",
            ),
            "damquake.calculations.risk": ("failure_rate", "risk_targeted_motion"),
            "damquake.calculations.selection": ("select_records",),
            "damquake.calculations.spectra": ("conditional_mean_spectrum", "standard_spectrum"),
            "damquake.calculations.tables": ("result_tables",),
            "damquake.errors": ("InputError", "Problem"),
            "damquake.gmm.declaration": ("Declaration", "GmmBranch", "Option", "ValidRange"),
            "damquake.gmm.model": ("GroundMotionModel",),
            "damquake.gmm.scenarios": ("GroundMotion", "Scenarios"),
            "damquake.notices": ("Notice",),
            "damquake.study": ("Study", "StudyResults"),
        },
    )

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
