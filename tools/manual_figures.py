"""Draws the figures of the manual from its own studies: python -m tools.manual_figures [PAGE...]

An image `images/PAGE/NAME.svg` is the figure NAME of the report of the YAML block that last stands
above it. That block is a whole study, and may name the files of examples/.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from ruamel.yaml import YAML

import damquake
from damquake.writing.files import result_files
from damquake_services import Client

ROOT = Path(__file__).resolve().parents[1]
_STUDY_OR_IMAGE = re.compile(r"```yaml\n(.*?)```|\]\((images/[\w-]+/[^)]+\.svg)\)", re.DOTALL)


def images_of(page: Path) -> Iterator[tuple[str, Path]]:
    """The text of each study on a page that has a figure, and where that figure is kept."""
    study = ""
    for block, image in _STUDY_OR_IMAGE.findall(page.read_text("utf-8")):
        study = block or study
        if image:
            yield study, page.parent / image


def draw(study_text: str, image: Path) -> None:
    study = damquake.study_from_dict(YAML(typ="safe").load(study_text), folder=ROOT / "examples")
    files = result_files(Client().run(study), {})
    if f"figures/{image.name}" not in files:
        offered = ", ".join(Path(name).name for name in files if name.startswith("figures/"))
        sys.exit(f"The study has no figure {image.name}. Use one of: {offered}.")
    image.parent.mkdir(exist_ok=True)
    image.write_bytes(files[f"figures/{image.name}"])


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:] or sorted(ROOT.glob("docs/*.md"))):
        for study_text, image in images_of(page):
            draw(study_text, image)
