"""One step of spectral matching: the least wavelets that bring the peaks to the target."""

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled
from damquake.records.accelerogram import Accelerogram
from damquake.records.peaks import Peaks
from damquake.records.wavelets import Wavelets, responses, superposed, wavelets_peaking_at

# Cycles of the wavelets at each peak, and by what part of a cycle each is early. Those out of phase
# can raise one period's peak while they lower its neighbour's.
_SHAPES = ((3, 0.0), (5, -0.25), (12, 0.25), (20, 0.0))
_LARGEST_STEP = 0.4
_SWEEPS = 300
_SETTLED = 2e-4
_GUARDED = 0.08
_MOST_RIVALS = 1200


def adjustment_g(
    peaks: Peaks,
    period_s: Floats,
    target_g: Floats,
    like: Accelerogram,
    damping: float,
    band: float,
    stiffness: float,
    rigid_s: float,
) -> Floats:
    """[component, sample]: acceleration to add, so that the peaks come within `band` of one.

    `stiffness` trades misfit for smaller wavelets. Peaks just below the target get no wavelet of
    their own, but are guarded against rising through it. Periods below `rigid_s` are raised with
    wavelets of that period.
    """
    period, target = period_s[peaks.oscillator], target_g[peaks.oscillator]
    top = peaks.fine_ratio[peaks.oscillator]
    most = np.maximum(1 + band, top / (1 + _LARGEST_STEP)) - peaks.ratio
    least = np.minimum(1 - band, peaks.ratio * (1 + _LARGEST_STEP)) - peaks.ratio
    least = np.where(peaks.leading, least, -np.inf)
    rivals = np.flatnonzero(~peaks.leading & (most < _GUARDED))
    rivals = rivals[np.argsort(most[rivals], kind="stable")[:_MOST_RIVALS]]
    kept = np.union1d(np.flatnonzero(peaks.leading), rivals)
    near_edge = peaks.leading & (np.minimum(most, -least) < band / 2)
    driven = kept[((most < 0) | (least > 0) | near_edge)[kept]]

    through_pga = (peaks.ratio < 1) | (period <= like.dt_s)
    own_s = np.where(through_pga, np.maximum(period, rigid_s), period)[driven]
    groups = [
        wavelets_peaking_at(own_s, peaks.time_s[driven] - lag * own_s, cycles, like.duration_s)
        for cycles, lag in _SHAPES
    ]
    wavelets = Wavelets(*map(np.concatenate, zip(*groups, strict=True)))
    owner = np.tile(driven, len(_SHAPES))
    effect = responses(wavelets, period[kept], peaks.time_s[kept], damping, like.dt_s)
    effect *= (peaks.direction[kept] / target[kept, None]) @ peaks.direction[owner].T
    size = 1 / np.maximum(np.abs(effect).max(axis=0), 1e-12)
    effect *= size
    single = effect.astype(np.float32)
    gram = (single @ single.T).astype(np.float64)
    pull = _multipliers(gram, least[kept], most[kept], stiffness, _SWEEPS)
    amplitude = size * (pull @ effect)
    count = len(like.acceleration_g)
    return np.array(
        [
            superposed(wavelets, amplitude * part, count, like.dt_s)
            for part in peaks.direction[owner].T
        ]
    )


@compiled
def _multipliers(
    gram: Floats, least: Floats, most: Floats, stiffness: float, sweeps: int
) -> Floats:
    """Coordinate ascent on the dual of: min |x|^2 + (excess of Cx over bounds)^2 / stiffness."""
    pull, change = np.zeros(len(least)), np.zeros(len(least))
    for _ in range(sweeps):
        largest = 0.0
        for row in range(len(least)):
            others = change[row] - gram[row, row] * pull[row]
            wanted = min(max(others, least[row]), most[row])
            step = (wanted - others) / (gram[row, row] + stiffness) - pull[row]
            if step != 0:
                pull[row] += step
                largest = max(largest, abs(step) * gram[row, row])
                for other in range(len(least)):
                    change[other] += step * gram[row, other]
        if largest < _SETTLED:
            break
    return pull
