"""The stress-strain engine against a measured response. The figures are those of docs/notches.md."""

import numpy as np

from fatigue_cli.core.notch.hysteresis import Block, follow
from fatigue_cli.core.notch.rules import GivenStrain
from fatigue_cli.core.rainflow import find_reversals
from fatigue_cli.core.strain_life.cyclic_fit import Tips, fit_cyclic


def record(reference, name):
    return np.loadtxt(reference / f"tests/{name}.csv", delimiter=",", skiprows=1).T


def cyclic_curve(reference):
    """The constant-amplitude record has one amplitude only, so the curve is the two branches of cycle 5, halved."""
    strain, stress = record(reference, "s355_loops")
    top, bottom, next_top = find_reversals(strain, gate=0.01).sample[9:12]
    branches = [(start, np.arange(start, end + 1)) for start, end in ((top, bottom), (bottom, next_top))]
    e, s = (np.concatenate([abs(x[rows] - x[start]) / 2 for start, rows in branches]) for x in (strain, stress))
    return fit_cyclic(Tips(e[e > 0.001], s[e > 0.001]), 200000).curve


def test_peak_stresses_under_irregular_strain(reference):
    curve, (strain, stress) = cyclic_curve(reference), record(reference, "s355_random_strain")
    block = Block.from_reversals(find_reversals(strain), gate=0.002)
    samples = block.sample[1:]
    errors = np.abs(follow(block, curve, GivenStrain()).stress[1:]) - np.abs(stress[samples])
    later = errors[samples >= np.argmax(strain)]
    figures = [(len(x), round(np.sqrt(np.mean(x**2))), round(x.mean()), round(abs(x).max())) for x in (errors, later)]
    print(curve, "peaks, rms, mean and largest error:", figures)
    assert (round(curve.K), round(curve.n, 3)) == (758, 0.103)
    assert figures == [(16, 60, 46, 139), (12, 41, 31, 76)]
