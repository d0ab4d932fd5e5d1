"""The outcomes of mutants, and their score after each round."""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from tools.mutation.sample import PUBLISHED_FORMULAS


class Outcome(NamedTuple):
    mutant: str
    round: str
    killer: str
    """The test that failed, or nothing if the mutant survived."""
    passed: list[str]
    untried: int
    """Tests that reach the mutant, and for which the budget had no room."""
    cpu_s: float


def read_outcomes(log: Path) -> dict[str, list[Outcome]]:
    outcomes = defaultdict(list)
    for line in log.read_text(encoding="utf-8").splitlines() if log.exists() else []:
        outcome = Outcome(**json.loads(line))
        outcomes[outcome.mutant].append(outcome)
    return outcomes


def print_score(log: Path) -> None:
    """The survivors, and then the mutants killed by the end of each round."""
    outcomes = read_outcomes(log)
    longest = max(outcomes.values(), key=len)
    rounds = [outcome.round for outcome in longest]
    groups: dict[str, list[float]] = defaultdict(list)
    for name, tried in outcomes.items():
        last, path = tried[-1], name.partition(":")[0]
        if not last.killer:
            passed = sum(len(outcome.passed) for outcome in tried)
            print(f"{name}: passed {passed} tests, with {last.untried} untried")
        kind = "(published formulas)" if path in PUBLISHED_FORMULAS else "(sample)"
        for group in (path.partition("/")[0], kind, "(all)"):
            groups[group].append(rounds.index(last.round) if last.killer else len(rounds))
    print(f"\n{'':22}{'mutants':>8}", *(f"{name:>14}" for name in rounds))
    for group, killed_in in sorted(groups.items()):
        counts = [sum(at <= index for at in killed_in) for index in range(len(rounds))]
        cells = (f"{count:7} {count / len(killed_in):6.1%}" for count in counts)
        print(f"{group:22}{len(killed_in):8}", *cells)


if __name__ == "__main__":
    print_score(Path(sys.argv[1]) / "outcomes.jsonl")
