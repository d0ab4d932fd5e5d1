"""Selection, scaling and matching of accelerograms."""

from dataclasses import replace

from damquake.analyses.time_histories.results import RecordSelection, SuiteRecord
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
        from damquake.analyses.time_histories.suite_record import measured_components

        measures = measured_components(
            request.components, request.period_s, request.yield_g, request.damping_percent
        )
        return RecordMeasurement(*measures)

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
