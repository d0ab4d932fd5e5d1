"""Creates the streams, buckets and consumers that are missing."""

from dataclasses import replace

from nats.js import JetStreamContext, api, errors

from damquake_services.contracts.refusals import ServiceError
from damquake_services.runtime import subjects
from damquake_services.runtime.settings import Settings

_FORMAT_KEY = "damquake_format_version"


def check_format(version: int) -> None:
    if version > subjects.FORMAT_VERSION:
        raise ServiceError(
            f"the job store has format {version}, and this release reads up to "
            f"{subjects.FORMAT_VERSION}. Upgrade damquake."
        )


async def declare(js: JetStreamContext, settings: Settings) -> None:
    """What exists is left alone, so that an operator's changes to it hold."""
    kept = api.StreamConfig(
        num_replicas=settings.nats_replicas,
        storage=api.StorageType.FILE,
        discard=api.DiscardPolicy.NEW,
        metadata={_FORMAT_KEY: str(subjects.FORMAT_VERSION)},
    )
    queue = replace(kept, retention=api.RetentionPolicy.WORK_QUEUE)
    for name, prefix, config in (
        (subjects.EVENTS_STREAM, subjects.EVENTS, kept),
        (subjects.KEYS_STREAM, subjects.KEYS, kept),
        (subjects.JOBS_STREAM, subjects.JOBS, queue),
        (subjects.BLOCKS_STREAM, subjects.BLOCKS, queue),
    ):
        try:
            found = (await js.stream_info(name)).config
            check_format(int((found.metadata or {}).get(_FORMAT_KEY, 1)))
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
    for each in subjects.QUEUES:
        # Deliveries are counted by whoever takes the work, as the last must record the reason.
        consumer = api.ConsumerConfig(
            name=each.consumer,
            durable_name=each.consumer,
            filter_subject=each.subjects,
            ack_policy=api.AckPolicy.EXPLICIT,
            ack_wait=settings.ack_wait_s,
            max_ack_pending=100_000,
        )
        await js.add_consumer(each.stream, consumer)
