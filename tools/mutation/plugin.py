"""The pytest plug-in that runs mutants in place of pytest's own loop over the tests."""

import gc
import importlib
import json
import pickle
import pkgutil
import re
import resource
from functools import partial
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

import damquake
from tools.mutation.mutants import Mutant, is_compiled
from tools.mutation.patching import LoadedProject
from tools.mutation.reach import Chooser, Reach, Tracer, project_caches
from tools.mutation.sample import drawn_mutants
from tools.mutation.score import Outcome, read_outcomes
from tools.mutation.trial import MOST_TESTS, first_failure

_MEMORY_LIMIT_BYTES = 6 << 30
_COMPILING_LIMIT_S = 30.0


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--mutation-out", type=Path, required=True, help="folder for the outcomes")
    parser.addoption("--mutation-round", default="first", help="name of this round in the score")
    parser.addoption("--mutation-only", default="", help="regular expression for mutants' names")
    parser.addoption("--mutation-budget", type=float, default=1.5, help="CPU seconds a mutant")
    parser.addoption("--mutation-seed", type=int, default=1)


def pytest_collection() -> None:
    # Any failing example kills a mutant, so the search for the simplest one is wasted.
    settings.register_profile("mutation", settings(), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("mutation")


def pytest_runtestloop(session: pytest.Session) -> bool:
    options, root = session.config.option, session.config.rootpath
    library = Path(damquake.__file__).parent
    if not library.is_relative_to(root):
        raise pytest.UsageError(f"damquake comes from {library}. Put {root}/shared on PYTHONPATH.")
    options.mutation_out.mkdir(parents=True, exist_ok=True)
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_LIMIT_BYTES, _MEMORY_LIMIT_BYTES))
    for module in pkgutil.walk_packages(damquake.__path__, "damquake."):
        importlib.import_module(module.name)
    trials = Trials(session, _measured_tests(session, options.mutation_out / "reach.pickle"))
    log = options.mutation_out / "outcomes.jsonl"
    earlier = read_outcomes(log)
    for mutant in drawn_mutants(library, options.mutation_seed):
        past = earlier.get(mutant.name, [])
        for outcome in past:
            trials.note(mutant, outcome)
        is_settled = any(old.killer or old.round == options.mutation_round for old in past)
        if not is_settled and re.search(options.mutation_only, mutant.name):
            outcome = trials.run(mutant, {test for old in past for test in old.passed})
            trials.note(mutant, outcome)
            with log.open("a", encoding="utf-8") as file:
                print(json.dumps(outcome._asdict()), file=file)
    return True


def _measured_tests(session: pytest.Session, store: Path) -> dict[str, Reach]:
    """Measures the tests that are new, and loads into this process what the others need."""
    reaches: dict[str, Reach] = pickle.loads(store.read_bytes()) if store.exists() else {}
    tracer = Tracer(session.config.rootpath)
    session.config.pluginmanager.register(tracer)
    for test in session.items:
        if (known := reaches.get(test.nodeid)) and known.warms and known.usable:
            runtestprotocol(test, log=False, nextitem=None)
    new = [test for test in session.items if test.nodeid not in reaches]
    for test, following in zip(new, [*new[1:], None], strict=False):
        reach = reaches[test.nodeid] = tracer.measure(test, following)
        if reach.warms and reach.usable:
            reach.cpu_s = min(reach.cpu_s, tracer.measure(test, following).cpu_s)
    session.config.pluginmanager.unregister(tracer)
    store.write_bytes(pickle.dumps(reaches))
    collected = {test.nodeid for test in session.items}
    return {name: reach for name, reach in reaches.items() if reach.usable and name in collected}


class Trials:
    def __init__(self, session: pytest.Session, reaches: dict[str, Reach]) -> None:
        self._options = session.config.option
        self._tests = {test.nodeid: test for test in session.items}
        self._chooser = Chooser(reaches)
        self._project = LoadedProject(session.config.rootpath)
        self._controls: dict[tuple[Path | None, str], bool] = {}
        for found in project_caches():
            found.cache_clear()
        gc.freeze()

    def note(self, mutant: Mutant, outcome: Outcome) -> None:
        if outcome.killer:
            self._chooser.note_kill((str(mutant.path), mutant.node.lineno), outcome.killer)

    def run(self, mutant: Mutant, already_passed: set[str]) -> Outcome:
        """A failure is a kill only if the same test passes in a control."""
        reaching = self._chooser.reaching(self._project.lines_affected(mutant)) - already_passed
        place, cpu_s = (str(mutant.path), mutant.node.lineno), 0.0
        while True:
            names = self._chooser.choose(place, reaching, self._options.mutation_budget)
            names = names[:MOST_TESTS]
            killer, used_s = self._first_failure(mutant, names) if names else ("", 0.0)
            cpu_s += used_s
            if not killer or self._passes_control(mutant, killer):
                passed = [] if killer else names
                untried = len(reaching) - len(passed)
                label = self._options.mutation_round
                return Outcome(mutant.name, label, killer, passed, untried, round(cpu_s, 3))
            print(f"\n{killer} fails without the mutant {mutant.name}, and is left out.")
            reaching.discard(killer)

    def _passes_control(self, mutant: Mutant, test: str) -> bool:
        key = (mutant.path if self._project.stale_statements(mutant) else None, test)
        if key not in self._controls:
            self._controls[key] = not self._first_failure(mutant, [test], as_control=True)[0]
        return self._controls[key]

    def _first_failure(
        self, mutant: Mutant, names: list[str], *, as_control: bool = False
    ) -> tuple[str, float]:
        limit_s = 3 + 3 * sum(self._chooser.reaches[name].cpu_s for name in names)
        if any(is_compiled(stale) for _, stale in self._project.stale_statements(mutant)):
            limit_s += _COMPILING_LIMIT_S
        patch = partial(self._project.apply, mutant, as_control=as_control)
        failed, cpu_s = first_failure(patch, [self._tests[name] for name in names], limit_s)
        return failed.nodeid if failed else "", cpu_s
