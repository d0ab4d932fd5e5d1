"""The Python contracts and proto/ are in step."""

import dataclasses
import shutil
import subprocess
import sysconfig

from damquake_services.contracts import coordination, refusals
from damquake_services.runtime.wire import calls, codec
from damquake_services.runtime.wire.shapes import MismatchError, camel_case, members_of, records_in
from tests.paths import ROOT

RELEASED = ROOT / "proto" / "released.binpb"


def differences_of_record(cls):
    message = codec.message_class(cls.__name__).DESCRIPTOR
    members = [member for member in members_of(cls) if not member.constant]
    for name in set(message.fields_by_name) - {member.name for member in members}:
        yield f"the class {cls.__name__} lacks the field {name}"
    for member in members:
        try:
            codec.bind(member, message)
        except MismatchError as error:
            yield str(error)


def test_every_call_and_field_has_its_counterpart():
    differences = []
    waiting = [
        cls
        for module in (coordination, refusals)
        for cls in vars(module).values()
        if dataclasses.is_dataclass(cls)
    ]
    for service in calls.SERVICES:
        rpcs = set(codec.pool().FindServiceByName(calls.full_name(service)).methods_by_name)
        for signature in calls.signatures_of(service):
            rpcs.discard(camel_case(signature.name))
            waiting += [signature.request, signature.response]
            try:
                calls.bind_call(service, signature)
            except MismatchError as error:
                differences.append(str(error))
        differences += [f"the interface of {service} lacks a method for {rpc}" for rpc in rpcs]

    seen = {}
    while waiting:
        cls = waiting.pop()
        if cls.__name__ in seen:
            if seen[cls.__name__] is not cls:
                differences.append(f"two classes are named {cls.__name__}")
            continue
        seen[cls.__name__] = cls
        try:
            waiting += [inner for member in members_of(cls) for inner in records_in(member.shape)]
            differences += differences_of_record(cls)
        except MismatchError as error:
            differences.append(str(error))

    assert {"Study", "FaultSource", "HazardCurves", "JobEvent"} <= set(seen)
    assert not differences, "\n".join(["Run make generate:", *sorted(set(differences))])


def test_a_missing_field_is_named():
    @dataclasses.dataclass
    class JobReference:
        owner: str
        partial: bool | None = None

    assert list(differences_of_record(JobReference)) == [
        "the class JobReference lacks the field job_id",
        "the message JobReference lacks the field owner",
    ]


def buf(*arguments, folder=ROOT):
    command = [shutil.which("buf", path=sysconfig.get_path("scripts")) or "buf", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_contracts_pass_lint_and_break_no_released_one():
    for done in (buf("lint"), buf("breaking", "--against", RELEASED)):
        assert done.returncode == 0, done.stdout + done.stderr


def test_a_renumbered_field_counts_as_breaking(tmp_path):
    shutil.copy(ROOT / "buf.yaml", tmp_path)
    jobs = shutil.copytree(ROOT / "proto", tmp_path / "proto") / "damquake/v1/jobs.proto"
    jobs.write_text(jobs.read_text().replace("string id = 1;", "string id = 999;"))
    done = buf("breaking", "--against", RELEASED, folder=tmp_path)
    assert done.returncode
    assert 'name "id" on message "Job" was deleted' in done.stdout
