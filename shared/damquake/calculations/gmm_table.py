"""A GMM evaluated for a file of scenarios, as the CSV that `damquake gmm eval` prints."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from damquake.calculations.gmm_choice import options_that_spare
from damquake.calculations.ground_motion import motion_notices, motion_of
from damquake.errors import InputError
from damquake.formats.csv_text import csv_text
from damquake.formats.scenario_table import read_scenarios
from damquake.model.gmm_choices import build
from damquake.model.ground_motion import GmmChoice
from damquake.notices import Notice, caution


def evaluate_file(
    choice: GmmChoice, path: Path, imts: Sequence[str], *, by_branch: bool
) -> tuple[str, list[Notice]]:
    """The CSV has a row for each scenario and measure, and for each branch if asked."""
    gmm = build(choice)
    for imt in imts:
        gmm.bracket(imt)
    try:
        scenarios, table = read_scenarios(path, gmm.declaration.inputs)
    except InputError as error:
        missing = [name for name in gmm.declaration.inputs if name in str(error)]
        hint = "".join(
            f" With --option {option}={value} it does not need {spared}."
            for option, value, spared in options_that_spare(choice, gmm, missing)
        )
        raise InputError(
            replace(problem, message=problem.message + hint) for problem in error.problems
        ) from None

    ln_median, sigma = motion_of(gmm, scenarios, imts, by_branch=by_branch)
    weights = gmm.branch_weights(imts).tolist()
    rows = []
    for row, measure, branch in np.ndindex(ln_median.shape[::-1]):
        place = (branch, measure, row)
        of_branch = (gmm.branches[branch].label, weights[branch][measure]) if by_branch else ()
        rows.append((row, imts[measure], ln_median[place], sigma[place], *of_branch))
    header = "row,imt,ln_median,sigma" + (",branch,weight" if by_branch else "")

    notices = list(motion_notices(gmm, scenarios, lambda row: f"on line {table.lines[row]}"))
    read = set(table.found.values())
    if unread := [name for at, name in enumerate(table.headings) if name and at not in read]:
        message = f"these columns are not inputs, and were not read: {', '.join(unread)}."
        notices.append(caution("scenario-columns-unread", f"{table.file}: {message}"))
    return csv_text(header, rows), notices
