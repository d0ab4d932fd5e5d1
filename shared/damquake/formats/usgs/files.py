"""Which of a model's files and folders count."""

from pathlib import Path

from damquake.errors import InputError, suggest

ROOT_TAGS = {
    "Fault": ("FaultSourceSet",),
    "Grid": ("GridSourceSet",),
    "System": ("SystemSourceSet", "SystemFaultSections", "GridSourceSet"),
    "Cluster": ("ClusterSourceSet",),
    "Interface": ("SubductionSourceSet",),
    "Slab": ("GridSourceSet",),
    "Area": ("AreaSourceSet",),
}
"""Each type of source's folder, and the kinds of file that it may hold."""


def visible(folder: Path) -> list[Path]:
    """Its entries in order; nshmp-haz passes over those that start with a dot or a tilde."""
    return sorted(each for each in folder.iterdir() if not each.name.startswith((".", "~")))


def source_files(folder: Path) -> list[Path]:
    """The XML and CSV files below a folder."""
    return [
        file
        for each in visible(folder)
        for file in (source_files(each) if each.is_dir() else [each])
        if file.suffix.lower() in (".xml", ".csv")
    ]


def type_folders(model: Path) -> list[Path]:
    folders = {each.name: each for each in visible(model) if each.is_dir()}
    for name, folder in folders.items():
        if name not in ROOT_TAGS and any(
            file.suffix.lower() == ".xml" for file in source_files(folder)
        ):
            raise InputError(
                f"is not a known type of source. {suggest(name, ROOT_TAGS)}", file=str(folder)
            )
    return [folders[name] for name in ROOT_TAGS if name in folders]
