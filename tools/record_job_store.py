"""Stores a job store as one file: python -m tools.record_job_store

Run it at a release, and commit the file that it names. The file of a release that is out is never
made again.
"""

import base64
import json
import lzma
import tempfile
from pathlib import Path

from damquake import __version__
from damquake.model.sources.packed_model import digest_of
from tests.services.fleet import FOR_HAZARD, Fleet, eventually
from tests.services.job_store_archive import ARCHIVES, KEY, jetstream_api
from tests.services.studies import FAULT, on_model, packed, study, study_data

# Those that docs/operations.md says to back up.
STREAMS = (
    "DAMQUAKE_EVENTS",
    "DAMQUAKE_KEYS",
    "DAMQUAKE_JOBS",
    "OBJ_damquake_results",
    "OBJ_damquake_models",
)

SLIDING = {"name": "sliding", "median": 0.9, "beta_r": 0.4}

STUDY = study_data(
    sources=[FAULT],
    ground_motion={"gmms": {"BSSA14": 0.5, "CY14": 0.5}},
    hazard={"imts": ["PGA", "SA(1.0)"], "return_periods_yr": [2500], "fractiles": [0.84]},
    deaggregation={},
    deterministic={},
    risk={"modes": [{"name": "Sliding", "imt": "PGA", "events": [SLIDING], "life_loss": 20}]},
)


def _saved(fleet):
    async def read(js):
        streams = []
        for name in STREAMS:
            info = await jetstream_api(js, f"STREAM.INFO.{name}")
            consumers = await jetstream_api(js, f"CONSUMER.LIST.{name}")
            messages, position = [], 0
            for _ in range(info["state"]["messages"]):
                message = await js.get_msg(name, position + 1, ">", next=True)
                position, content = message.seq, base64.b64encode(message.data or b"").decode()
                messages.append([message.subject, message.headers or {}, content])
            consumers = [consumer["config"] for consumer in consumers["consumers"]]
            streams.append({"config": info["config"], "consumers": consumers, "messages": messages})
        return streams

    return fleet.ask_nats(read)


def _run_jobs(fleet):
    """One job that has succeeded, one that has failed, one cancelled and one unfinished."""
    client, http = fleet.client(), fleet.http()
    body = json.dumps(STUDY)
    headers = {"Idempotency-Key": KEY, "Content-Type": "application/json"}
    accepted = http.post("/v1/jobs?report=false", content=body, headers=headers)
    assert accepted.is_success, accepted.text
    succeeded = client.wait(accepted.json()["id"])
    too_low = {"imts": "PGA", "levels_g": [0.001, 0.002], "return_periods_yr": 10_000}
    failed = client.submit(study(hazard=too_low), report=False)
    assert list(client.watch(failed))[-1].job.problems
    fleet["hazard"].kill()
    cancelled = client.cancel(client.submit(study(), report=False))
    model = packed("Stored model")
    assert http.put("/v1/models", content=model).json()["digest"] == digest_of(model)
    unfinished = client.submit(on_model(model), report=False)
    eventually(lambda: client.get(unfinished).step == "hazard")
    ended = [job.id for job in (succeeded, failed, cancelled)]
    return {
        "submission": {"content": body, "headers": headers},
        "succeeded": succeeded.id,
        "unfinished": unfinished.id,
        "files": http.get(f"/v1/jobs/{succeeded.id}/files").json()["files"],
        "events": {job: fleet.events_over_http(job) for job in ended},
    }


def make(path):
    with tempfile.TemporaryDirectory() as folder, Fleet(Path(folder)) as fleet:
        told = _run_jobs(fleet.start(*FOR_HAZARD, "risk"))
        fleet["gateway"].process.terminate()
        fleet["gateway"].process.wait()
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(lzma.compress(json.dumps(told | {"streams": _saved(fleet)}).encode()))
    print(f"{path}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    make(ARCHIVES / f"{__version__}.json.xz")
