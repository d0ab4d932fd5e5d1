"""GMMs of other installed packages, and the checks that they must pass."""

from collections.abc import Iterator
from typing import get_args

from damquake.errors import InputError, suggest
from damquake.gmm.declaration import COMPONENTS, Declaration, Setting
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import COLUMNS
from damquake.imt import canonical

ENTRY_POINT_GROUP = "damquake.gmms"


def plug_in_models() -> Iterator[tuple[str, type[GroundMotionModel]]]:
    """Each model of each plug-in, with a phrase that names the plug-in for messages.

    An entry point may give one model class or a list of them.
    """
    from importlib.metadata import entry_points

    for point in entry_points(group=ENTRY_POINT_GROUP):
        plug_in = f"the GMM plug-in '{point.name} = {point.value}'"
        try:
            loaded = point.load()
        except Exception as error:
            # Carrying on without it could pass an older release off as the newest.
            raise InputError(
                f"{plug_in} does not load ({error!r}). Repair or uninstall its package."
            ) from error
        for model in loaded if isinstance(loaded, list | tuple) else [loaded]:
            if not _is_model(model):
                raise InputError(
                    f"{plug_in} gives {model!r}. It must give subclasses of GroundMotionModel, "
                    "each with a declaration whose release is 1 or more."
                )
            if mistakes := list(declaration_mistakes(model.declaration)):
                raise InputError(f"{plug_in}, {model.declaration.name}: {' '.join(mistakes)}")
            yield plug_in, model


def _is_model(given: object) -> bool:
    if not (isinstance(given, type) and issubclass(given, GroundMotionModel)):
        return False
    declaration = getattr(given, "declaration", None)
    return isinstance(declaration, Declaration) and declaration.release >= 1


def declaration_mistakes(declared: Declaration) -> Iterator[str]:
    """A message for each mistake in a declaration.

    Most would otherwise go unnoticed. For example, a misspelt component would count as horizontal.
    """
    ranged = [span.input for span in declared.valid_ranges]
    for key, names, known in (
        ("setting", [declared.setting], get_args(Setting)),
        ("component", [declared.component], COMPONENTS),
        ("inputs", declared.inputs, COLUMNS),
        ("valid_ranges", ranged, declared.inputs),
    ):
        for name in names:
            if name not in known:
                yield f"{key} cannot hold '{name}'. {suggest(name, known)}"
    for imt in declared.imts:
        try:
            if canonical(imt) != imt:
                yield f"Write '{imt}' as {canonical(imt)}."
        except InputError as error:
            yield str(error)
    for option in declared.options:
        if not option.values:
            yield f"The option {option.name} has no values. List at least its default value."
