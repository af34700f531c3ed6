"""Regression of lg N in which a run-out only says that the life is longer.

    lg N = intercept + slope x + scatter z,      z standard normal
    likelihood = product of the density of z over failures, and of P(Z > z) over run-outs

x may depend on further unknowns. The line is solved afresh for each trial of those, which straightens the long
curved valley that a fatigue limit makes. With no run-outs this is least squares.

Sources: Tobin's censored regression; Golub and Pereyra's variable projection; ASTM E739.
Limits: one scatter at every x. The density is that of ln N, whatever the unit of life.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from fatigue_cli.core.arrays import BoolArray, FloatArray
from fatigue_cli.core.fitting.distributions import hazard, log_density, log_survival
from fatigue_cli.core.fitting.left_out import rms
from fatigue_cli.core.fitting.newton import IMPOSSIBLE, Summit, Terrain, climb, derivatives, inverse
from fatigue_cli.core.fitting.problem import NOTHING, Box, Problem, Solution, Unknown, Values

LEAST_SCATTER = 1e-7  # points that lie exactly on a curve would have an infinite likelihood
LN_10 = math.log(10)
_LINE = {"intercept": Unknown(0.0), "slope": Unknown(0.0), "ln_scatter": Unknown(0.0, math.log(LEAST_SCATTER), 5.0)}


def log_likelihoods(z: FloatArray, runout: BoolArray, scatter: float) -> FloatArray:
    """Of each specimen, from its distance z to the median in units of the scatter."""
    terms = log_density(z) - math.log(scatter * LN_10)
    if runout.any():
        terms[runout] = log_survival(z[runout])
    return terms


def pulls(z: FloatArray, runout: BoolArray, terms: FloatArray) -> FloatArray:
    """Minus the derivative in z of the `terms` that log_likelihoods gave."""
    pull = z.copy()
    pull[runout] = hazard(z[runout], terms[runout])
    return pull


class CensoredRegression(Problem):
    """The unknowns are intercept, slope and ln_scatter, then those of x. An infinite x stands for no failure."""

    def __init__(
        self,
        x: Callable[[Values], FloatArray],
        lg_life: FloatArray,
        runout: BoolArray,
        unknowns: Mapping[str, Unknown] = {},
    ) -> None:
        self.x, self.lg_life, self.runout = x, lg_life, runout
        self.inner_unknowns, self.unknowns = unknowns, {**_LINE, **unknowns}

    def solve(self, start: Values = NOTHING, held: Values = NOTHING) -> Solution:
        box, line_box = Box.of(self.inner_unknowns, start, held), Box.of(_LINE, {}, held)
        found: dict[bytes, Summit] = {}

        def x_at(point: FloatArray) -> FloatArray:
            return self.x(dict(zip(self.inner_unknowns, point.tolist(), strict=True)))

        def survey(point: FloatArray) -> Terrain:
            x = x_at(point)
            live = np.isfinite(x)
            if not (live | self.runout).all():
                return IMPOSSIBLE
            design, y, runout = np.column_stack([np.ones(live.sum()), x[live]]), self.lg_life[live], self.runout[live]
            line, whole, converged = _fit_line(design, y, runout, line_box)
            if not math.isfinite(whole.height):
                return IMPOSSIBLE
            if len(point):
                moves = line[1] * derivatives(x_at, point, x, box.nudges(point))[live]
                whole = _terrain(line, design, y, runout, moves)
            found[point.tobytes()] = Summit(line, whole, converged)
            return _beyond_line(whole, np.flatnonzero(line_box.low[:2] < line_box.high[:2]))

        point, terrain, converged = climb(survey, *box)
        line = found.get(point.tobytes(), Summit(line_box.start, IMPOSSIBLE, False))
        values = self.named(np.concatenate([line.point, point]))
        return Solution(values, terrain.height, line.terrain.information, converged and line.converged)


def _fit_line(design: FloatArray, y: FloatArray, runout: BoolArray, box: Box) -> Summit:
    free = box.low[:2] < box.high[:2]
    line = np.where(free, 0.0, box.low[:2])
    line[free] = np.linalg.lstsq(design[:, free], y - design @ line)[0]
    spread = max(rms(y - design @ line), LEAST_SCATTER)
    start = np.append(line, math.log(spread))
    return climb(lambda point: _terrain(point, design, y, runout), start, box.low, box.high)


def _terrain(
    line: FloatArray, design: FloatArray, y: FloatArray, runout: BoolArray, moves: FloatArray | None = None
) -> Terrain:
    """`moves` holds the derivatives of the median in any further unknowns."""
    scatter, failures = math.exp(line[2]), len(y) - np.count_nonzero(runout)
    z = (y - design @ line[:2]) / scatter
    terms = log_likelihoods(z, runout, scatter)
    pull = pulls(z, runout, terms)
    weight = np.where(runout, np.clip(pull * (pull - z), 0.0, 1.0), 1.0)
    falls = np.column_stack([design / scatter, z, *([] if moves is None else [moves / scatter])])  # of z
    gradient, information = pull @ falls, (falls.T * weight) @ falls
    gradient[2] -= failures
    information[2, 2] += failures
    return Terrain(float(terms.sum()), gradient, information)


def _beyond_line(whole: Terrain, free: np.ndarray) -> Terrain:
    """As the further unknowns see it, when the free constants of the line follow them."""
    information, coupling = whole.information[3:, 3:], whole.information[3:, free]
    if coupling.size:
        information = information - coupling @ inverse(whole.information[free][:, free]) @ coupling.T
    return Terrain(whole.height, whole.gradient[3:], information)
