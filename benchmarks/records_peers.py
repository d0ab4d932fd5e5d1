"""Times one peer for records.py. It runs in the peers' own environment, without damquake."""

import sys
import time

import numpy as np


def spectrum_by(peer):
    if peer == "pyrotd":
        import pyrotd

        pyrotd.processes = 1
        return lambda values, dt_s, period_s, _: (
            pyrotd.calc_spec_accels(dt_s, values, 1 / period_s).spec_accel
        )
    if peer == "eqsig":
        from eqsig.sdof import pseudo_response_spectra

        return lambda values, dt_s, period_s, _: pseudo_response_spectra(
            values, dt_s, period_s, 0.05
        )[2]
    from reqpy_M import generate_single_component_compatible_record as generate

    return lambda values, dt_s, period_s, target_g: generate(
        values, 1 / dt_s, period_s, target_g, T1PSA=period_s[0], T2PSA=period_s[-1]
    )["sc"]


def main(peer, cases_file, results_file):
    compute, given = spectrum_by(peer), np.load(cases_file)
    cases = [
        (given[f"values{n}"], float(dt_s), given["period_s"], given["target_g"][n])
        for n, dt_s in enumerate(given["dt_s"])
    ]
    # Compiling is not counted.
    compute(cases[0][0][:1500], *cases[0][1:])
    results, seconds = [], []
    for case in cases:
        start = time.process_time()
        results.append(compute(*case))
        seconds.append(time.process_time() - start)
    np.savez(results_file, *results, seconds=seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
