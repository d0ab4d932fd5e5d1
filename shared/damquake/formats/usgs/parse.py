"""A model's folders, parsed into sources and GMMs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.usgs.config import Config
from damquake.formats.usgs.faults import Faults, LargestEarthquakes, clusters
from damquake.formats.usgs.files import ROOT_TAGS, source_files, type_folders
from damquake.formats.usgs.gmms import read_gmms
from damquake.formats.usgs.grids import Grids, areas
from damquake.formats.usgs.source_set import SourceSet, blaming
from damquake.formats.usgs.system import read_system
from damquake.formats.xml import Element, read_xml
from damquake.model.ground_motion import RegionGmms
from damquake.model.sources.fault_facts import FaultFacts
from damquake.model.sources.names import BACKGROUND, SLAB
from damquake.model.sources.packed_model import ModelFacts, PackableSource


class _Parser:
    def __init__(self) -> None:
        self.faults, self.grids, self.largest = Faults(), Grids(), LargestEarthquakes()
        self.others: list[PackableSource] = []
        self.regions: dict[str, RegionGmms] = {}
        self._region_of: dict[tuple[Path, str], str] = {}

    def region(self, file: Path, type_folder: Path, config: Config) -> str:
        """The name of the region for a file's sources.

        Sources of one model that have the same GMMs share a region, which is named after the first
        folder that uses them.
        """
        nearest = next(
            (
                parent / "gmm.xml"
                for parent in file.parents
                if parent != config.path.parent
                and parent.is_relative_to(type_folder)
                and (parent / "gmm.xml").exists()
            ),
            type_folder / "gmm.xml",
        )
        gmms: dict[str, Any] = read_gmms(nearest, config)
        if (key := (config.path, repr(gmms))) not in self._region_of:
            below = nearest.parent.relative_to(config.path.parent).as_posix()
            name = f"{config.settings['name']}: {below}"
            if name in self.regions:
                config.fail("name", "two models have this name. Give each model its own name.")
            with blaming(Element("GroundMotionModels", {}, nearest, 0)):
                self.regions[name] = RegionGmms.model_validate(gmms | {"region": name})
            self._region_of[key] = name
        return self._region_of[key]

    def add(self, file: Path, type_folder: Path, config: Config) -> None:
        root, kind = read_xml(file), type_folder.name
        if root.tag not in ROOT_TAGS[kind]:
            root.fail(f"does not belong in the folder {kind}. Move the file.")
        if root.tag == "SystemFaultSections":
            return
        source_set = SourceSet(root, self.region(file, type_folder, config), config)
        if root.tag == "GridSourceSet":
            title = SLAB if kind == "Slab" else BACKGROUND
            self.grids.add(source_set, title, config.path.parent / "Grid" / "sources")
        elif kind == "System":
            self.others.append(
                read_system(source_set, read_xml(file.with_name("fault_sections.xml")))
            )
        elif kind in ("Fault", "Interface"):
            self.faults.add(source_set)
        elif kind == "Cluster":
            self.others.extend(clusters(source_set, self.largest))
        else:
            self.others.extend(areas(source_set))


def parse_models(
    configs: Sequence[Config],
) -> tuple[ModelFacts, list[PackableSource], dict[str, FaultFacts]]:
    parser, lacks_california = _Parser(), False
    for config in configs:
        folders = type_folders(config.path.parent)
        for folder in folders:
            for file in source_files(folder):
                if file.suffix.lower() == ".xml" and file.name != "gmm.xml":
                    parser.add(file, folder, config)
        if "Western U.S." in config.settings["name"]:
            lacks_california |= not any(source.type == "system" for source in parser.others)
    sources = [*parser.faults.sources(parser.largest), *parser.others, *parser.grids.sources()]
    if not sources:
        raise InputError("the model has no sources.", file=str(configs[0].path.parent))
    names = [config.settings["name"] for config in configs]
    preliminary = [name for name in names if name.startswith("NSHMP") and name.endswith("2018")]
    west, east = (any(part in name for name in names) for part in ("Western U.S.", "Eastern U.S."))
    facts = ModelFacts(
        title=" and ".join(names),
        regions=tuple(parser.regions.values()),
        # The USGS computes both regions between these meridians.
        whole_from_lon=-100.0 if east and not west else -180.0,
        whole_to_lon=-115.0 if west and not east else 180.0,
        lacks_california_faults=lacks_california,
        notes=("The USGS marks its 2018 model in this format as preliminary, for review only.",)
        * bool(preliminary),
        **configs[0].truncation,
    )
    return facts, sources, parser.largest.facts()
