"""The study file, in YAML or JSON."""

from pathlib import Path

from ruamel.yaml import YAML

from damquake.formats.document import Document
from damquake.formats.text import read_text


def read_study_file(path: Path) -> Document:
    return Document(YAML(typ="safe").load(read_text(path)), path)
