"""What Prometheus can read from a service."""

from prometheus_client import Counter, Gauge, Histogram

_SECONDS = (0.01, 0.1, 1, 10, 60, 600, 3600)

CALLS = Counter("damquake_calls", "gRPC calls answered.", ["call", "status"])
CALL_SECONDS = Histogram("damquake_call_seconds", "Time to answer.", ["call"], buckets=_SECONDS)
HTTP_REQUESTS = Counter("damquake_http_requests", "HTTP requests answered.", ["status"])
RETRIES = Counter("damquake_retries", "Calls repeated because a replica was away.", ["service"])
JOBS = Counter("damquake_jobs", "Jobs that entered a state on this gateway.", ["state"])
BLOCKS = Counter("damquake_blocks", "Attempts at blocks by this worker.", ["outcome"])
BLOCK_SECONDS = Histogram("damquake_block_seconds", "Time to compute a block.", buckets=_SECONDS)
QUEUE_DEPTH = Gauge("damquake_queue_depth", "Work that is waiting or under way.", ["queue"])
NATS_READY = Gauge("damquake_nats_ready", "1 while JetStream answers.")
