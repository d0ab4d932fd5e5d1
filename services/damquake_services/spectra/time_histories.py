"""Selection, scaling and matching of accelerograms."""

from dataclasses import replace

import numpy as np

from damquake.analyses.time_histories.results import RecordSelection, SuiteRecord
from damquake.errors import InputError
from damquake.records.match_results import MatchedMotion
from damquake_services.contracts.time_histories import (
    MatchRecordRequest,
    MeasureRecordRequest,
    PrepareRecordRequest,
    RecordMeasurement,
    SelectRecordsRequest,
)
from damquake_services.peers import Servicer


class TimeHistoriesServicer(Servicer):
    """Selection, scaling and matching of accelerograms."""

    def measure_record(self, request: MeasureRecordRequest) -> RecordMeasurement:
        from damquake.analyses.time_histories.suite_record import measured
        from damquake.records.record_notices import spectrum_notices
        from damquake.records.response_spectrum import rotated_spectra

        records, period_s, damping = request.components, request.period_s, request.damping_percent
        if len(records) not in (1, 2):
            raise InputError("give one component, or two horizontals.", key="components")
        own = tuple(measured(each, period_s, request.yield_g, damping) for each in records)
        notices = tuple(spectrum_notices(records, period_s, [one.sa_g for one in own], damping))
        if len(records) == 1:
            return RecordMeasurement(own, np.zeros(0), np.zeros(0), notices)
        rotated = rotated_spectra(records[0], records[1], period_s, damping)
        return RecordMeasurement(own, rotated.rotd50_g, rotated.rotd100_g, notices)

    def match_record(self, request: MatchRecordRequest) -> MatchedMotion:
        from damquake.records.matching import match
        from damquake.records.record_notices import match_notices

        matched = match(request.seeds, request.goal, request.scale_factor)
        return replace(matched, notices=tuple(match_notices(request.seeds, request.goal, matched)))

    def select_records(self, request: SelectRecordsRequest) -> RecordSelection:
        from damquake.analyses.time_histories.selection import select

        return select(request.library, request.plan)

    def prepare_record(self, request: PrepareRecordRequest) -> SuiteRecord:
        from damquake.analyses.time_histories.suite_record import prepare

        return prepare(request.chosen, request.plan)
