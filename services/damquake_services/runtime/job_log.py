"""A job's state is its last event, so one write both changes the job and announces the change."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from damquake_services.contracts.coordination import QueuedJob
from damquake_services.contracts.gateway import JOB_ID, Job, JobEvent, now
from damquake_services.runtime import subjects
from damquake_services.runtime.bus import Bus, Stored
from damquake_services.runtime.store_format import FORMAT_VERSION
from damquake_services.runtime.wire import codec


def _subject(client: str, job_id: str) -> str:
    return f"{subjects.EVENTS}.{client}.{job_id}"


def _event(stored: Stored) -> JobEvent:
    return codec.decode(JobEvent, stored.content)


class JobLog:
    def __init__(self, bus: Bus) -> None:
        self._bus = bus

    def get(self, client: str, job_id: str) -> Job | None:
        if not JOB_ID.fullmatch(job_id):
            return None
        stored = self._bus.last(subjects.EVENTS_STREAM, _subject(client, job_id))
        return _event(stored).job if stored else None

    def ids(self, client: str) -> list[str]:
        names = self._bus.subjects_of(subjects.EVENTS_STREAM, _subject(client, "*"))
        return [name.rpartition(".")[2] for name in names]

    def begin(self, job: Job) -> None:
        """Afterwards the job can be read, whether this call began it or another."""
        event = JobEvent(1, job, FORMAT_VERSION)
        self._bus.first(subjects.EVENTS_STREAM, _subject(job.client, job.id), codec.encode(event))

    def change(self, client: str, job_id: str, change: Callable[[Job], Job]) -> Job | None:
        """Changes the job, and retries if another write came first. An ended job never changes."""
        subject = _subject(client, job_id)
        while stored := self._bus.last(subjects.EVENTS_STREAM, subject):
            last = _event(stored)
            if last.job.has_ended or (job := change(last.job)) == last.job:
                return last.job
            event = JobEvent(last.sequence + 1, replace(job, updated=now()), FORMAT_VERSION)
            if self._bus.append(subject, codec.encode(event), after=stored.sequence):
                self._bus.announce(f"{subjects.BELLS}.{job_id}")
                return event.job
        return None

    def events(self, client: str, job_id: str) -> Iterator[JobEvent | None]:
        """Every event from the first, and None whenever there is no further one yet."""
        position = 0
        while True:
            stored = self._bus.next(subjects.EVENTS_STREAM, _subject(client, job_id), position)
            position = stored.sequence if stored else position
            yield _event(stored) if stored else None

    def erase(self, client: str, job_id: str) -> None:
        self._bus.purge(subjects.EVENTS_STREAM, _subject(client, job_id))

    def unfinished(self) -> Iterator[Job]:
        """The jobs of all clients that are queued or running, as they were submitted."""
        position = 0
        while stored := self._bus.next(subjects.JOBS_STREAM, f"{subjects.JOBS}.>", position):
            position = stored.sequence
            yield codec.decode(QueuedJob, stored.content).job


class Bells:
    """Wakes the threads that wait for news of a job."""

    def __init__(self, bus: Bus) -> None:
        self._listeners: dict[threading.Event, str] = {}
        bus.on(f"{subjects.BELLS}.*", self._ring)

    def _ring(self, subject: str, content: bytes) -> None:
        job_id = subject.rpartition(".")[2]
        for bell, awaited in self._listeners.copy().items():
            if awaited == job_id:
                bell.set()

    @contextmanager
    def of(self, job_id: str) -> Iterator[Callable[[], None]]:
        """Gives a function that waits for news of the job, for one second at most."""
        bell = threading.Event()

        def wait() -> None:
            bell.wait(1.0)
            bell.clear()

        self._listeners[bell] = job_id
        try:
            yield wait
        finally:
            del self._listeners[bell]
