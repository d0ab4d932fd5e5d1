"""A GMM in two releases, with which a test can hold a job up or make one of its blocks fail."""

import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from damquake import Declaration, GroundMotion, GroundMotionModel

HELD_VS30 = 555
FAILING_VS30 = 666


class Drill(GroundMotionModel):
    declaration = Declaration(
        name="Drill",
        release=1,
        citation="None",
        setting="any",
        component="RotD50",
        inputs=("mag", "rrup_km", "vs30"),
        imts=("PGA",),
    )

    def predict(self, scenarios, imts):
        gate = Path(os.environ["DRILL_GATE"])
        if scenarios.vs30[0] == FAILING_VS30:
            raise ZeroDivisionError("this soil always fails")
        if scenarios.vs30[0] == HELD_VS30 and gate.exists():
            gate.with_suffix(".reached").touch()
            while gate.exists():
                time.sleep(0.02)
        ln_median = 0.6 * scenarios.mag - 1.2 * np.log(scenarios.rrup_km + 10) - 2
        return GroundMotion(ln_median + np.log(self.declaration.release), np.array([0.6]))


class DrillDoubled(Drill):
    declaration = replace(Drill.declaration, release=2)


MODELS = (Drill, DrillDoubled)
