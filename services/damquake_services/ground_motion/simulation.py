"""Point-source stochastic simulation."""

from collections.abc import Iterator
from functools import lru_cache

from damquake.analyses.simulation.point_source import PointSource
from damquake.analyses.simulation.results import SimulatedRecord, SimulatedTable, StochasticMotion
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake_services.contracts.simulation import SimulateRequest
from damquake_services.peers import Servicer

# A study asks for its table whenever it is checked, and again for its results.
_table = lru_cache(maxsize=16)(PointSource.table)


class SimulationServicer(Servicer):
    """Point-source stochastic simulation."""

    def simulate_spectra(self, request: SimulateRequest) -> Iterator[StochasticMotion]:
        section, source = request.section, request.section.model.point_source()
        for scenario in section.scenarios:
            yield source.motion(scenario.mag, scenario.rrup_km, section.periods_with_pga_s)

    def simulate_records(self, request: SimulateRequest) -> Iterator[SimulatedRecord]:
        from damquake.analyses.simulation.stochastic_records import simulated_records

        section, source = request.section, request.section.model.point_source()
        for motion in self.simulate_spectra(request):
            with errors_at("simulation.records"):
                yield from simulated_records(
                    source, motion, section.record_dt_s, section.records, section.seed
                )

    def simulate_table(self, request: SimulateRequest) -> SimulatedTable:
        section, table = request.section, request.section.table
        if table is None:
            raise InputError("is missing. Add it, as {sigma_ln: 0.65}.", key="simulation.table")
        return _table(section.model.point_source(), section.imts, table.magnitudes, table.rrup_km)
