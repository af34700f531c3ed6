"""The five constants of the equivalent-strain curve, fitted to tests at every ratio together.

Least squares in lg N. The two limits are sought as distances in ln strain beyond the largest and the smallest
equivalent strain of the tests, so that every test keeps a finite life; a0 and a1 then follow linearly.
Intervals are linearised (the limits' in ln strain), and leave out any constant that is given or at a bound.

Source: Wang and Yang, 2000. Units: MPa, strain as a fraction, cycles.
Limits: a test whose peak is zero or less has no equivalent strain, and is left out.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import BoolArray, FloatArray
from fatigue_cli.core.fitting.distributions import student_t
from fatigue_cli.core.messages import Remark, note, require, warning
from fatigue_cli.core.strain_life.criteria import EquivalentStrain, peak_of
from fatigue_cli.core.strain_life.curves import WANG_YANG
from fatigue_cli.core.strain_life.life_curves import EquivalentStrainCurve
from fatigue_cli.core.strain_life.lines import Constant
from fatigue_cli.core.strain_life.specimens import Specimens
from fatigue_cli.core.worksheet import Worksheet

GIVABLE = ("m", "eps_u", "eps_e")
_NEAREST, _FARTHEST = 1.02, 100.0  # factors between a limit and the nearest test
_LOWEST = np.array([0.0, *[np.log(np.log(_NEAREST))] * 2])
_HIGHEST = np.array([1.0, *[np.log(np.log(_FARTHEST))] * 2])
_STARTS = np.array(list(product((0.1, 0.3, 0.5, 0.7, 0.9), (-2.0, -0.5, 1.0), (-2.0, -0.5, 1.0))))


@dataclass(frozen=True)
class EquivalentStrainFit:
    curve: EquivalentStrainCurve
    constants: dict[str, Constant]  # under their card keys
    specimens: Specimens  # those that were fitted
    predicted: FloatArray
    left_out: FloatArray
    remarks: tuple[Remark, ...]


class _Problem(NamedTuple):
    """A point x holds m, and the logarithm of each limit's distance from the tests."""

    ln_range: FloatArray
    ln_peak: FloatArray
    lg_life: FloatArray
    given: Mapping[str, float]

    @classmethod
    def of(cls, tests: Specimens, peak: str, E: float | None, given: Mapping[str, float]) -> _Problem:
        ln_range, ln_peak = np.log(2 * tests.loops.strain_amplitude), np.log(peak_of(tests.loops, peak, E))
        return cls(ln_range, ln_peak, np.log10(tests.cycles), given)

    def ln_strain(self, m: float) -> FloatArray:
        return m * self.ln_range + (1 - m) * self.ln_peak

    def solve_linear(self, x: FloatArray) -> tuple[dict[str, float], FloatArray]:
        """All five constants at this point, and the residuals."""
        m = self.given.get("m", float(x[0]))
        ln_eq = self.ln_strain(m)
        eps_u = self.given.get("eps_u", float(np.exp(ln_eq.max() + np.exp(x[1]))))
        eps_e = self.given.get("eps_e", float(np.exp(ln_eq.min() - np.exp(x[2]))))
        z = np.log(np.maximum(np.log(eps_u) - ln_eq, 1e-12) / np.maximum(ln_eq - np.log(eps_e), 1e-12)) / 2
        swing = z - z.mean()
        a1 = float(swing @ self.lg_life / max(swing @ swing, 1e-300))
        a0 = float(self.lg_life.mean() - a1 * z.mean())
        return {"m": m, "a0": a0, "a1": a1, "eps_u": eps_u, "eps_e": eps_e}, a0 + a1 * z - self.lg_life

    def minimum(self, starts: FloatArray) -> FloatArray:
        from scipy.optimize import least_squares

        free = np.array([key not in self.given for key in GIVABLE])
        best = sorted(starts, key=lambda x: float(np.sum(self.solve_linear(x)[1] ** 2)))[:4]
        x: FloatArray = best[0].copy()

        def residuals(values: FloatArray) -> FloatArray:
            x[free] = values
            return self.solve_linear(x)[1]

        if free.any():
            fits = [least_squares(residuals, s[free], bounds=(_LOWEST[free], _HIGHEST[free])) for s in best]
            x[free] = min(fits, key=lambda fit: fit.cost).x
        return x


