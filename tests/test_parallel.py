"""The command's forked processes give the numbers of one thread, and none outlives it."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.services.fleet import eventually
from tests.studies import content, damquake, fault, site

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

PROGRAM = """
import os, sys, threading, time
from damquake.errors import InputError
from damquake_services.parallel import allow_forking, in_processes

def tell(*words):
    os.write(1, f"{' '.join(map(str, words))}\\n".encode())

def work(task):
    if "wait" in sys.argv:
        tell(os.getpid())
        time.sleep(60)
    if "refuse" in sys.argv:
        raise InputError("is wrong.", key="sources[1].dip")
    return task, os.getpid() != first

first = os.getpid()
if "library" not in sys.argv:
    allow_forking()
if "threaded" in sys.argv:
    threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
try:
    tell(list(in_processes(work, range(6), 2)))
except InputError as error:
    tell(error.problems[0].key)
except (OSError, KeyboardInterrupt) as error:
    tell(repr(error))
"""


@contextmanager
def started(*arguments):
    with subprocess.Popen(
        [sys.executable, "-c", PROGRAM, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


@pytest.mark.parametrize(
    ("kind", "forks"), [("command", True), ("library", False), ("threaded", False)]
)
def test_only_a_command_with_one_thread_is_forked(kind, forks):
    with started(kind) as process:
        assert process.stdout.read() == f"{[(task, forks) for task in range(6)]}\n"


def test_a_mistake_keeps_its_key():
    with started("refuse") as process:
        assert process.stdout.read() == "sources[1].dip\n"


@pytest.mark.parametrize(
    ("end", "told"),
    [
        (lambda first, copy: os.killpg(first, signal.SIGINT), "KeyboardInterrupt()"),
        (lambda first, copy: os.kill(copy, signal.SIGKILL), "for want of memory"),
        (lambda first, copy: os.kill(first, signal.SIGKILL), ""),
    ],
    ids=["Ctrl-C", "a copy is killed", "the first is killed"],
)
def test_no_process_is_left(end, told):
    with started("wait") as process:
        copies = [int(process.stdout.readline()) for _ in range(2)]
        end(process.pid, copies[0])
        eventually(lambda: all(map(has_ended, copies)))
        output = process.stdout.read()
    assert told in output and "Traceback" not in output


@pytest.mark.parametrize(("site_count", "sharing"), [(9, "never"), (30, "never"), (9, "always")])
def test_the_command_writes_the_same_curves_on_any_number_of_cores(tmp_path, site_count, sharing):
    sites = [site(5 + n, n, name=f"Dam {n}", vs30=760 - n // 5 * 50) for n in range(site_count)]
    given = content(fault(), sites=sites, gmms={"BSSA14": 0.5, "CY14": 0.5}, sharing=sharing)
    (tmp_path / "study.yaml").write_text(json.dumps(given))
    curves = set()
    for cores in "13":
        done = damquake(
            *("run", tmp_path / "study.yaml", "--out", tmp_path / cores, "--no-report"),
            env=os.environ | {"DAMQUAKE_THREADS": cores},
        )
        assert done.returncode == 0, done.stderr
        curves.add((tmp_path / cores / "hazard_curves.csv").read_text())
    assert len(curves) == 1
    assert f"Dam {site_count - 1}," in curves.pop()
