"""The search for the positions in which earthquakes give sites their strongest motion.

A pair is one earthquake and one site. The search starts from a coarse sample of the earthquake's
positions. Around the best of them at each measure, it tries eight neighbours, keeps the best, and
halves its step, until the step is about 50 m (a compass search). The GMMs and their weights jump at
the edges of the hanging wall, so each side of those edges keeps its of_search best positions.

The steps and margins here and in the modules that supply positions are judgements.
Tests hold the result within 0.5% of a brute-force search; see docs/deterministic.md.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic.positions import GEOMETRY, Positions, Trials, least_in_bins
from damquake.analyses.deterministic.spectra import largest_of_groups
from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.distances import RRUP

LnMotion = Callable[[Ints, Floats], tuple[Floats, Ints]]
"""Takes pairs and their geometry, and gives ln motion [row, measure] and each row's side.

The side is 2 on the hanging wall, 1 elsewhere down dip of a dipping rupture, and otherwise 0.
The motion is minus infinity for a position that is out of reach.
"""
SIDES = 3

_COMPASS = np.array([(x, y) for x in (0, -1, 1) for y in (0, -1, 1)][1:], np.float64)
# The search ends when its step is below this length plus this fraction of Rrup.
_LEAST_STEP_KM, _LEAST_STEP_PER_KM = 0.04, 0.001
# A position is dropped once its ln motion trails by more than steps could still gain. That margin
# starts at the first value and halves with the step, down to the second.
_FIRST_MARGIN, _LAST_MARGIN = 0.4, 0.02
# To keep the results short, a position replaces any other whose ln motion it matches within this.
_SAME_MOTION = 0.001
_ROWS_AT_ONCE = 50_000
# Multiplying a row of geometry by these arbitrary factors gives one number that identifies it.
_FINGERPRINT = np.exp(np.arange(len(GEOMETRY)) / 7)


@dataclass(frozen=True)
class Search:
    """One earthquake and the sites near it. Pairs are numbered through the searches, in order."""

    closest: Floats
    """[site, GEOMETRY]: its closest approach."""
    positions: Positions | None


@dataclass(frozen=True)
class _Scored:
    pair: Ints
    at_km: Floats
    step_km: Floats
    geometry: Floats
    ln_motion: Floats
    side: Ints

    def rows(self, chosen: Ints | Bools) -> "_Scored":
        return _Scored(*(column[chosen] for column in vars(self).values()))


def _joined(parts: Sequence[_Scored]) -> _Scored:
    return _Scored(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


def strongest_positions(
    searches: Sequence[Search], ln_motion: LnMotion, rivals: Ints
) -> tuple[Ints, Floats]:
    """The pair and the geometry of each position that gives a strongest motion, ordered by pair.

    Pairs with the same number in `rivals` compete, and one that cannot lead at any measure is
    left out. Where the closest approach is as strong as any position, it is the one returned.
    """
    firsts = np.cumsum([0, *(len(search.closest) for search in searches)])
    pairs = np.arange(firsts[-1])
    geometry = np.concatenate([search.closest for search in searches])
    closest = _scored([(0, Trials.fixed(pairs, geometry))], ln_motion)
    first_trials = (
        (int(first), search.positions.first_trials())
        for first, search in zip(firsts, searches, strict=False)
        if search.positions
    )
    leaders = _joined([closest.rows(pairs[:0]), *_leaders_of(first_trials, ln_motion)])
    margin, contends = _FIRST_MARGIN, np.ones(len(pairs), np.bool_)
    while True:
        best = _largest_by(leaders.pair, leaders.ln_motion, closest.ln_motion.copy())
        of_rivals = _largest_by(rivals, best, np.full((rivals.max() + 1, best.shape[1]), -np.inf))
        contends &= _near(best, of_rivals[rivals], margin).any(axis=1)
        leaders = leaders.rows(
            contends[leaders.pair]
            & _near(leaders.ln_motion, best[leaders.pair], margin).any(axis=1)
        )
        least_km = _LEAST_STEP_KM + _LEAST_STEP_PER_KM * leaders.geometry[:, RRUP, None]
        leaders.step_km[leaders.step_km < least_km] = 0.0
        if not leaders.step_km.any():
            break
        tried = list(_leaders_of(_neighbours(leaders, searches, firsts), ln_motion))
        leaders.step_km[:] /= 2
        leaders, margin = _leaders(_joined([leaders, *tried])), max(margin / 2, _LAST_MARGIN)
    found = _fewest(_joined([closest.rows(contends), leaders]), best)
    return found.pair, found.geometry


def _near(values: Floats, best: Floats, margin: float) -> Bools:
    return (values >= best - margin) & (values > -np.inf)


def _largest_by(group: Ints, values: Floats, largest: Floats) -> Floats:
    """Raises `largest` [group, measure] to the values of each group's rows."""
    if len(group):
        order = np.argsort(group, kind="stable")
        starts = np.flatnonzero(np.diff(group[order], prepend=-1))
        used = group[order[starts]]
        largest[used] = np.maximum(largest[used], np.maximum.reduceat(values[order], starts))
    return largest


