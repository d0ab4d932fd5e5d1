"""Suites of accelerograms: the motions as AT2 and two-column files, and their tables."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from typing import TYPE_CHECKING

from damquake.analyses.time_histories.results import MeasuredComponent, RecordSuite, SuiteRecord
from damquake.formats.csv_text import csv_text
from damquake.formats.records.writers import at2_text, relabelled, two_column_text
from damquake.records.measures import RecordMeasures

if TYPE_CHECKING:
    from damquake.study import StudyResults

RECORDS_FILE = "time_histories.csv"

_Rows = Iterator[Sequence[object]]


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.time_histories is not None
    suites = results.time_histories.suites
    yield (
        RECORDS_FILE,
        csv_text(
            "suite,target,record,component,earthquake,station,mag,rrup_km,vs30,synthetic,"
            "scale_factor,worst_misfit_percent,status,seed,file",
            _records(suites),
        ),
    )
    header = "suite,rule,removed,left,removed_records"
    yield "time_histories_screening.csv", csv_text(header, _screening(suites))
    header = "suite,period_s,target_g,geometric_mean_g,arithmetic_mean_g"
    yield "time_histories_mean.csv", csv_text(header, _means(suites))
    header = "suite,record,component,stage"
    yield "time_histories_spectra.csv", csv_text(f"{header},period_s,psa_g", _spectra(suites))
    names = ",".join(field.name for field in fields(RecordMeasures))
    rows = ((*key, *astuple(measured.measures)) for key, measured in _measured(suites))
    yield "time_histories_measures.csv", csv_text(f"{header},{names}", rows)
    if sliding := [
        (*key, *astuple(block)) for key, measured in _measured(suites) for block in measured.sliding
    ]:
        header += ",yield_g,normal_cm,reversed_cm"
        yield "time_histories_sliding.csv", csv_text(header, sliding)
    for suite, record, stem in _stems(suites):
        for motion in record.motions:
            change = f"SCALED BY {record.scale_factor:.4f}"
            if suite.is_matched(motion):
                outcome = "FAILED MATCH" if record.failures else "MATCHED"
                change = f"{outcome} TO {suite.plan.target.name}"
            result = relabelled(motion.result.record, change)
            yield f"{stem}-{motion.label}.AT2", at2_text(result)
            yield f"{stem}-{motion.label}.txt", two_column_text(result)


def _slug(number: int, name: str) -> str:
    """A name that is safe for a file. The number keeps similar names distinct."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join([f"{number:02d}", *re.findall(r"[A-Za-z0-9]+", plain[:60])])


def _stems(suites: Sequence[RecordSuite]) -> Iterator[tuple[RecordSuite, SuiteRecord, str]]:
    for suite_number, suite in enumerate(suites, 1):
        folder = f"time_histories/{_slug(suite_number, suite.name)}"
        for number, record in enumerate(suite.records, 1):
            failed = "-FAILED" if record.failures else ""
            yield suite, record, f"{folder}/{_slug(number, record.recording.name)}{failed}"


def _records(suites: Sequence[RecordSuite]) -> _Rows:
    for suite, record, stem in _stems(suites):
        known = record.recording
        for motion in record.motions:
            status = "scaled"
            if suite.is_matched(motion):
                status = "failed" if record.failures else "matched"
            yield (
                *(suite.name, suite.plan.target.name, known.name, motion.label),
                *(known.earthquake, known.station, known.mag, known.rrup_km, known.vs30),
                *(str(known.synthetic).lower(), record.scale_factor),
                None if motion.label == "V" else record.worst_misfit_percent,
                *(status, motion.seed.record.name, f"{stem}-{motion.label}.AT2"),
            )


def _screening(suites: Sequence[RecordSuite]) -> _Rows:
    for suite in suites:
        for step in suite.screening:
            yield suite.name, step.rule, len(step.removed), step.left, "|".join(step.removed)


def _means(suites: Sequence[RecordSuite]) -> _Rows:
    for suite in suites:
        columns = (suite.period_s, suite.target_g, suite.geometric_mean_g, suite.arithmetic_mean_g)
        yield from ((suite.name, *row) for row in zip(*columns, strict=True))


def _measured(suites: Sequence[RecordSuite]) -> Iterator[tuple[tuple[str, ...], MeasuredComponent]]:
    for suite, record, _ in _stems(suites):
        for motion in record.motions:
            key = (suite.name, record.recording.name, motion.label)
            yield (*key, "seed"), motion.seed
            yield (*key, "result"), motion.result


def _spectra(suites: Sequence[RecordSuite]) -> _Rows:
    for suite, record, _ in _stems(suites):
        spectra = [
            (motion.label, motion.seed.sa_g, motion.result.sa_g) for motion in record.motions
        ]
        if suite.plan.component != "single":
            spectra.append((suite.plan.component, record.seed_sa_g, record.sa_g))
        for label, *stages in spectra:
            for stage, sa_g in zip(("seed", "result"), stages, strict=True):
                key = (suite.name, record.recording.name, label, stage)
                yield from ((*key, *row) for row in zip(suite.period_s, sa_g, strict=True))
