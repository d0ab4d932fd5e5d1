"""Any one of the six services as a process."""

import logging
import os
from typing import NoReturn

from damquake_services.contracts.gateway import PinnedRelease
from damquake_services.contracts.ground_motion import ListModelsRequest
from damquake_services.local import compute_threads
from damquake_services.runtime import subjects
from damquake_services.runtime.logs import log_as_json
from damquake_services.runtime.objects import Objects
from damquake_services.runtime.process import Process, Role
from damquake_services.runtime.releases import Retirement
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.work_queue import Puller


def _sources(process: Process) -> Role:
    from damquake_services.sources.service import SourcesService

    store = Objects(process.bus, subjects.MODELS_BUCKET) if process.settings.nats_url else None
    servicer = SourcesService(process.peers, process.threads, store)
    return Role(lambda client: servicer)


def _ground_motion(process: Process) -> Role:
    from damquake_services.ground_motion.service import GroundMotionService

    servicer = GroundMotionService(process.peers, process.threads)
    models = servicer.list_models(ListModelsRequest()).models
    releases = tuple(PinnedRelease(model.name, model.release) for model in models)
    retirement = Retirement(releases, process.bus, process.directory)
    return Role(lambda client: servicer, releases=releases, is_needed=retirement.is_needed)


def _hazard(process: Process) -> Role:
    from damquake_services.hazard.service import HazardService
    from damquake_services.hazard.worker import BlockWorker

    servicer = HazardService(process.peers, process.threads)
    worker = BlockWorker(process.bus, HazardService(process.peers, 1))
    puller = Puller(process.bus, subjects.HAZARD_BLOCKS, worker.handle, process.threads)
    return Role(lambda client: servicer, [puller])


def _spectra(process: Process) -> Role:
    from damquake_services.spectra.service import SpectraService

    servicer = SpectraService(process.peers, process.threads)
    return Role(lambda client: servicer)


def _risk(process: Process) -> Role:
    from damquake_services.risk.service import RiskService

    servicer = RiskService(process.peers, process.threads)
    return Role(lambda client: servicer)


def _gateway(process: Process) -> Role:
    from damquake_services.gateway.role import gateway_role

    return gateway_role(process)


_ROLES = {
    "sources": _sources,
    "ground-motion": _ground_motion,
    "hazard": _hazard,
    "spectra": _spectra,
    "risk": _risk,
    "gateway": _gateway,
}


def serve(service: str, settings: Settings) -> NoReturn:
    log_as_json(service)
    process = Process(service, settings, compute_threads())
    process.run(_ROLES[service](process))
    # An ordinary exit would wait for calls that outlasted the drain, which have been given up.
    logging.shutdown()
    os._exit(0)
