"""Keeps every generated file in step with the Python types: `make generate`.

With --check it writes nothing, and fails if a file is out of date.
"""

import sys
from pathlib import Path

from damquake.reading.study_reference import study_reference
from damquake.reading.study_schema import study_schema, study_schema_text
from tools.generate.contracts import Contracts
from tools.generate.gmm_pages import gmm_pages
from tools.generate.stubs import stubs_of

ROOT = Path(__file__).resolve().parents[2]
PROTO = ROOT / "proto" / "damquake" / "v1"
STUBS = ROOT / "services" / "damquake_services" / "generated"


def generated_files() -> dict[Path, str]:
    protos = Contracts(PROTO).updated_files()
    return {
        **{PROTO / name: text for name, text in protos.items()},
        **{STUBS / name: text for name, text in stubs_of(protos).items()},
        ROOT / "schema" / "study.schema.json": study_schema_text(),
        ROOT / "docs" / "study-reference.md": study_reference(study_schema()),
        **gmm_pages(ROOT / "docs"),
    }


def stale_files(wanted: dict[Path, str]) -> list[Path]:
    paths = sorted({*wanted, *STUBS.glob("*.py")})
    return [
        path
        for path in paths
        if wanted.get(path) != (path.read_text("utf-8") if path.exists() else None)
    ]


def main() -> None:
    wanted = generated_files()
    stale = stale_files(wanted)
    names = ", ".join(path.relative_to(ROOT).as_posix() for path in stale)
    if sys.argv[1:] == ["--check"]:
        sys.exit(f"These files are out of date: {names}. Run make generate." if stale else 0)
    for path in stale:
        if path in wanted:
            path.write_text(wanted[path], "utf-8", newline="\n")
        else:
            path.unlink()
    print(f"Wrote {names}." if stale else "Every generated file is up to date.")


if __name__ == "__main__":
    main()
