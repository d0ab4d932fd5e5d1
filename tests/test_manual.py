"""The manual's links lead somewhere, and its studies and commands run."""

import csv
import inspect
import json
import math
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import typer
from ruamel.yaml import YAML
from typer.testing import CliRunner

import damquake_services
from damquake import __all__ as library_names
from damquake.formats.records.writers import at2_text
from damquake.records.synthetic import synthetic_pair
from damquake_services.cli.main import build_app
from tests.formats.usgs import small_model
from tests.paths import ROOT
from tests.reading.openquake import test_reading as openquake
from tests.records.test_readers import csmip
from tests.services.test_command_line import up

EXAMPLES = ROOT / "examples"
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, *languages):
    return [body for language, body in FENCED.findall(text_of(page)) if language in languages]


def loaded(text):
    return YAML(typ="safe").load(text)


def damquake(line):
    """Runs a line of the manual with its [optional] parts, in the current folder."""
    arguments = words_of(line)[1:]
    done = CliRunner().invoke(build_app(), arguments, catch_exceptions=False)
    assert done.exit_code == 0, f"{line}\n{done.output}"
    return done.output


def words_of(line):
    line = re.sub(r"\|\w+\]", "]", line)
    return shlex.split(re.sub(r"\[(--.*?)\]", r"\1", line), comments=True)


def command_lines(page):
    lines = "".join(blocks(page, "", "sh")).replace("\\\n", " ").splitlines()
    return [found[1] for line in lines if (found := re.match(r"(?:\S*/)?(damquake .*)", line))]


# Links


def anchors(path):
    prose = FENCED.sub("", path.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_and_named_examples_exist(page):
    prose, broken = FENCED.sub("", text_of(page)), []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose)):
        file, _, anchor = link.partition("#")
        target = PAGES[page].parent / file if file else PAGES[page]
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    named = re.findall(r"`((?:examples|benchmarks|tests)/[\w./-]+)`", prose)
    broken += [name for name in named if not (ROOT / name).exists()]
    assert broken == []


# A folder with the files that the manual names


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples", ignore=no_packages).parent)
    for name in ("catalogue-synthetic.csv", "faults-made-up.geojson"):
        shutil.copy(EXAMPLES / name, name)
    shutil.copy(EXAMPLES / "risk-hazard-curve.csv", "curve.csv")
    shutil.copy(EXAMPLES / "risk-hazard-curve.csv", "risk-hazard-curve.csv")
    shutil.copy(EXAMPLES / "time-histories-target.csv", "cms.csv")
    Path("scenarios.csv").write_text("mag,rake,rrup_km,rjb_km,vs30\n6.5,0,20,20,760\n")
    Path("own.yaml").write_text("model: BSSA14\n")
    Path("dams.csv").write_text("name,lon,lat,vs30\nDam,0,0,760\n")
    Path("station.V2").write_text(csmip(1, "90 Deg") + csmip(2, "Up"))
    write_usgs_download(Path("usgs.json"))
    write_records(tmp_path)
    openquake.job(tmp_path)
    sources = (small_model.fault(name, small_model.single()) for name in ("Wasatch", "Other"))
    gmms = small_model.SADIGH.replace("SADIGH_97", "BSSA_14")
    files = {"Fault/faults.xml": small_model.faults(*sources), "Fault/gmm.xml": gmms}
    small_model.write(tmp_path / "nshm-cous-2018", files)
    return tmp_path


def no_packages(directory, names):
    return {"node_modules"} & set(names)


def write_usgs_download(path):
    levels_g, rates = [0.01, 0.1, 0.5, 2.0], [0.1, 1e-2, 1e-3, 1e-5]
    total = [{"component": "Total", "values": {"xs": levels_g, "ys": rates}}]
    curves = [{"imt": {"value": imt}, "data": total} for imt in ("PGA", "SA0P2", "SA1P0")]
    request = {"longitude": SITE["lon"], "latitude": SITE["lat"], "vs30": 760}
    path.write_text(json.dumps({"request": request, "response": {"hazardCurves": curves}}))


