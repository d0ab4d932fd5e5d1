"""The generator appends to the contracts, and never renumbers, renames or removes."""

import re
import shutil

import pytest

from tools.generate.__main__ import PROTO, generated_files, stale_files
from tools.generate.contracts import Contracts
from tools.generate.stubs import stubs_of


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(PROTO, tmp_path / "v1")


def edit(path, pattern, replacement=""):
    text, count = re.subn(pattern, replacement, path.read_text("utf-8"), count=1, flags=re.DOTALL)
    assert count == 1
    path.write_text(text, "utf-8")


def test_every_generated_file_is_up_to_date():
    assert stale_files(generated_files()) == [], "Run make generate."


@pytest.mark.parametrize(
    ("file", "lost"),
    [
        ("jobs.proto", r"  optional int64 format_version = 3;\n"),
        ("notices.proto", r"    SEVERITY_NOTE = 3;\n"),
        ("notices.proto", r"Names the kind of notice, "),
        ("risk_service.proto", r"  rpc FitFragility\(.*?\n(?=})"),
    ],
)
def test_what_was_last_added_comes_back_as_it_was(folder, file, lost):
    edit(folder / file, lost)
    if "rpc" in lost:
        edit(folder / file, r"message FitFragilityResponse \{.*?\}\n")
    assert Contracts(folder).updated_files()[file] == (PROTO / file).read_text("utf-8")


def test_a_new_field_takes_the_next_number_and_fills_no_gap(folder):
    edit(folder / "jobs.proto", r"  optional int64 size_bytes = 2;\n")
    assert "optional int64 size_bytes = 4;" in Contracts(folder).updated_files()["jobs.proto"]


@pytest.mark.parametrize("file", ["notices.proto", "standard_spectra.proto", "fault_files.proto"])
def test_a_new_analysis_gets_messages_that_compile(folder, file):
    names = re.findall(r"(?m)^message (\w+)", (folder / file).read_text("utf-8"))
    (folder / file).unlink()
    protos = Contracts(folder).updated_files()
    assert f"message {names[0]} {{" in "".join(protos.values())
    assert len(stubs_of(protos)) == len(protos) + 2


@pytest.mark.parametrize(
    ("old", "new", "refusal"),
    [
        (
            "size_bytes = 2;",
            "size_bytes = 2;\n  optional string owner = 9;",
            "ResultFile.owner is in proto/",
        ),
        ("int64 size_bytes", "double size_bytes", "ResultFile.size_bytes has changed its type"),
        ("STATE_QUEUED", "STATE_WAITING", "Job.state has changed its type"),
    ],
)
def test_a_break_stops_it(folder, old, new, refusal):
    edit(folder / "jobs.proto", old, new)
    with pytest.raises(SystemExit, match=refusal):
        Contracts(folder).updated_files()
