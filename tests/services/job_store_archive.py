"""A job store as one file, which holds later releases to what this one has stored."""

import base64
import json
import lzma
from pathlib import Path

ARCHIVES = Path(__file__).parent / "job_stores"
KEY = "ridge-dam"


async def jetstream_api(js, subject, request=None):
    """In JetStream's own JSON, so that an archive does not depend on the client library."""
    return await js._api_request(f"$JS.API.{subject}", json.dumps(request or {}).encode())


def restore(fleet, path):
    """Puts an archive into an empty NATS, and returns what was said of its jobs at the time."""
    archive = json.loads(lzma.decompress(path.read_bytes()))

    async def write(js):
        for stream in archive["streams"]:
            name = stream["config"]["name"]
            await jetstream_api(js, f"STREAM.CREATE.{name}", stream["config"])
            for config in stream["consumers"]:
                request = {"stream_name": name, "config": config}
                await jetstream_api(js, f"CONSUMER.CREATE.{name}.{config['name']}", request)
            for subject, headers, content in stream["messages"]:
                # The conditions of a write name sequences, which are new here.
                kept = {k: v for k, v in headers.items() if not k.startswith("Nats-Expected")}
                await js.publish(subject, base64.b64decode(content), headers=kept or None)

    fleet.ask_nats(write)
    return archive
