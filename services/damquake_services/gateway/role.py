"""A gateway process, put together."""

from damquake.errors import InputError
from damquake_services.gateway.admission import Admission
from damquake_services.gateway.blocks import BlockQueue
from damquake_services.gateway.http.app import build_app
from damquake_services.gateway.http.server import HttpServer
from damquake_services.gateway.job_store import JobStore
from damquake_services.gateway.runner import JobRunner
from damquake_services.gateway.service import GatewayService
from damquake_services.runtime import subjects
from damquake_services.runtime.job_log import Bells
from damquake_services.runtime.process import Process, Role
from damquake_services.runtime.work_queue import Puller


def gateway_role(process: Process) -> Role:
    bus, settings, peers = process.bus, process.settings, process.peers
    if not settings.nats_url:
        raise InputError("a gateway keeps its jobs in NATS. Set it.", key="DAMQUAKE_NATS_URL")
    store, bells, stopping = JobStore(bus), Bells(bus), process.stopping
    admission, directory = Admission(store, settings.max_queued_jobs), process.directory
    service = GatewayService(store, admission, peers, directory, bells, settings, stopping)
    blocks = BlockQueue(bus, directory, bells)
    runner = JobRunner(store, admission, blocks, peers, settings, stopping)
    # Small jobs have places of their own, which no number of large ones can fill.
    pullers = [
        Puller(bus, queue, runner.handle, settings.running_jobs)
        for queue in (subjects.SMALL_JOBS, subjects.LARGE_JOBS)
    ]
    http = HttpServer(build_app(service, process.guard, process.is_ready), settings)
    return Role(service.for_client, [*pullers, http])