def write_records(folder):
    rows = ["name,earthquake,mag,rrup_km,vs30,file_h1,file_h2"]
    (folder / "records").mkdir()
    for seed in range(1, 11):
        for number, record in enumerate(synthetic_pair(f"S{seed}", seed, 0.25, 10), 1):
            (folder / "records" / f"{seed}-{number}.AT2").write_text(at2_text(record))
        rows.append(f"S{seed},Event {seed},7,20,760,{seed}-1.AT2,{seed}-2.AT2")
    for table in ("library.csv", "records/_SearchResults.csv"):
        (folder / table).write_text("\n".join(rows))
    for name in ("motion", "seed", "h1", "other", "h2"):
        number = 2 if name in ("other", "h2") else 1
        shutil.copy(folder / "records" / f"1-{number}.AT2", folder / f"{name}.AT2")


# Studies

SITE = {"name": "Dam", "lon": -121.3, "lat": 37.4, "vs30": 760}
FAULT = {
    "type": "fault",
    "name": "Range Front fault",
    "trace": [[-121.3, 37.2], [-121.3, 37.6]],
    "dip": 90,
    "bottom_km": 12,
    "rake": 0,
    "recurrence": {"type": "maximum_magnitude", "char_mag": 6.8, "slip_rate_mm_yr": 0.7},
}
BASE = {
    "sites": SITE,
    "sources": [FAULT],
    "ground_motion": {"gmms": "BSSA14"},
    "hazard": {
        "imts": ["SA(0.1)", "SA(0.2)", "SA(1.0)", "SA(2.0)", "PGA"],
        "return_periods_yr": 2475,
    },
}
IN_NEVADA = {"sites": SITE | {"lon": -115.8, "lat": 40.2}, "sources": []}
CHANGES_TO_BASE = {
    "catalogues": IN_NEVADA,
    "fault-displacement": IN_NEVADA,
    "fault-files": IN_NEVADA,
    "maps": {"sources": loaded((EXAMPLES / "map.yaml").read_text())["sources"][:1]},
    "national-model": {"sites": SITE | {"lon": 0, "lat": 0}, "sources": [], "ground_motion": []},
    "gmms": {"sources": [FAULT | {"region": "crustal"}]},
}
# Pages whose studies are run by the tests of their own topic, or further down.
TESTED_ELSEWHERE = {
    "integration",
    "risk",
    "study-file",
    "tutorial",
}


def studies_of(page):
    for block in blocks(page, "yaml"):
        if block.startswith("model:"):
            continue  # One GMM: see tests/gmm/test_gmm_command.py.
        if block.startswith("{"):
            continue  # Ways to name hazard curves: see below.
        shown = loaded(block)
        if isinstance(shown, list):  # Entries of gmms, whose weights need not be all there.
            shown = {"ground_motion": {"gmms": [gmm | {"weight": 1 / len(shown)} for gmm in shown]}}
        yield BASE | CHANGES_TO_BASE.get(page, {}) | shown


STUDIES = {
    f"{page}-{number}": study
    for page in PAGES
    if page not in TESTED_ELSEWHERE
    for number, study in enumerate(studies_of(page), 1)
}


def save(study):
    YAML(typ="safe").dump(study, Path("study.yaml"))


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_has_no_mistake(name, folder):
    save(STUDIES[name])
    damquake("damquake check study.yaml")


@pytest.mark.parametrize("line", blocks("hazard-files", "yaml")[0].splitlines())
def test_a_way_to_name_hazard_curves_gives_a_risk(line, folder):
    for name in ("short.csv", "long.csv"):
        shutil.copy("curve.csv", name)
    (folder / "results").mkdir()
    rows = (f"Chabot,-122,38,PGA,{g},fractile-0.85,{1e-4 / g**2}\n" for g in (0.1, 1, 2))
    header = "site,lon,lat,imt,level,statistic,annual_rate\n"
    Path("results/hazard_curves.csv").write_text(header + "".join(rows))
    imt = "SA(0.2)" if "SA(0.2)" in line else "PGA"
    mode = {"name": "Sliding", "imt": imt, "events": {"median": 0.8, "beta_r": 0.4}}
    save({"risk": {"hazard": loaded(line), "modes": mode, "samples": 100}})
    damquake("damquake run study.yaml --out out --no-report")
    assert 0 < value("out/risk.csv", "annual_failure_rate", mode="Total", statistic="mean") < 0.01


