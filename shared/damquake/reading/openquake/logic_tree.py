"""Converts an NRML source logic tree into a study's weighted alternatives."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from damquake.errors import InputError, suggest
from damquake.formats.xml import Element, read_xml
from damquake.reading.openquake.mfds import GutenbergRichter, Mfd, checked, read_mfd
from damquake.reading.openquake.sources import NrmlSource, Steps, read_sources, with_rates
from damquake.weights import normalised

_ON_RATES = (
    "abGRAbsolute",
    "bGRAbsolute",
    "bGRRelative",
    "maxMagGRAbsolute",
    "maxMagGRRelative",
    "incrementalMFDAbsolute",
)
_ON_DIP = ("simpleFaultDipAbsolute", "simpleFaultDipRelative")
_FILTERS = ("applyToSources", "applyToBranches", "applyToTectonicRegionType", "applyToSourceType")
_MAX_VARIANTS = 10_000


@dataclass(frozen=True)
class Branch:
    id: str
    model: Element
    weight: float


def branches_of(branch_set: Element) -> list[Branch]:
    branch_set.allow(("logicTreeBranch",))
    weights = [branch.child("uncertaintyWeight").number() for branch in branch_set.children]
    try:
        normalised(weights)
    except InputError as error:
        branch_set.fail(str(error))
    if min(weights) < 0:
        branch_set.fail("has a negative weight. Correct it.")
    return [
        Branch(
            branch.attributes.get("branchID", str(number)), branch.child("uncertaintyModel"), weight
        )
        for number, (branch, weight) in enumerate(zip(branch_set.children, weights, strict=True), 1)
        if weight > 0
    ]


def branch_sets_of(tree: Element) -> list[Element]:
    """The tree's branch sets.

    Any other element is refused, because a misspelt set would otherwise be ignored.
    """
    tree.allow(("logicTreeBranchSet", "logicTreeBranchingLevel"))
    for level in tree.all("logicTreeBranchingLevel"):
        level.allow(("logicTreeBranchSet",))
    return list(tree.descendants("logicTreeBranchSet")) or tree.fail("has no branch set. Add one.")


class SourceTreeReader:
    """Reads a source model, or a logic tree of them, as the `sources` of a study.

    `places` collects the XML element of each source, by its key in the study.
    """

    def __init__(self, steps: Steps, least_mag: dict[str, float]) -> None:
        self._steps, self._least_mag = steps, least_mag
        self.places: dict[str, Element] = {}
        self.regions: set[str] = set()
        """The regions that have a source with rates at or above the minimum magnitude."""
        self.named_regions: set[str] = set()
        self.mags: set[float] = set()
        """The magnitudes at or above the minimum, of any source on any branch."""

    def from_model_file(self, path: Path) -> list[dict[str, Any]]:
        return self._model(read_sources(path, self._steps), [], "sources", "")

    def from_tree_file(self, path: Path) -> list[dict[str, Any]]:
        first, *others = branch_sets_of(read_xml(path).child("logicTree"))
        if first.attribute("uncertaintyType") != "sourceModel":
            first.fail("the first branch set must be of the uncertaintyType sourceModel.")
        models = branches_of(first)
        sources = [self._sources_named(model.model) for model in models]
        for number, branch_set in enumerate(others):
            if branch_set.attribute("branchSetID") in [
                earlier.attribute("branchSetID") for earlier in others[:number]
            ]:
                branch_set.fail("its branchSetID is used twice. Give each set its own ID.")
            _check_branch_set(branch_set, models, [source for own in sources for source in own])
        alternatives = []
        for number, (model, own) in enumerate(zip(models, sources, strict=True)):
            sets = [
                branch_set
                for branch_set in others
                if model.id
                in (branch_set.attributes.get("applyToBranches", "").split() or [model.id])
            ]
            if len(models) == 1:
                return self._model(own, sets, "sources", "")
            built = self._model(own, sets, f"sources[0].models[{number}].sources", f"{model.id}: ")
            alternatives.append({"name": model.id, "weight": model.weight, "sources": built})
        return [_alternatives("source model", alternatives, None)]

    def _sources_named(self, files: Element) -> list[NrmlSource]:
        names = files.text.replace("\\", "/").split() or files.fail("names no file. Add one.")
        paths = [files.path.parent / name for name in names]
        return [source for path in paths for source in read_sources(path, self._steps)]

    def _model(
        self, sources: Sequence[NrmlSource], sets: Sequence[Element], key: str, prefix: str
    ) -> list[dict[str, Any]]:
        for identifier, count in Counter(source.id for source in sources).items():
            if count > 1:
                twin = [source for source in sources if source.id == identifier][1]
                twin.element.fail(
                    f"the id {identifier} is used twice. Give each source its own id."
                )
        # Sets that apply to the same sources make one choice, whose branches share their ruptures.
        groups: dict[tuple[frozenset[str], bool], list[Element]] = {}
        for branch_set in sets:
            scope = frozenset(source.id for source in sources if _applies(branch_set, source))
            groups.setdefault(
                (scope, branch_set.attribute("uncertaintyType") in _ON_RATES), []
            ).append(branch_set)
        names = Counter(source.name for source in sources)
        built: list[dict[str, Any]] = []
        for source in sources:
            if names[source.name] > 1:
                source = replace(source, name=f"{source.name} ({source.id})")
            own = [
                group
                for (scope, _), group in sorted(groups.items(), key=lambda entry: entry[0][1])
                if source.id in scope
            ]
            if (
                math.prod(len(branch_set.children) for group in own for branch_set in group)
                > _MAX_VARIANTS
            ):
                source.element.fail(
                    f"has more than {_MAX_VARIANTS:,} branches, which is the limit."
                )
            self.named_regions.add(source.fields["region"])
            if (fields := self._branched(source, own, {}, sets, prefix)) is not None:
                self.places[f"{key}[{len(built)}]"] = source.element
                self.regions.add(source.fields["region"])
                built.append(fields)
        return built

    def _branched(
        self,
        source: NrmlSource,
        groups: Sequence[Sequence[Element]],
        taken: dict[Element, Branch],
        order: Sequence[Element],
        prefix: str,
    ) -> dict[str, Any] | None:
        if not groups:
            fields, mfds = source.fields, source.mfds
            for branch_set in filter(taken.__contains__, order):
                fields, mfds = _changed(
                    fields, mfds, branch_set, taken[branch_set].model, self._steps
                )
            least_mag = self._least_mag.get(fields["region"], self._least_mag.get("default", 0.0))
            self.mags.update(mag for mfd in mfds for mag in mfd.table().from_mag(least_mag).mags)
            return with_rates(fields | {"name": source.name}, mfds, least_mag)

        shared = prefix + " and ".join(
            branch_set.attribute("branchSetID") for branch_set in groups[0]
        )
        models: list[dict[str, Any]] = []
        for picks in itertools.product(*map(branches_of, groups[0])):
            choice = taken | dict(zip(groups[0], picks, strict=True))
            inner = self._branched(source, groups[1:], choice, order, prefix)
            models.append(
                {
                    "name": " ".join(pick.id for pick in picks),
                    "weight": math.prod(pick.weight for pick in picks),
                    "sources": [] if inner is None else [inner],
                }
            )
        total = sum(model["weight"] for model in models)
        for model in models:
            model["weight"] /= total
        variants = [inner for model in models for inner in model["sources"]]
        rest = [
            {key: value for key, value in variant.items() if key != "recurrence"}
            for variant in variants
        ]
        if (
            len(groups) > 1
            or len(variants) < len(models)
            or any(other != rest[0] for other in rest)
            or "recurrence" not in variants[0]
        ):
            return _alternatives(source.name, models, shared)
        recurrences = [
            variant["recurrence"] | {"weight": model["weight"]}
            for variant, model in zip(variants, models, strict=True)
        ]
        return rest[0] | {"recurrence": recurrences, "recurrence_shared": shared}


def _alternatives(name: str, models: list[dict[str, Any]], shared: str | None) -> dict[str, Any]:
    return {
        "type": "alternatives",
        "name": name,
        "models": models,
        "shared": shared,
        "report": "separately",
    }


def all_sources(sources: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Yields every source of a study that was read, including those within alternatives."""
    for source in sources:
        yield source
        for model in source.get("models", ()):
            yield from all_sources(model["sources"])


