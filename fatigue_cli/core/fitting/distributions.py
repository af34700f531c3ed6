"""The normal, Student and chi-square distributions, from scipy.special, which is imported at first use."""

from __future__ import annotations

import math

import numpy as np

from fatigue_cli.core.arrays import FloatArray, Span

CONFIDENCE = 0.95
_UPPER = (1 + CONFIDENCE) / 2


def log_density(z: FloatArray) -> FloatArray:
    return -(z**2) / 2 - math.log(2 * math.pi) / 2


def log_survival(z: FloatArray) -> FloatArray:
    """ln P(Z > z)."""
    from scipy.special import log_ndtr

    return log_ndtr(-z)


def hazard(z: FloatArray, log_tail: FloatArray) -> FloatArray:
    """Density over survival, given log_survival(z). Far out, the two logarithms cancel and the ratio is z."""
    return np.where(z > 1e3, z, np.exp(np.minimum(log_density(z) - log_tail, 10.0)))


def normal_quantiles(probability: FloatArray) -> FloatArray:
    from scipy.special import ndtri

    return ndtri(probability)


def student_t(freedom: float) -> float:
    """The half-width of a 95% interval, in standard errors."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, _UPPER))


def deviation_interval(deviation: float, freedom: int) -> Span:
    """The 95% interval of a standard deviation that was estimated without bias in its square."""
    from scipy.special import chdtri

    low, high = deviation * np.sqrt(freedom / chdtri(freedom, [1 - _UPPER, _UPPER]))
    return float(low), float(high)
