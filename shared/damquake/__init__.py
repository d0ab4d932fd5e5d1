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
    "read_results",
    "read_study",
    "study_from_dict",
    "write_results",
]

if TYPE_CHECKING:
    from damquake.api import read_results, read_study, study_from_dict, write_results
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
