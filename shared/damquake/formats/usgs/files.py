"""Which files and folders of a USGS model are read."""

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
    """A folder's entries in order, without those that start with . or ~, as in nshmp-haz."""
    return sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~")))


def source_files(folder: Path) -> list[Path]:
    """The XML and CSV files below a folder."""
    return [
        file
        for entry in visible(folder)
        for file in (source_files(entry) if entry.is_dir() else [entry])
        if file.suffix.lower() in (".xml", ".csv")
    ]


def type_folders(model: Path) -> list[Path]:
    folders = {entry.name: entry for entry in visible(model) if entry.is_dir()}
    for name, folder in folders.items():
        if name not in ROOT_TAGS and any(
            file.suffix.lower() == ".xml" for file in source_files(folder)
        ):
            raise InputError(
                f"is not a known type of source. {suggest(name, ROOT_TAGS)}", file=str(folder)
            )
    return [folders[name] for name in ROOT_TAGS if name in folders]