def fit_equivalent_strain(
    specimens: Specimens,
    peak: str,
    E: float | None = None,
    given: Mapping[str, float] = {},
    sheet: Worksheet | None = None,
) -> EquivalentStrainFit:
    """`given` holds any of m, eps_u and eps_e that are not to be fitted."""
    needed = {"amplitude", "mean"} if peak == "stress" else {"mean_strain"}
    what = "stress amplitude and mean stress" if peak == "stress" else "strain ratio or mean strain"
    require(specimens.known >= needed, f"--peak {peak} needs each specimen's {what}; add that to the table")
    require(peak == "strain" or E, "--peak stress needs the modulus; give it with --set tensile.E=MPA")
    tests, remarks = _usable(specimens, peak, E, 5 - len(given))
    problem = _Problem.of(tests, peak, E, given)
    remarks += _check_ratios(tests, problem, peak)
    x = problem.minimum(_STARTS)

    def curve_at(point: FloatArray, fitted: _Problem, on: Specimens) -> EquivalentStrainCurve:
        constants = fitted.solve_linear(point)[0]
        eq = np.exp(fitted.ln_strain(constants["m"]))
        require(
            constants["eps_e"] < eq.min() and eq.max() < constants["eps_u"],
            f"the tests failed at equivalent strains from {eq.min():.4g} to {eq.max():.4g}; "
            "give an eps_e below them and an eps_u above them",
        )
        require(constants["a1"] > 0, "life does not fall as the strain rises, so no curve fits; check the columns")
        return EquivalentStrainCurve(peak, E=E, tested_strains=on.tested_strains, **constants)

    def predict(kept: Specimens, left: Specimens) -> FloatArray:
        smaller = _Problem.of(kept, peak, E, given)
        return EquivalentStrain(curve_at(smaller.minimum(x[None]), smaller, kept)).life(left.loops).cycles

    curve = curve_at(x, problem, tests)
    bounded = [key for key, at in zip(GIVABLE, np.minimum(x - _LOWEST, _HIGHEST - x) < 0.01, strict=True) if at]
    bounded = [key for key in bounded if key not in given]
    constants = _with_intervals(curve, problem, {*bounded, *given})
    remarks += _doubts(constants, bounded)
    if sheet:
        sheet.cite(WANG_YANG)
        for key, constant in constants.items():
            how = "As given" if key in given else f"By least squares in lg N over {len(tests)} specimens"
            sheet.value(f"{how}, {key}", constant.value)
    predicted = EquivalentStrain(curve).life(tests.loops, sheet).cycles
    return EquivalentStrainFit(curve, constants, tests, predicted, tests.left_out(predict), tuple(remarks))


def has_peak(specimens: Specimens, peak: str, E: float | None) -> BoolArray:
    return peak_of(specimens.loops, peak, E) > 1e-9


def _usable(specimens: Specimens, peak: str, E: float | None, unknowns: int) -> tuple[Specimens, list[Remark]]:
    failures, remarks = specimens.failures()
    tests = failures[has_peak(failures, peak, E)]
    if len(tests) < len(failures):
        text = f"failures whose maximum {peak} is zero or less ({len(failures) - len(tests)}) are left out"
        remarks.append(warning(f"{text}: this form of the curve gives them no damage"))
    levels = len(
        np.unique(np.round(np.log([tests.loops.strain_amplitude, peak_of(tests.loops, peak, E)]), 2).T, axis=0)
    )
    require(
        len(tests) > unknowns and levels >= unknowns,
        f"{unknowns} constants need more failures than that, at {unknowns} or more different loads; "
        "add tests, or give a limit with --set equivalent_strain.eps_u=STRAIN (or eps_e)",
    )
    return tests, remarks


def _check_ratios(tests: Specimens, problem: _Problem, peak: str) -> list[Remark]:
    """Only a change in the peak at a given range shows m."""
    if "m" in problem.given:
        return [note(f"m = {problem.given['m']:g} is as given, not fitted")]
    ea, em, a, m = tests.loops
    mend = "add tests at another ratio, or give it with --set equivalent_strain.m=0.5"
    require(
        np.ptp(problem.ln_peak - problem.ln_range) > 0.05, f"the tests are all at one ratio, which cannot fix m; {mend}"
    )
    if np.ptp(em / ea if peak == "strain" else m / a) < 0.5:
        return [warning(f"the tests are all near one ratio, so m says little about the effect of a mean; {mend}")]
    return []


def _with_intervals(curve: EquivalentStrainCurve, problem: _Problem, held: set[str]) -> dict[str, Constant]:
    ln_eq = problem.ln_strain(curve.m)
    above, below = np.log(curve.eps_u) - ln_eq, ln_eq - np.log(curve.eps_e)
    slopes = {
        "m": -curve.a1 / 2 * (1 / above + 1 / below) * (problem.ln_range - problem.ln_peak),
        "a0": np.ones_like(ln_eq),
        "a1": np.log(above / below) / 2,
        "eps_u": curve.a1 / 2 / above,
        "eps_e": curve.a1 / 2 / below,
    }
    free = [key for key in slopes if key not in held]
    residuals, freedom = curve.lg_life(np.exp(ln_eq)) - problem.lg_life, len(ln_eq) - len(free)
    _, sizes, directions = np.linalg.svd(np.column_stack([slopes[key] for key in free]), full_matrices=False)
    spread = np.linalg.norm(directions / np.maximum(sizes, 1e-100)[:, None], axis=0)
    margins = student_t(freedom) * np.sqrt(residuals @ residuals / freedom) * spread
    constants = {key: Constant(value) for key, value in curve.constants.items()}
    for key, margin in zip(free, margins.tolist(), strict=True):
        value = constants[key].value
        low, high = value - margin, value + margin
        if key.startswith("eps"):
            with np.errstate(over="ignore"):
                low, high = (value * np.exp([-margin, margin])).tolist()
        constants[key] = Constant(value, low, high)
    return constants


def _doubts(constants: dict[str, Constant], bounded: list[str]) -> list[Remark]:
    remarks = []
    for key in GIVABLE:
        value, low, high = constants[key]
        mend = f"if you know it, give it with --set equivalent_strain.{key}=VALUE"
        if key in bounded:
            remarks.append(warning(f"{key} ran to a bound of the search, {value:.4g}: the tests do not fix it; {mend}"))
        elif key != "m" and low is not None and high is not None and high > 10 * low:
            remarks.append(warning(f"the tests fix {key} poorly, to no better than a factor of 3; {mend}"))
    return remarks