def value(table, column, **where):
    with Path(table).open(newline="", encoding="utf-8-sig") as file:
        (row,) = (row for row in csv.DictReader(file) if where.items() <= row.items())
    return float(row[column])


# The table of the guidance


def guidance_column(index):
    rows = (line.split(" | ") for line in text_of("guidance").splitlines() if line.startswith("|"))
    return [row[index] for row in rows if len(row) == 5 and row[2] != "Key"]


def quoted(cells):
    return set(re.findall(r"`(.*?)`", " ".join(cells)))


def test_the_guidance_names_keys_of_the_schema():
    schema = json.loads(damquake("damquake schema"))

    def keys_in(node):
        if isinstance(node, list):
            for each in node:
                yield from keys_in(each)
        elif isinstance(node, dict):
            yield from node.get("properties", {}).items()
            if "$ref" in node:
                yield from keys_in(schema["$defs"][node["$ref"].rsplit("/", 1)[1]])
            yield from keys_in([node.get(part) for part in ("anyOf", "oneOf", "allOf", "items")])

    keys = quoted(guidance_column(2))
    assert len(keys) > 30
    for key in keys:
        nodes = [schema]
        for part in key.split("."):
            nodes = [node for name, node in keys_in(nodes) if name == part]
        assert nodes, key


@pytest.mark.verification
def test_the_studies_run_and_give_the_files_and_chapters_that_the_guidance_names(folder):
    whole_risk = loaded("".join(blocks("risk", "yaml")))
    spectra = BASE | {"deaggregation": {}, "scenario_spectra": {}, "deterministic": {}}
    wanted = {each.strip(" |") for cell in guidance_column(4) for each in cell.split(";")}
    files, chapters = set(), set()
    for number, study in enumerate([*STUDIES.values(), whole_risk, spectra]):
        save(study)
        damquake(f"damquake run study.yaml --out {number}")
        files |= {path.name for path in Path(str(number)).iterdir()}
        report = Path(f"{number}/report.html").read_text(encoding="utf-8")
        chapters |= set(re.findall(r"<h2[^>]*>\d+\. ([^<]*)", report))
    assert quoted(guidance_column(3)) - files == set()
    assert wanted - chapters == set()


# Commands

ALL_LINES = [(page, line) for page in PAGES for line in command_lines(page)]


def needs_a_server(line):
    return words_of(line)[1] in ("up", "serve", "jobs") or "--server" in line


def check_command_and_options_exist(line):
    command, words = typer.main.get_command(build_app()), words_of(line)[1:]
    while hasattr(command, "commands") and words and not words[0].startswith("-"):
        assert words[0] in command.commands, line
        command = command.commands[words.pop(0)]
    options = {name for each in command.params for name in (*each.opts, *each.secondary_opts)}
    assert {word for word in words if word.startswith("--")} <= options | {"--help"}, line


@pytest.mark.parametrize("page", PAGES)
def test_commands_and_their_options_exist(page):
    inline = re.findall(r"`(damquake [a-z][^`\n]*)`", FENCED.sub("", text_of(page)))
    for line in [*command_lines(page), *inline]:
        check_command_and_options_exist(line)


@pytest.mark.verification
@pytest.mark.parametrize(
    "page", sorted({page for page, _ in ALL_LINES} - TESTED_ELSEWHERE | {"risk"})
)
def test_a_page_s_commands_run_in_order(page, folder):
    for line in command_lines(page):
        if not needs_a_server(line):
            before = set(folder.iterdir())
            assert damquake(line) or set(folder.iterdir()) - before, f"{line} gave nothing"


def test_every_command_s_help_has_an_example_of_itself_with_options_that_exist():
    waiting = [("damquake", typer.main.get_command(build_app()))]
    while waiting:
        name, command = waiting.pop()
        assert "Example:" in damquake(f"{name} --help"), name
        examples = re.split(r"\bdamquake ", command.help.partition("Example:")[2])[1:]
        lines = [" ".join(["damquake", *each.split("\n\n")[0].split()]) for each in examples]
        assert any(line.startswith(name) for line in lines), name
        for line in lines:
            check_command_and_options_exist(line)
        inner = getattr(command, "commands", {})
        waiting += [(f"{name} {word}", each) for word, each in inner.items()]


# Python


