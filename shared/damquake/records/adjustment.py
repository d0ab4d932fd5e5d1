"""One iteration of spectral matching: the smallest wavelets that bring the peaks to the target.

The tuning constants here are judgements with no published source. They decide how often and how
fast a match converges. Whether it is accepted is decided afterwards, by the checks in matching.py.
"""

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled
from damquake.records.accelerogram import Accelerogram
from damquake.records.peaks import Peaks
from damquake.records.wavelets import Wavelets, responses, superposed, wavelets_peaking_at

# Each peak gets one wavelet of each shape: its number of cycles, and the fraction of a cycle by
# which it is early. A wavelet that is out of phase can raise the peak at one period while it lowers
# the peak at the next.
_SHAPES = ((3, 0.0), (5, -0.25), (12, 0.25), (20, 0.0))
# One iteration changes a peak by at most this fraction, since a larger change moves it in time.
_LARGEST_STEP = 0.4
# The solver stops after this many sweeps, or once a sweep moves no peak by more than _SETTLED, as a
# fraction of the target.
_SWEEPS = 300
_SETTLED = 2e-4
# Secondary peaks within this fraction of the upper bound are kept from rising through it. Only the
# highest _MOST_RIVALS of them are, which limits the size of the system.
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
    """The acceleration to add, in g, as [component, sample].

    The wavelets' amplitudes x minimise |x|^2 + |excess|^2 / stiffness. The excess is how far each
    peak, as a ratio to the target, would still lie outside 1 - band to 1 + band. A larger
    `stiffness` therefore accepts more misfit in return for smaller wavelets.

    `period_s` and `target_g` are [oscillator], `damping` is a fraction of critical, and `like`
    gives the time step and the length. Peaks at periods below `rigid_s` are raised with wavelets of
    that period, which raises PGA.
    """
    period, target = period_s[peaks.oscillator], target_g[peaks.oscillator]
    top = peaks.fine_ratio[peaks.oscillator]
    most_change = np.maximum(1 + band, top / (1 + _LARGEST_STEP)) - peaks.ratio
    least_change = np.minimum(1 - band, peaks.ratio * (1 + _LARGEST_STEP)) - peaks.ratio
    least_change = np.where(peaks.leading, least_change, -np.inf)
    rivals = np.flatnonzero(~peaks.leading & (most_change < _GUARDED))
    rivals = rivals[np.argsort(most_change[rivals], kind="stable")[:_MOST_RIVALS]]
    kept = np.union1d(np.flatnonzero(peaks.leading), rivals)
    near_edge = peaks.leading & (np.minimum(most_change, -least_change) < band / 2)
    driven = kept[((most_change < 0) | (least_change > 0) | near_edge)[kept]]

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
    effect_32 = effect.astype(np.float32)
    gram = (effect_32 @ effect_32.T).astype(np.float64)
    multipliers = _multipliers(gram, least_change[kept], most_change[kept], stiffness, _SWEEPS)
    amplitude = size * (multipliers @ effect)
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
    """The Lagrange multiplier of each peak, by coordinate ascent on the dual problem.

    With C the effect of each wavelet on each peak, the problem is to minimise |x|^2 + |excess of C
    x over its bounds|^2 / stiffness. `gram` is C C^T, and x is C^T times the result.
    """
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
