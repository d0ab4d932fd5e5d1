"""What a reviewer should know about the weights and shared names of a study's logic tree."""

from collections import Counter
from collections.abc import Iterator

from damquake.notices import Notice, caution, note
from damquake.schema.base import Section
from damquake.schema.uncertain import Names, Numbers
from damquake.weights import check_weights


def logic_tree_notices(study: Section) -> Iterator[Notice]:
    for key, section in study.walk():
        for name, weights in section.weight_sets().items():
            if rounding := check_weights(weights):
                place = f"{key}.{name}".removesuffix(".branches")
                yield note("weights-normalised", f"{place}: {rounding}.")
    for name, count in _uses_of_shared_names(study).items():
        if count == 1:
            message = f"The shared name '{name}' is used only once, so it ties nothing together."
            yield caution("shared-name-once", message)


def _uses_of_shared_names(study: Section) -> Counter[str]:
    """Counts only the names that stand at a parameter's alternatives at least once.

    A logic tree that was translated from another program names even its unshared choices.
    """
    sections = [section for _, section in study.walk()]
    alternatives = [section for section in sections if isinstance(section, Numbers | Names)]
    uses = Counter(choice.shared for choice in alternatives if choice.shared)
    for section in sections:
        for key in ("shared", "recurrence_shared"):
            if not isinstance(section, Numbers | Names) and getattr(section, key, None) in uses:
                uses[getattr(section, key)] += 1
    return uses
