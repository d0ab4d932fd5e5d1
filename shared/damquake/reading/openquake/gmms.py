"""OpenQuake's GMM names and logic trees."""

import tomllib
from collections.abc import Collection
from typing import Any

from damquake.errors import InputError, nearest_names
from damquake.formats.xml import Element, read_xml
from damquake.reading.openquake.gmm_names import CLASSES
from damquake.reading.openquake.ini import Ini, Setting
from damquake.reading.openquake.logic_tree import branch_sets_of, branches_of


def read_gmms(
    ini: Ini, regions: Collection[str], notes: list[str]
) -> tuple[list[dict[str, Any]], dict[str, Element | Setting]]:
    """The study's `ground_motion` for the regions with sources, and where each key came from."""
    if single := ini.get("gsim"):
        gmms = [_choice(single.text, single, notes)]
        return [{"region": name, "gmms": gmms} for name in sorted(regions)], {
            "ground_motion": single
        }
    tree = read_xml(ini.required("gsim_logic_tree_file").file()).child("logicTree")
    listed: list[dict[str, Any]] = []
    places: dict[str, Element | Setting] = {"ground_motion": tree}
    for branch_set in branch_sets_of(tree):
        if branch_set.attribute("uncertaintyType") != "gmpeModel":
            branch_set.fail("the uncertaintyType must be gmpeModel.")
        region = branch_set.attribute("applyToTectonicRegionType")
        for name in sorted(regions) if region == "*" else {region}.intersection(regions):
            key, branches = f"ground_motion[{len(listed)}]", branches_of(branch_set)
            places[key] = branch_set
            places |= {
                f"{key}.gmms[{index}]": branch.model for index, branch in enumerate(branches)
            }
            gmms = [
                _choice(branch.model.text, branch.model, notes) | {"weight": branch.weight}
                for branch in branches
            ]
            listed.append({"region": name, "gmms": gmms})
    for name in set(regions).difference(entry["region"] for entry in listed):
        tree.fail(f"has no branch set for '{name}'. Add one.")
    return listed, places


def _choice(text: str, where: Element | Setting, notes: list[str]) -> dict[str, Any]:
    name, arguments = text.strip(), dict(getattr(where, "attributes", {}))
    if name.startswith("["):
        try:
            ((name, table),) = tomllib.loads(name).items()
            arguments |= table
        except (ValueError, TypeError):
            where.fail("write one GMM's name, or [name] above its arguments.")
    if name not in CLASSES:
        # Suggest only very close names: ToroEtAl2002 is not a misspelling of BooreEtAl2014.
        near = nearest_names(name, CLASSES, least_likeness=0.85)
        fix = (
            f"Did you mean {near[0]}?"
            if near
            else "`damquake gmm list` shows the supported models."
        )
        where.fail(f"the GMM {name} is not supported. {fix}")
    if CLASSES[name].note:
        notes.append(
            f"{name} follows its paper here, and so differs from OpenQuake: {CLASSES[name].note}."
        )
    try:
        return CLASSES[name].choice(arguments)
    except InputError as error:
        where.fail(f"{name} {error}")
