"""The manual's tables of ground-motion models, from the models' own declarations."""

import re
from pathlib import Path

from damquake.formats import gmm_listing
from damquake.gmm import registry

_FIRST_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
_REFERENCE_HEADING = """\
# Reference of ground-motion models

These tables give the citation, inputs, valid ranges and options of every built-in model.
[Ground-motion models](gmms.md) explains how to use them. `make generate` writes this page, and
`damquake gmm list --markdown` prints the same tables for your own installation.
"""


def gmm_pages(docs: Path) -> dict[Path, str]:
    """The whole of gmm-reference.md, and gmms.md with its first table brought up to date."""
    declarations = [model.declaration for model in registry.built_in()]
    overview = gmm_listing.overview(declarations) + "\n"
    guide = (docs / "gmms.md").read_text("utf-8")
    return {
        docs / "gmms.md": _FIRST_TABLE.sub(lambda _: overview, guide, count=1),
        docs / "gmm-reference.md": f"{_REFERENCE_HEADING}\n{gmm_listing.markdown(declarations)}\n",
    }
