from dataclasses import replace

import numpy as np

from damquake.gmm import registry
from tests.gmm.fingerprints import TOLERANCE, fingerprint, stored, variants


def differs(first, second):
    return not np.allclose(first, second, rtol=0, atol=TOLERANCE)


def test_changed_numbers_are_a_new_release():
    known, now = stored(), dict(variants())
    changed = [key for key in now if key in known and differs(fingerprint(now[key]), known[key])]
    assert not changed, "Keep the old numbers as they were, and add the new ones as a new release."
    assert not known.keys() - now.keys(), "Stored studies name these releases and options."
    assert not now.keys() - known.keys(), "Run: python -m tests.gmm.fingerprints"


def test_one_slightly_changed_number_is_seen_and_rounding_is_not():
    original = registry.find("BSSA14", 1)

    def altered(change):
        class Altered(original):
            def evaluate(self, scenarios, imts, *, components=True):
                motion = super().evaluate(scenarios, imts, components=components)
                return replace(motion, ln_median=change(motion.ln_median.copy()))

        return fingerprint(Altered())

    def nudged(values):
        values[0, 7, 11] += 1e-6
        return values

    assert differs(altered(nudged), fingerprint(original()))
    assert not differs(altered(lambda values: values * (1 + 1e-14)), fingerprint(original()))
