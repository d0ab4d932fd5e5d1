"""Everything that damquake keeps in NATS, by name."""

from typing import NamedTuple

EVENTS_STREAM, EVENTS = "DAMQUAKE_EVENTS", "damquake.v1.events"
"""<client>.<job>: a JobEvent for each change. The last one is the job's state."""
KEYS_STREAM, KEYS = "DAMQUAKE_KEYS", "damquake.v1.keys"
"""<client>.<hash of an idempotency key>: a KeyClaim."""
JOBS_STREAM, JOBS = "DAMQUAKE_JOBS", "damquake.v1.queue.jobs"
"""<small or large>.<client>.<job>: a QueuedJob, until the job has ended."""
BLOCKS_STREAM, BLOCKS = "DAMQUAKE_BLOCKS", "damquake.v1.queue.blocks"
"""<job>.<hash of the block>: a HazardBlock, until its outcome is stored."""

RESULTS_BUCKET = "damquake_results"
MODELS_BUCKET = "damquake_models"
SCRATCH_BUCKET = "damquake_scratch"
SCRATCH_LIFETIME_S = 14 * 24 * 3600

ADVERTS = "damquake.v1.internal.adverts"
ROLL_CALL = "damquake.v1.internal.roll_call"
BELLS = "damquake.v1.internal.bells"
"""<job>: something about the job was stored. Only a hint: whoever waits also looks by itself."""


class Queue(NamedTuple):
    stream: str
    consumer: str
    subjects: str


SMALL_JOBS = Queue(JOBS_STREAM, "small_jobs", f"{JOBS}.small.>")
LARGE_JOBS = Queue(JOBS_STREAM, "large_jobs", f"{JOBS}.large.>")
HAZARD_BLOCKS = Queue(BLOCKS_STREAM, "hazard_workers", f"{BLOCKS}.>")
QUEUES = (SMALL_JOBS, LARGE_JOBS, HAZARD_BLOCKS)
