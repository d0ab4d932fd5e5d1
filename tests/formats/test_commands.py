import json
import subprocess
import sys

import typer

from damquake_services.cli.main import build_app


def damquake(folder, *arguments):
    command = [sys.executable, "-m", "damquake_services", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_the_starter_study_runs_and_its_manifest_repeats_the_run(tmp_path):
    assert damquake(tmp_path, "init").returncode == 0
    starter = (tmp_path / "study.yaml").read_text()
    assert starter.count("\n") <= 36
    (tmp_path / "study.yaml").write_text(starter + "# Mine.\n")
    refused = damquake(tmp_path, "init")
    assert (refused.returncode, "exists already" in refused.stderr) == (2, True)
    assert (tmp_path / "study.yaml").read_text().endswith("# Mine.\n")

    first = damquake(tmp_path, "run", "study.yaml", "--out", "a", "--no-report", "--imts", "PGA")
    assert first.returncode == 0, first.stderr
    (tmp_path / "study.yaml").unlink()
    again = damquake(tmp_path, "run", "a/manifest.json", "--out", "b", "--no-report")
    assert again.returncode == 0, again.stderr
    for name in ("hazard_curves.csv", "uhs.csv", "results.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()

    manifest = json.loads((tmp_path / "a/manifest.json").read_text())
    manifest["study"]["ground_motion"][0]["gmms"][0]["release"] += 98
    (tmp_path / "a/manifest.json").write_text(json.dumps(manifest, indent=1))
    gone = damquake(tmp_path, "run", "a/manifest.json", "--out", "c")
    assert (gone.returncode, "99" in gone.stderr, (tmp_path / "c").exists()) == (2, True, False)


def commands(command, name="damquake"):
    inner = getattr(command, "commands", {})
    if not inner or name == "damquake":
        yield name, command
    for word, subcommand in inner.items():
        yield from commands(subcommand, f"{name} {word}")


def test_every_commands_help_has_an_example_of_that_command():
    found = dict(commands(typer.main.get_command(build_app())))
    assert {"damquake init", "damquake gmm list"} <= found.keys()
    lacking = [
        name for name, command in found.items() if name not in command.help.partition("Example")[2]
    ]
    assert not lacking


def test_plain_files_are_read_without_the_slow_imports(tmp_path):
    (tmp_path / "s.csv").write_text("name,lon,lat\nPeña,1,2\n", "utf-8")
    (tmp_path / "m.xml").write_text("<a/>")
    code = (
        "import sys; from pathlib import Path; from damquake.formats.xml import read_xml\n"
        "from damquake.formats.sites import read_sites\n"
        "import damquake.reading.inputs\n"
        "read_sites(Path('s.csv')); read_xml(Path('m.xml'))\n"
        "print({'openpyxl', 'charset_normalizer', 'ruamel.yaml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"set()"
