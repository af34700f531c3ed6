"""Straight lines in lg-lg axes, by least squares, with 95% intervals from Student's t.

A life line is fitted with life as the dependent variable, lg 2N = p + q lg y, and then turned round to
y = coefficient (2N)^exponent. The exponent's interval is that of q, inverted. The coefficient's is Fieller's:
the values of y at which the confidence band of the line holds one reversal.

Sources: ASTM E739 for the regression; Fieller. Units: any. Limits: lg life is normal, with one scatter
throughout. Two points give no interval; a slope that may be zero gives intervals without end.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import FloatArray, Span
from fatigue_cli.core.fitting.distributions import student_t
from fatigue_cli.core.fitting.intervals import Constant


def _power_of_ten(value: float, interval: Span | None = None) -> Constant:
    with np.errstate(over="ignore"):
        middle, *ends = np.power(10.0, [value, *(interval or ())]).tolist()
    return Constant(middle, (ends[0], ends[1]) if ends else None)


class Line(NamedTuple):
    """y = y_mean + slope (x - x_mean)."""

    points: int
    x_mean: float
    y_mean: float
    slope: float
    x_spread: float  # the sum of (x - x_mean)^2
    squared_error: float

    @classmethod
    def through(cls, x: FloatArray, y: FloatArray) -> Line:
        dx, dy = x - x.mean(), y - y.mean()
        slope = float(dx @ dy / (dx @ dx))
        return cls(
            len(x), float(x.mean()), float(y.mean()), slope, float(dx @ dx), float(np.sum((dy - slope * dx) ** 2))
        )

    @property
    def intercept(self) -> float:
        return self.y_mean - self.slope * self.x_mean

    @property
    def root(self) -> float:
        return self.x_mean - self.y_mean / self.slope

    @property
    def _reach(self) -> float:
        """t times the standard deviation about the line."""
        return student_t(self.points - 2) * float(np.sqrt(self.squared_error / (self.points - 2)))

    def as_power_law(self) -> tuple[Constant, Constant]:
        """K and n of 10^y = K (10^x)^n."""
        if self.points < 3:
            return _power_of_ten(self.intercept), Constant(self.slope)
        of_slope = self._reach / self.x_spread**0.5
        of_intercept = self._reach * (1 / self.points + self.x_mean**2 / self.x_spread) ** 0.5
        K = _power_of_ten(self.intercept, (self.intercept - of_intercept, self.intercept + of_intercept))
        return K, Constant(self.slope, (self.slope - of_slope, self.slope + of_slope))

    def turned_round(self) -> tuple[Constant, Constant]:
        """The coefficient and the exponent of 10^x = coefficient (10^y)^exponent, for a falling line."""
        if self.points < 3:
            return _power_of_ten(self.root), Constant(1 / self.slope)
        margin = self._reach / self.x_spread**0.5
        steepest = 1 / (self.slope - margin)
        if margin >= -self.slope:
            return _power_of_ten(self.root, (-np.inf, np.inf)), Constant(1 / self.slope, (-np.inf, steepest))
        # The roots in d = x - x_mean of (y_mean + slope d)^2 = reach^2 (1 / points + d^2 / x_spread).
        lead = self.slope**2 - margin**2
        centre = self.x_mean - self.y_mean * self.slope / lead
        half = (lead * self._reach**2 / self.points + (self.y_mean * margin) ** 2) ** 0.5 / lead
        coefficient = _power_of_ten(self.root, (centre - half, centre + half))
        return coefficient, Constant(1 / self.slope, (1 / (self.slope + margin), steepest))
