"""The least-squares search behind the equivalent-strain fit, and its profile intervals.

The two limits are sought as distances in ln strain beyond the largest and the smallest equivalent strain of the
tests, so that every test keeps a finite life; a0 and a1 then follow linearly.

Source: ours. Units: strain as a fraction. Limits: a limit stays within 2% to 100 times of the nearest test.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fatigue_cli.core.arrays import FloatArray
from fatigue_cli.core.fitting.intervals import Constant, allowed_fall, profile_interval
from fatigue_cli.core.fitting.least_squares import LeastSquares
from fatigue_cli.core.fitting.problem import NOTHING, Problem, Solution, Unknown, Values

_FARTHEST = np.log(100.0)
_DISTANCE = Unknown(1.0, float(np.log(np.log(1.02))), float(np.log(_FARTHEST)))  # its logarithm
UNKNOWNS = {"m": Unknown(0.5, 0.0, 1.0), "eps_u": _DISTANCE, "eps_e": _DISTANCE}
_GRID = product((0.1, 0.3, 0.5, 0.7, 0.9), (-2.0, -0.5, 1.0), (-2.0, -0.5, 1.0))
STARTS = [dict(zip(UNKNOWNS, point, strict=True)) for point in _GRID]


@dataclass(frozen=True)
class Search:
    """A point holds values of UNKNOWNS. `given` holds constants of the curve itself."""

    ln_range: FloatArray
    ln_peak: FloatArray
    lg_life: FloatArray
    given: Values

    def ln_strain(self, m: float) -> FloatArray:
        return m * self.ln_range + (1 - m) * self.ln_peak

    def at(self, point: Values) -> tuple[dict[str, float], FloatArray]:
        """The constants and the residuals, which are infinite where a given limit cuts through the tests."""
        given = self.given
        m = given["m"] if "m" in given else point["m"]
        ln_eq = self.ln_strain(m)
        eps_u = given.get("eps_u") or float(np.exp(ln_eq.max() + np.exp(point["eps_u"])))
        eps_e = given.get("eps_e") or float(np.exp(ln_eq.min() - np.exp(point["eps_e"])))
        if not np.log(eps_e) < ln_eq.min() <= ln_eq.max() < np.log(eps_u):
            return {"m": m, "eps_u": eps_u, "eps_e": eps_e}, np.full(len(ln_eq), np.inf)
        z = np.log((np.log(eps_u) - ln_eq) / (ln_eq - np.log(eps_e))) / 2
        x, y = (z, self.lg_life - given["a0"]) if "a0" in given else (z - z.mean(), self.lg_life)
        a1 = given.get("a1", float(x @ y / max(x @ x, 1e-300)))
        a0 = given.get("a0", float(self.lg_life.mean() - a1 * z.mean()))
        return {"m": m, "a0": a0, "a1": a1, "eps_u": eps_u, "eps_e": eps_e}, a0 + a1 * z - self.lg_life

    def best(self, starts: Sequence[Values], tries: int = 4) -> Solution:
        """From the most promising of the starts."""
        problem = LeastSquares(lambda point: self.at(point)[1], UNKNOWNS)
        promising = sorted(starts, key=lambda point: float(np.sum(self.at(point)[1] ** 2)))[:tries]
        held = {key: unknown.start for key, unknown in UNKNOWNS.items() if key in self.given}
        return max((problem.solve(start, held) for start in promising), key=lambda found: found.log_likelihood)

    def with_intervals(self, best: Solution) -> dict[str, Constant]:
        """An end that the tests do not fix is 0 or infinite."""
        constants = self.at(best.values)[0]
        profile = _Profile(self, best, constants)
        fall = allowed_fall(len(self.lg_life), 5 - len(self.given))
        found = {key: Constant(value) for key, value in constants.items()}
        for key in constants.keys() - self.given.keys():
            ends = np.array(profile_interval(profile, profile.solve(), key, fall))
            if key.startswith("eps"):
                _, low, high = profile.unknowns[key]
                ends = np.exp(np.select([ends <= low, ends >= high], [-np.inf, np.inf], ends))
            found[key] = Constant(constants[key], (float(ends[0]), float(ends[1])))
        return found


class _Profile(Problem):
    """The search with one more constant given. It works in the curve's own constants, the limits as logarithms."""

    def __init__(self, search: Search, best: Solution, constants: dict[str, float]) -> None:
        self.search, self.best = search, best
        self.values = {key: float(np.log(x)) if key.startswith("eps") else x for key, x in constants.items()}
        ln_eq = search.ln_strain(constants["m"])
        limit = Unknown(1.0, float(ln_eq.min() - _FARTHEST - 1), float(ln_eq.max() + _FARTHEST + 1))
        self.unknowns = {
            "m": UNKNOWNS["m"],
            "a0": Unknown(1.0),
            "a1": Unknown(1.0, 0.0),
            "eps_u": limit,
            "eps_e": limit,
        }

    def solve(self, start: Values = NOTHING, held: Values = NOTHING) -> Solution:
        given = {key: float(np.exp(x)) if key.startswith("eps") else x for key, x in held.items()}
        search = replace(self.search, given={**self.search.given, **given})
        found = search.best([self.best.values, *STARTS], 1) if held else self.best
        return Solution(self.values, found.log_likelihood, np.zeros((5, 5)), found.converged)