def _check_branch_set(
    branch_set: Element, models: Sequence[Branch], sources: Sequence[NrmlSource]
) -> None:
    kind, supported = branch_set.attribute("uncertaintyType"), (*_ON_RATES, *_ON_DIP)
    if kind not in supported:
        branch_set.fail(f"the uncertaintyType {kind} is not supported. {suggest(kind, supported)}")
    branch_set.allow(("logicTreeBranch",), ("uncertaintyType", "branchSetID", *_FILTERS))
    for name in set(branch_set.attributes.get("applyToBranches", "").split()) - {
        model.id for model in models
    }:
        branch_set.fail(
            f"applyToBranches is supported for source models only, and {name} is not a source "
            "model."
        )
    for name in set(branch_set.attributes.get("applyToSources", "").split()) - {
        source.id for source in sources
    }:
        branch_set.fail(f"applyToSources names {name}, but no source has that id.")
    if not any(_applies(branch_set, source) for source in sources):
        branch_set.fail("applies to no source. Correct its filter, or remove it.")


def _applies(branch_set: Element, source: NrmlSource) -> bool:
    given, region = branch_set.attributes, source.fields["region"]
    kind = source.element.tag.removesuffix("Source")
    return (source.id in (given.get("applyToSources", "").split() or [source.id])) and (
        given.get("applyToTectonicRegionType", region) == region
        and given.get("applyToSourceType", kind) == kind
    )


def _changed(
    fields: dict[str, Any], mfds: Sequence[Mfd], branch_set: Element, model: Element, steps: Steps
) -> tuple[dict[str, Any], tuple[Mfd, ...]]:
    kind = branch_set.attribute("uncertaintyType")
    if kind in _ON_DIP:
        if fields["type"] != "fault":
            branch_set.fail(f"{kind} applies to simple faults only. Narrow its filter.")
        dip = model.number() + (fields["dip"] if kind.endswith("Relative") else 0.0)
        return fields | {"dip": dip}, tuple(mfds)
    if kind == "incrementalMFDAbsolute":
        return fields, (read_mfd(model, steps.mag),) * len(mfds)
    changed = []
    for mfd in mfds:
        if not isinstance(mfd, GutenbergRichter):
            branch_set.fail(f"{kind} applies to Gutenberg-Richter sources only. Narrow its filter.")
        key = "max_mag" if kind.startswith("maxMag") else "b"
        if kind == "abGRAbsolute":
            a, b = model.point(2)
            changed.append(checked(replace(mfd, a=a, b=b), model))
        elif kind.endswith("Absolute"):
            changed.append(checked(replace(mfd, **{key: model.number()}), model))
        else:
            change = {key: getattr(mfd, key) + model.number()}
            checked(replace(mfd, **change), model)
            changed.append(mfd.keeping_moment(**change))
    return fields, tuple(changed)
