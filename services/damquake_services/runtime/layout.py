"""Creates the streams, buckets and consumers that are missing."""

from dataclasses import replace

from nats.aio.client import ServerVersion
from nats.js import JetStreamContext, api, errors

from damquake_services.contracts.refusals import ServiceError
from damquake_services.runtime import subjects
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.store_format import FORMAT_METADATA, FORMAT_VERSION, check_format

# The first whose conditional write can span several subjects, as the limit on queued jobs needs.
_OLDEST_SERVER = (2, 11)


def check_server(version: ServerVersion) -> None:
    if (version.major, version.minor) < _OLDEST_SERVER:
        raise ServiceError(
            f"the server is release {version.major}.{version.minor}. Upgrade it to "
            f"{'.'.join(map(str, _OLDEST_SERVER))} or later."
        )


async def declare(js: JetStreamContext, settings: Settings) -> None:
    """What exists is left alone, so that an operator's changes to it hold."""
    kept = api.StreamConfig(
        num_replicas=settings.nats_replicas,
        storage=api.StorageType.FILE,
        discard=api.DiscardPolicy.NEW,
        metadata={FORMAT_METADATA: str(FORMAT_VERSION)},
    )
    queue = replace(kept, retention=api.RetentionPolicy.WORK_QUEUE)
    for name, prefix, config in (
        (subjects.EVENTS_STREAM, subjects.EVENTS, kept),
        (subjects.KEYS_STREAM, subjects.KEYS, kept),
        (subjects.JOBS_STREAM, subjects.JOBS, queue),
        (subjects.BLOCKS_STREAM, subjects.BLOCKS, queue),
    ):
        try:
            check_format((await js.stream_info(name)).config.metadata, FORMAT_METADATA)
        except errors.NotFoundError:
            await js.add_stream(replace(config, name=name, subjects=[f"{prefix}.>"]))
    for bucket, lifetime_s in (
        (subjects.RESULTS_BUCKET, None),
        (subjects.MODELS_BUCKET, None),
        (subjects.SCRATCH_BUCKET, subjects.SCRATCH_LIFETIME_S),
    ):
        try:
            await js.object_store(bucket)
        except errors.BucketNotFoundError:
            await js.create_object_store(bucket, ttl=lifetime_s, replicas=settings.nats_replicas)
    for work_queue in subjects.QUEUES:
        # Deliveries are counted by whoever takes the work, as the last must record the reason.
        consumer = api.ConsumerConfig(
            name=work_queue.consumer,
            durable_name=work_queue.consumer,
            filter_subject=work_queue.subjects,
            ack_policy=api.AckPolicy.EXPLICIT,
            ack_wait=settings.ack_wait_s,
            max_ack_pending=100_000,
        )
        await js.add_consumer(work_queue.stream, consumer)
