"""Which analyses of a study can take their results from an earlier run."""

from functools import cache

from damquake import __version__
from damquake.analyses.risk.kept_loads import KeptLoads
from damquake.analyses.site_response.results import ProfileResponse
from damquake.notices import Notice, note
from damquake.study import BY_NAME, FinishedStep, Study, StudyResults, basis_of


class EarlierResults:
    """Compares the inputs of an earlier run with those of the run that is under way.

    Both studies have their GMM releases pinned, and hold the content of the files that they name.
    So a file that was edited, or a GMM that was upgraded, counts as a changed input.
    """

    def __init__(self, earlier: StudyResults, current: StudyResults) -> None:
        self.results, self._current = earlier, current
        self._is_same = cache(self._has_same_key)
        is_same_version = earlier.version == __version__
        self._finished = {step.name: step for step in earlier.finished if is_same_version}

    def unchanged_step(self, name: str) -> FinishedStep | None:
        """Ask in the order of the run, because some inputs are results of the analyses before."""
        analysis, earlier, current = BY_NAME[name], self.results, self._current
        is_unchanged = (
            analysis.is_reusable
            and self._has_same_inputs(name, *analysis.also_reads)
            and all(
                (getattr(current.study, key) is None) == (getattr(earlier.study, key) is None)
                for key in analysis.minds_presence_of
            )
            and (not analysis.follows_risk_targets or _levels(earlier) == _levels(current))
            and (name != "time_histories" or _spectra(earlier) == _spectra(current))
        )
        return self._finished.get(name) if is_unchanged else None

    def risk_loads(self) -> tuple[KeptLoads, ...]:
        """The hazard of the dams' loads, if the risk section alone has changed."""
        is_same = "risk" in self._finished and self._has_same_inputs(*BY_NAME["risk"].needs)
        return self.results.risk_loads if is_same else ()

    def profile_response(self) -> ProfileResponse | None:
        """The soil's amplification does not depend on the sources, only on the measures."""
        earlier, current = self.results.study, self._current.study
        found = self.results.site_response
        if found is None or "site_response" not in self._finished:
            return None
        has_same_imts = (earlier.hazard and earlier.hazard.imts) == (
            current.hazard and current.hazard.imts
        )
        is_same = has_same_imts and _text(earlier, "site_response") == _text(
            current, "site_response"
        )
        return found.response if is_same else None

    def notices(self) -> list[Notice]:
        if self.results.version == __version__:
            return []
        message = (
            "Nothing was reused, because the earlier results are from another version of "
            "damquake, whose numbers may differ."
        )
        return [note("nothing-reused", message)]

    def _has_same_inputs(self, *names: str) -> bool:
        basis = frozenset[str]().union(*map(basis_of, names))
        return all(
            self._is_same(BY_NAME[part].section if part in BY_NAME else part) for part in basis
        )

    def _has_same_key(self, key: str) -> bool:
        earlier, current = self.results.study, self._current.study
        # The soil's curves are refined further for the loads whose end branches the risk samples.
        is_soil = key == "site_response" and current.site_response is not None
        if is_soil and _sampled_measures(earlier) != _sampled_measures(current):
            return False
        return _text(earlier, key) == _text(current, key)


def _text(study: Study, key: str) -> str:
    return study.model_dump_json(include={key})


def _sampled_measures(study: Study) -> set[str] | None:
    # Imported here, because every run loads this module and few of them reuse a soil's hazard.
    from damquake.analyses.risk.study_hazard import sampled_measures

    return None if study.risk is None else sampled_measures(study.risk)


def _levels(results: StudyResults) -> list[str]:
    """The risk-targeted motions, as text so that NaN equals NaN."""
    dams = results.risk.dams if results.risk else ()
    return sorted(
        repr((dam.site, target.imt, float(target.return_period_yr), bool(target.within_curve)))
        for dam in dams
        for target in dam.targets
    )


def _spectra(results: StudyResults) -> list[tuple[object, ...]]:
    return [
        (
            *(spectrum.site, spectrum.name, spectrum.mag, spectrum.rrup_km),
            *(spectrum.period_s.tobytes(), spectrum.sa_g.tobytes()),
        )
        for spectrum in results.targets
    ]