def _scored(parts: Sequence[tuple[int, Trials]], ln_motion: LnMotion) -> _Scored:
    """Evaluates trials, each of which comes with the number of its search's first pair."""
    pair = np.concatenate([first + trials.site for first, trials in parts])
    at_km, step_km, geometry = (
        np.concatenate([getattr(trials, name) for _, trials in parts])
        for name in ("at_km", "step_km", "geometry")
    )
    # Many trials end in the same corner of their source. The one with the longest step stays.
    distinct = least_in_bins(-step_km.sum(axis=1), pair, (geometry @ _FINGERPRINT).round(7))
    pair, geometry = pair[distinct], geometry[distinct]
    return _Scored(pair, at_km[distinct], step_km[distinct], geometry, *ln_motion(pair, geometry))


def _leaders_of(trials: Iterator[tuple[int, Trials]], ln_motion: LnMotion) -> Iterator[_Scored]:
    """The leading trials. They are evaluated in batches, which limits both calls and memory."""
    waiting: list[tuple[int, Trials]] = []
    count = 0
    for part in trials:
        waiting.append(part)
        if (count := count + len(part[1].site)) >= _ROWS_AT_ONCE:
            yield _leaders(_scored(waiting, ln_motion))
            waiting, count = [], 0
    if count:
        yield _leaders(_scored(waiting, ln_motion))


def _leaders(scored: _Scored) -> _Scored:
    """The rows that are the strongest of their pair and side at some measure, in order of pair."""
    group = scored.pair * SIDES + scored.side
    order = np.argsort(group, kind="stable")
    leads = np.zeros(len(order), np.bool_)
    leads[largest_of_groups(group[order], scored.ln_motion[order])] = True
    return scored.rows(order[leads])


def _neighbours(
    leaders: _Scored, searches: Sequence[Search], firsts: Ints
) -> Iterator[tuple[int, Trials]]:
    can_move = (leaders.step_km[:, None] > 0) | (_COMPASS == 0)
    row, direction = np.nonzero(can_move.all(axis=-1))
    pair, from_km, step_km = leaders.pair[row], leaders.at_km[row], leaders.step_km[row]
    at_km = from_km + _COMPASS[direction] * step_km
    bounds = np.searchsorted(pair, firsts)
    for index in np.flatnonzero(np.diff(bounds)).tolist():
        of_search, first = slice(bounds[index], bounds[index + 1]), int(firsts[index])
        positions = searches[index].positions
        assert positions is not None
        trials = positions.trials_at(
            pair[of_search] - first, at_km[of_search], step_km[of_search] / 2
        )
        yield first, trials.rows(np.flatnonzero((trials.at_km != from_km[of_search]).any(axis=1)))


def _fewest(scored: _Scored, best: Floats) -> _Scored:
    """A few rows of each pair that together reach its best motion at every measure.

    The choice is greedy: the row that reaches the most remaining measures is taken first.
    """
    scored = scored.rows(np.argsort(scored.pair, kind="stable"))
    unreached = _near(scored.ln_motion, best[scored.pair], _SAME_MOTION)
    # Among equals the strongest is taken, unless rounding alone puts it above the closest approach.
    is_closest = np.diff(scored.pair, prepend=-1) > 0
    strength = np.nan_to_num(scored.ln_motion, neginf=0.0).mean(axis=1) + 1e-5 * is_closest
    chosen = np.zeros(len(strength), np.bool_)
    while len(rows := np.flatnonzero(unreached.any(axis=1))):
        merit = 100.0 * unreached[rows].sum(axis=1) + strength[rows]
        taken = rows[least_in_bins(-merit, scored.pair[rows])]
        chosen[taken] = True
        unreached[rows] &= ~unreached[taken[np.searchsorted(scored.pair[taken], scored.pair[rows])]]
    return scored.rows(chosen)
