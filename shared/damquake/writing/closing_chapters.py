"""The last chapters: notices, settings and provenance."""

from collections.abc import Mapping
from typing import Any

from damquake.report.chapter import Chapter
from damquake.report.parameters import parameters
from damquake.schema.base import Section
from damquake.study import Study, StudyResults

_IN_MODEL_CHAPTER = ("sites", "sources", "ground_motion")
_MOST_SETTINGS = 60
_MOST_ENTRIES = 10


def notices_chapter(results: StudyResults) -> Chapter:
    out, notices = Chapter("Notices"), results.all_notices()
    if not notices:
        out.paragraph("This run gave no notices.")
        return out
    out.paragraph(
        "A critical notice means that a number may be wrong enough to change a decision. A caution "
        "names an assumption to check. A note is for information."
    )
    out.table(
        "Notices, the gravest first.",
        ["Severity", "Code", "Notice"],
        ([notice.severity, notice.code, notice.message] for notice in notices),
        file="notices.csv",
    )
    return out


def settings_chapter(study: Study) -> Chapter:
    out = Chapter("Settings")
    out.paragraph("The settings that were used, with defaults, under the keys of the study file.")
    for name, value in study:
        parts = value if isinstance(value, tuple) else (value,)
        if name in _IN_MODEL_CHAPTER or not (parts and isinstance(parts[0], Section)):
            continue
        if len(parts) > _MOST_ENTRIES:
            out.paragraph(f"The first {_MOST_ENTRIES} entries of {name} follow; see manifest.json.")
        for part in parts[:_MOST_ENTRIES]:
            out.table(
                f"The section {name}.",
                ["Key", "Value"],
                parameters(part),
                file="manifest.json",
                most_rows=_MOST_SETTINGS,
            )
    return out


def provenance_chapter(manifest: Mapping[str, Any]) -> Chapter:
    out = Chapter("Provenance")
    out.paragraph("manifest.json holds the whole study as it was run, so that it can be repeated.")
    rows = [["Created", manifest["created"]], *manifest["versions"].items()]
    if releases := manifest["gmm_releases"]:
        listed = ", ".join(f"{gmm['model']} ({gmm['release']})" for gmm in releases)
        rows.append(["GMM releases", listed])
    if manifest["seed"] is not None:
        rows.append(["Seed of the logic tree", str(manifest["seed"])])
    if reused := manifest["reused"]:
        rows.append(["Taken from earlier results", ", ".join(reused)])
    out.table("The run.", ["Item", "Value"], rows)
    hashes = manifest["input_sha256"].items()
    out.table("Input files.", ["File", "SHA-256"], hashes, file="manifest.json", most_rows=40)
    return out
