"""The package as users install it: outside the checkout, into an environment of its own."""

import shutil
import subprocess
import sys
import venv

import pytest

from tests.paths import ROOT


def call(*command, cwd):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.verification
def test_a_wheel_and_a_git_url_install_and_run(tmp_path):
    call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, cwd=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    shutil.copy(ROOT / "examples/east-bay.yaml", tmp_path)
    pip = (programs / "python", "-m", "pip")
    for name, source in (("wheel", wheel), ("git", f"git+{ROOT.as_uri()}")):
        call(*pip, "install", "--constraint", ROOT / "constraints.txt", source, cwd=tmp_path)
        call(programs / "damquake", "run", "east-bay.yaml", "--out", name, cwd=tmp_path)
        assert "<svg" in (page := (tmp_path / name / "report.html").read_text()) or "<img" in page
        assert (tmp_path / name / "hazard_curves.csv").stat().st_size > 10_000
        call(*pip, "uninstall", "--yes", "damquake", cwd=tmp_path)


def test_a_local_run_opens_no_socket_and_loads_no_transport(tmp_path):
    script = f"""
import atexit, sys
job = {str(ROOT / "benchmarks/bay/site.ini")!r}
def refuse(event, arguments):
    assert event not in ("socket.bind", "socket.connect"), event
sys.addaudithook(refuse)
atexit.register(lambda: print(sorted({{"grpc", "nats", "fastapi"}} & set(sys.modules))))
sys.argv = ["damquake", "run", job, "--out", "out", "--no-report"]
from damquake_services.cli.main import main
main()
"""
    assert call(sys.executable, "-c", script, cwd=tmp_path).splitlines()[-1] == "[]"
