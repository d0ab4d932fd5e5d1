"""The settings that all USGS source files share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from damquake.errors import suggest
from damquake.formats.usgs.config import Config
from damquake.formats.xml import Element

# Each USGS rupture scaling, as a scaling relation of damquake and an aspect ratio.
_SCALING = {
    "NSHM_FAULT_WC94_LENGTH": ("WC94-length", 1.0),
    "NSHM_POINT_WC94_LENGTH": ("WC94-length", 1.5),
    "NSHM_SOMERVILLE": ("Somerville01", 1.0),
    "NSHM_SUB_GEOMAT_LENGTH": ("Geomatrix95-interface", 0.1),
    "PEER": ("PEER", 2.0),
}


@dataclass(frozen=True)
class SourceSet:
    root: Element
    region: str
    config: Config

    @property
    def name(self) -> str:
        return self.root.attribute("name")

    @property
    def weight(self) -> float:
        return self.root.number("weight")

    @cached_property
    def _settings(self) -> Element | None:
        settings = self.root.optional("Settings")
        if settings is not None:
            settings.allow(("DefaultMfds", "MagUncertainty", "SourceProperties"))
        return settings

    def setting(self, tag: str) -> Element | None:
        return self._settings and self._settings.optional(tag)

    @property
    def default_mfds(self) -> list[Element]:
        defaults = self.setting("DefaultMfds")
        return defaults.children if defaults else []


def rupture_size(properties: Element) -> dict[str, Any]:
    if (name := properties.attribute("ruptureScaling")) not in _SCALING:
        properties.fail(f"the ruptureScaling {name} is not supported. {suggest(name, _SCALING)}")
    return dict(zip(("scaling", "aspect_ratio"), _SCALING[name], strict=True))


def fault_name(source: Element, dip: float | None) -> str:
    """The fault's name without its dip.

    The files list a fault once for each dip, as in 'Teton 35'.
    """
    return re.sub(rf" {dip:g}$", "", source.attribute("name")) if dip else source.attribute("name")


@contextmanager
def blaming(element: Element) -> Iterator[None]:
    """Reports a validation error raised inside as a mistake at the element's file and line."""
    try:
        yield
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(str(part) for part in first["loc"] if not str(part).startswith("<"))
        element.fail(f"{key}: {first['msg'].removeprefix('Value error, ')}".lstrip(": "))
