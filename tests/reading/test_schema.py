import json

import jsonschema
import pytest
from ruamel.yaml import YAML

from damquake.formats.json_output import json_bytes
from damquake.reading.inputs import read_input
from damquake.reading.study_schema import study_schema
from damquake_services.cli.commands.init import STARTER
from tests.formats.support import edited, read
from tests.paths import ROOT

SITE = "{name: Ridge Dam, lon: -122.1, lat: 37.6, vs30: 760}"
GMMS = "\n    BSSA14: 0.5\n    CY14: 0.5"
B = "{0.8: 0.5, 1.0: 0.5}"
BRANCHES = "[{value: 0.8, weight: 0.5}, {value: 1, weight: 0.5}]"


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft202012Validator(study_schema())


def as_json(text):
    return json.loads(json.dumps(YAML(typ="safe").load(text)))


def test_the_schema_is_one_and_describes_every_key(validator):
    validator.check_schema(validator.schema)
    sections = {"Study": validator.schema, **validator.schema["$defs"]}
    assert not [
        (name, key)
        for name, section in sections.items()
        for key, field in section.get("properties", {}).items()
        if not field["description"]
    ]


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("examples/**/*.yaml")), ids=lambda path: path.name
)
def test_examples_are_valid_as_written_and_in_full(validator, path):
    validator.validate(content := as_json(path.read_text("utf-8")))
    if "national_model" not in content:  # The USGS's model is a download of its own.
        validator.validate(json.loads(json_bytes(read_input(path).study)))


@pytest.mark.parametrize(
    "change",
    [
        ("name: Ridge Dam", "name: 7"),
        (SITE, f"[{SITE}]"),
        (SITE, "{vs30: 760, grid: {west: 0, east: 1, south: 0, north: 1, spacing_deg: 1}}"),
        (GMMS, " ASK14@1"),
        (GMMS, " [ASK14]"),
        (GMMS, " {model: CY14, options: {region: japan}}"),
        (B, "{0.8: 0.5, 1.0: 0.5, shared: b}"),
        (B, BRANCHES),
        (B, f"{{branches: {BRANCHES}}}"),
        ("type: characteristic", "type: {characteristic: 0.5, exponential: 0.5}"),
        ("[PGA, SA(1.0)]", "PGA"),
        ("[475, 2475]", "475"),
    ],
)
def test_short_forms_that_the_reader_takes_are_valid(validator, tmp_path, change):
    read(tmp_path, edited(*change))
    validator.validate(as_json(edited(*change)))


@pytest.mark.parametrize(
    "change",
    [("dip:", "dipp:"), ("dip: 90", "dip: 95"), ("type: fault\n    name", "name"), (B, "{1: 2}")],
)
def test_mistakes_are_not_valid(validator, change):
    assert validator.is_valid(as_json(STARTER))
    assert not validator.is_valid(as_json(edited(*change)))
