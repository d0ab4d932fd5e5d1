"""The GMM that a user names outside a study: by its name, as a dict, or in a YAML file."""

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.gmm.model import GroundMotionModel
from damquake.model.gmm_choices import build
from damquake.model.ground_motion import GmmChoice
from damquake.schema.validation import validated


def choice_of(
    model: str | os.PathLike[str] | Mapping[str, Any], options: Mapping[str, str] | None = None
) -> GmmChoice:
    """A dict or a file holds one entry of a study's `gmms`. `options` are added to its own."""
    if isinstance(model, Mapping):
        content = dict(model)
    elif str(model).endswith((".yaml", ".yml")):
        content = dict(_read_choice(Path(model)))
    else:
        content = {"model": model}
    if options:
        content["options"] = {**content.get("options", {}), **options}
    return validated(GmmChoice, content)


def _read_choice(path: Path) -> GmmChoice:
    """Reads the entry as part of a study, so that mistakes have their line and tables are read."""
    from damquake.reading.study_file import read_study_file

    document = read_study_file(path)
    prefix = "ground_motion[0].gmms[0]."
    study = replace(
        document,
        content={"ground_motion": [{"gmms": [document.content]}]},
        place_of=lambda key: document.place_of(key.removeprefix(prefix)),
    )
    try:
        return study.validated().ground_motion[0].gmms[0]
    except InputError as error:
        raise InputError(
            replace(problem, key=problem.key.removeprefix(prefix)) for problem in error.problems
        ) from None


def options_that_spare(
    choice: GmmChoice, gmm: GroundMotionModel, missing: Collection[str]
) -> Iterator[tuple[str, str, str]]:
    """Each option that does without some missing inputs: its name, its value and those inputs."""
    for option in gmm.declaration.options if missing else ():
        for value in option.values:
            variant = choice.model_copy(update={"options": choice.options | {option.name: value}})
            try:
                inputs = build(variant).declaration.inputs
            except InputError:
                continue
            if spared := sorted(set(missing).difference(inputs)):
                yield option.name, value, ", ".join(spared)
                break