def test_the_python_page_lists_exactly_the_public_names():
    rows = re.findall(r"^\| `(damquake\w*)` \| (.*)", text_of("python"), re.MULTILINE)
    assert {package: quoted([names]) for package, names in rows} == {
        "damquake": {*library_names, "__version__"},
        "damquake_services": set(damquake_services.__all__),
    }


def test_the_python_page_shows_the_client_s_methods_as_they_are():
    for name, method in vars(damquake_services.Client).items():
        if not name.startswith("_"):
            bare = [
                each.replace(annotation=each.empty)
                for each in inspect.signature(method).parameters.values()
            ]
            shown = f"{name}{inspect.Signature(bare[1:])}".replace("'", '"')
            assert f"`{shown}`" in text_of("python")


def test_the_python_page_runs_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    damquake("damquake init")
    write_records(tmp_path)
    names = {}
    with up(tmp_path / "jobs") as addresses:
        exec(
            "".join(blocks("python", "python")).replace("127.0.0.1:50051", addresses["gRPC"]), names
        )
    tabled = value(
        "results/uhs.csv", "sa_g", return_period_yr="2475", statistic="mean", period_s="0"
    )
    assert names["design_g"][0] == pytest.approx(tabled)
    assert names["mean_uhs"].sa_g.iloc[0] == tabled
    assert [notice.code for notice in names["attenuation"].notices] == [
        "scenario-outside-gmm-range"
    ]
    assert Path("matched.txt").exists()
    assert len(list(Path("suite").rglob("*.AT2"))) == 14
    assert (names["remote"].uhs.sa_g == names["uhs"].sa_g).all()
    assert b"Example Dam" in names["report_html"]
    # Failure is about as frequent as the fragility's median is exceeded, and somewhat more.
    at_median = np.interp(0.9, names["pga"].levels, names["pga"].mean[0])
    assert at_median < names["total"].annual_failure_rate[0] < 5 * at_median
    for results in (names["reopened"], names["remote"]):
        assert list(results.input_sha256) == ["study.yaml"]


# The tutorial


def write_tutorial_study():
    Path("study.yaml").write_text("\n".join(blocks("tutorial", "yaml")), encoding="utf-8")


def test_the_tutorial_s_study_has_no_mistake_from_its_third_step_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parts = blocks("tutorial", "yaml")
    for count in range(2, len(parts) + 1):
        Path("study.yaml").write_text("\n".join(parts[:count]), encoding="utf-8")
        damquake("damquake check study.yaml")


@pytest.mark.verification
def test_the_tutorial_gives_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    init, starter, check, run, serve, *on_server = command_lines("tutorial")
    damquake(init)
    damquake(starter)
    write_tutorial_study()
    damquake(check)
    assert damquake(run).count("warning:") == 3
    assert Path("results/figures/risk-fn-curve-alder-creek.svg").exists()

    rare, total = {"return_period_yr": "10000"}, {"mode": "Total", "statistic": "mean"}
    cells = [
        ("sa_g", rare | {"statistic": "mean", "period_s": "0"}),
        ("mag", rare | {"statistic": "mean", "imt": "PGA"}),
        ("cms_g", {"conditioning_period_s": "0.2", "period_s": "0"}),
        ("epsilon", {"source": "Ridge fault"}),
        ("annual_failure_rate", total),
        ("annual_life_loss", total),
        ("confidence", {"name": "Failure"}),
    ]
    rows = re.findall(r"\| ([\d.]+) \| `(\w+\.csv)` \|", text_of("tutorial"))
    for (shown, table), (column, where) in zip(rows, cells, strict=True):
        assert f"{value(f'results/{table}', column, **where):.2g}" == shown, table
    epsilon = value("results/deterministic_earthquakes.csv", "epsilon", source="Ridge fault")
    assert epsilon == pytest.approx(math.log(0.54 / 0.3) / math.log(3))

    with up(tmp_path / words_of(serve)[-1]) as addresses:
        for line in on_server:
            printed = damquake(line.replace("127.0.0.1:50051", addresses["gRPC"]))
    assert "Alder Creek Dam" in printed
    for table in Path("results").glob("*.csv"):
        assert (Path("results-server") / table.name).read_bytes() == table.read_bytes(), table.name
