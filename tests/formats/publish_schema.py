"""Rewrites the published schema and the study reference: python -m tests.formats.publish_schema"""

from pathlib import Path

from damquake.formats.study_reference import study_reference
from damquake.formats.study_schema import study_schema, study_schema_text

ROOT = Path(__file__).parents[2]


def published():
    return {
        ROOT / "schema/study.schema.json": study_schema_text(),
        ROOT / "docs/study-reference.md": study_reference(study_schema()),
    }


if __name__ == "__main__":
    for path, text in published().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
