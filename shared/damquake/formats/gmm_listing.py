"""GMMs' declarations as text, for the terminal and for the manual."""

from collections.abc import Iterable, Sequence
from typing import get_args

from damquake.gmm.declaration import Declaration, Setting
from damquake.imt import period_s

_SETTINGS = get_args(Setting)
_DISTANCES = {"rrup_km": "Rrup", "rjb_km": "Rjb", "rhyp_km": "Rhyp", "repi_km": "Repi"}
_HEADINGS = ("Model", "Release", "Setting", "Component", "Measures", "Hanging wall")


def _in_order(declarations: Iterable[Declaration]) -> list[Declaration]:
    return sorted(
        declarations, key=lambda gmm: (_SETTINGS.index(gmm.setting), gmm.name, gmm.release)
    )


def _measures(declared: Declaration) -> str:
    names = sorted(imt for imt in declared.imts if not period_s(imt))
    if periods := [period for imt in declared.imts if (period := period_s(imt))]:
        names.append(f"SA {min(periods):g} to {max(periods):g} s")
    return ", ".join(names)


def _ranges(declared: Declaration) -> str:
    return ", ".join(
        f"{span.input} {span.lowest:g} to {span.highest:g}" for span in declared.valid_ranges
    )


def _summary(declared: Declaration) -> tuple[str, ...]:
    return (
        declared.name,
        str(declared.release),
        declared.setting.replace("_", " "),
        declared.component,
        _measures(declared),
        "yes" if declared.hanging_wall else "no",
    )


def plain(declarations: Iterable[Declaration]) -> str:
    """A table with one line for each model. The citation is cut after its year."""
    rows: list[tuple[str, ...]] = [(*_HEADINGS, "Paper")]
    for declared in _in_order(declarations):
        rows.append((*_summary(declared), "".join(declared.citation.partition(")")[:2])))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def described(declared: Declaration) -> str:
    facts = dict(zip(_HEADINGS, _summary(declared), strict=True)) | {
        "Inputs": ", ".join(declared.inputs),
        "Valid range": _ranges(declared),
        "Citation": declared.citation,
    }
    lines = [f"{heading + ':':14}{text}" for heading, text in facts.items()]
    for option in declared.options:
        values = ", ".join([f"{option.values[0]} (default)", *option.values[1:]])
        lines += ["", f"Option {option.name}: {values}", f"  {option.description}"]
    return "\n".join(lines)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def markdown(declarations: Iterable[Declaration]) -> str:
    """Three Markdown tables: the models, their inputs and ranges, and their options."""
    ordered = _in_order(declarations)
    sharing: dict[tuple[str, ...], dict[str, None]] = {}
    for declared in ordered:
        for option in declared.options:
            row = (f"`{option.name}`", ", ".join(option.values), option.description)
            sharing.setdefault(row, {})[declared.name] = None
    return "\n\n".join(
        [
            _table((*_HEADINGS, "Citation"), [(*_summary(gmm), gmm.citation) for gmm in ordered]),
            _table(
                ("Model", "Inputs", "Valid range"),
                [(gmm.name, ", ".join(gmm.inputs), _ranges(gmm)) for gmm in ordered],
            ),
            _table(
                ("Models", "Option", "Values (the first is the default)", "Meaning"),
                [(", ".join(names), *row) for row, names in sharing.items()],
            ),
        ]
    )


def overview(declarations: Iterable[Declaration]) -> str:
    """One Markdown table for choosing a model: its name, authors, setting and valid ranges."""
    rows = []
    for declared in _in_order(declarations):
        spans = {
            span.input: f"{span.lowest:g} to {span.highest:g}" for span in declared.valid_ranges
        }
        distance = next((name for name in _DISTANCES if name in spans), None)
        rows.append(
            (
                f"`{declared.name}`",
                "".join(declared.citation.partition(")")[:2]),
                declared.setting.replace("_", " "),
                spans.get("mag", ""),
                f"{_DISTANCES[distance]} {spans[distance]}" if distance else "",
                spans.get("vs30", "by site class"),
                _measures(declared),
            )
        )
    headings = ("Name to type", "Paper", "Setting", "Magnitude", "Distance (km)", "Vs30 (m/s)")
    return _table((*headings, "Measures"), rows)
