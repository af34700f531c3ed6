"""Damped Newton ascent within bounds.

    step = (information + damping x its diagonal)^-1 gradient

Source: Levenberg and Marquardt. It stands in for scipy.optimize, which takes longer to import than most fits
take to run, and which cannot back away from a point where the likelihood is zero.
Limits: a few unknowns, and a local maximum.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import FloatArray

_MOST_STEPS = 150
_DAMPINGS = (0.0, *np.logspace(-6, 6, 13))
_ROUNDING_GAIN = 1e-4  # a smaller promise that no step can keep is rounding, or a kink at the top


class Terrain(NamedTuple):
    """A function at one point. Its information is minus its second derivative, or an approximation of that."""

    height: float
    gradient: FloatArray
    information: FloatArray


IMPOSSIBLE = Terrain(-math.inf, np.empty(0), np.empty((0, 0)))


class Summit(NamedTuple):
    point: FloatArray
    terrain: Terrain
    converged: bool


def climb(
    survey: Callable[[FloatArray], Terrain],
    start: FloatArray,
    low: FloatArray,
    high: FloatArray,
    sizes: FloatArray | None = None,
    negligible_gain: float = 1e-11,
) -> Summit:
    """The maximum nearest to `start`. An unknown whose bounds are equal is held.

    With the usual `sizes` of the unknowns, no step much more than doubles one, which keeps it off far plateaus.
    """
    point = np.clip(start, low, high)
    here = survey(point)
    if not math.isfinite(here.height):
        return Summit(point, IMPOSSIBLE, False)
    level = 0
    for _ in range(_MOST_STEPS):
        promised, first = 0.0, max(level - 2, 0)
        for level in range(first, len(_DAMPINGS)):
            step = _step(here, _DAMPINGS[level], point <= low, point >= high)
            if sizes is not None:
                step /= max(float(np.max(np.abs(step) / (np.abs(point) + sizes), initial=0.0)), 1.0)
            promised = float(step @ here.gradient)
            if promised < negligible_gain and first == 0:
                return Summit(point, here, True)
            if promised < negligible_gain:
                level = 0  # only the undamped step can tell that this is the top
                break
            trial = np.clip(point + step, low, high)
            there = survey(trial)
            if there.height > here.height + 0.1 * max(float((trial - point) @ here.gradient), 0.0):
                point, here = trial, there
                break
        else:
            return Summit(point, here, promised < _ROUNDING_GAIN)
    return Summit(point, here, False)


def inverse(information: FloatArray, damping: float = 0.0) -> FloatArray:
    """Scaled so that units do not matter, and positive even where the function curves the wrong way."""
    scale = np.sqrt(np.abs(np.diag(information)))
    scale = np.where(scale > 1e-100, scale, np.inf)
    values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
    vectors = vectors / scale[:, None]
    return np.asarray((vectors / (np.maximum(np.abs(values), 1e-13) + damping)) @ vectors.T)


def derivatives(
    function: Callable[[FloatArray], FloatArray], point: FloatArray, at_point: FloatArray, steps: FloatArray
) -> FloatArray:
    """Forward differences, one column for each unknown. Zero where a step is zero or the function is infinite."""
    columns = np.zeros((len(at_point), len(point)))
    for index in np.flatnonzero(steps):
        moved = point.copy()
        moved[index] += steps[index]
        with np.errstate(invalid="ignore"):
            columns[:, index] = (function(moved) - at_point) / steps[index]
    return np.where(np.isfinite(columns), columns, 0.0)


def _step(here: Terrain, damping: float, at_low: np.ndarray, at_high: np.ndarray) -> FloatArray:
    free = ~((at_low & (here.gradient <= 0)) | (at_high & (here.gradient >= 0)))
    while True:
        step = np.zeros(len(free))
        if free.any():
            step[free] = inverse(here.information[free][:, free], damping) @ here.gradient[free]
        blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not blocked.any():
            return step
        free &= ~blocked
