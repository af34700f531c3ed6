"""One mean-stress model fitted to fatigue limits, by least squares of the amplitude.

    error = allowable amplitude at the tested mean - tested amplitude

A model with no constant of its own is drawn from the limit measured at zero mean, as a designer would draw it.
alpha is not determined when its upper bound fits as well, to 1% of the limit in the largest error. The smallest
alpha that costs no more than that is then reported, with the other constants and the errors of the best fit.

Source: Cai and Xu, Engineering Mechanics 32(10), 2015. Units: MPa.
Limits: every point has the same weight. Intervals need more points than constants, or points from series, whose
own intervals are carried through the fit one at a time and added in quadrature.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from fatigue_cli.core.arrays import BoolArray, FloatArray, Span
from fatigue_cli.core.fitting.doubts import NOT_CONVERGED, Doubt, not_determined
from fatigue_cli.core.fitting.intervals import Constant, allowed_fall, profile_interval
from fatigue_cli.core.fitting.least_squares import LeastSquares
from fatigue_cli.core.fitting.left_out import fold_count, left_out_errors, rms
from fatigue_cli.core.fitting.problem import Solution, Unknown, Values
from fatigue_cli.core.fitting.relation import ALPHA_SLACK, LARGE_MEAN_SHAPE, Relation
from fatigue_cli.core.limit_diagram import LimitDiagram
from fatigue_cli.core.limit_fit.points import LimitPoints
from fatigue_cli.core.limit_fit.three_test import short_cut, three_tests
from fatigue_cli.core.mean_stress import CaiXu
from fatigue_cli.core.messages import FatigueError, require
from fatigue_cli.core.worksheet import Worksheet

Method: TypeAlias = Literal["fit", "three-test"]
METHODS: tuple[Method, ...] = get_args(Method)
MOST_SINGLY = 20  # points; each refit is a nonlinear one


class Settings(NamedTuple):
    Su: float | None = None
    method: Method = "fit"
    limit: float | None = None  # a fully reversed limit that is known, and so not fitted


@dataclass(frozen=True)
class LimitFit:
    diagram: LimitDiagram
    points: LimitPoints  # those that the model covers, on which the errors are taken
    constants: Mapping[str, Constant]  # the limit, then the model's own
    rms: float
    max_error: float
    left_out_rms: float | None
    is_exact: bool  # whether it has as many constants as there are means, and so can hardly miss
    doubts: tuple[Doubt, ...]


class _Fitter:
    def __init__(self, points: LimitPoints, relation: Relation, settings: Settings) -> None:
        self.points, self.relation, self.Su = points, relation, settings.Su
        limit = settings.limit
        if limit is None and (settings.method == "three-test" or not relation.model.shapes):
            limit = points.measured_limit
        self.held = {} if limit is None else {"limit": limit}
        usual = float(points.amplitude.max(initial=1.0))
        unknowns = {"limit": Unknown(limit or usual, 1e-6 * usual, math.inf), **relation.unknowns}
        self.problem = LeastSquares(self._residuals, unknowns, resolution=1e-9 * usual)
        self.free = [name for name in unknowns if name not in self.held]
        # At zero mean every model gives the limit, so a point there says nothing once the limit is held.
        self.means = (points.select(~points.at_zero_mean) if self.held else points).distinct_means
        require(
            self.means >= len(self.free) and len(points),
            f"{relation.model.title} has {len(unknowns)} constants to fix, and the limits that it covers are at "
            f"{points.distinct_means} distinct means; test at another tensile mean, or fit a simpler model",
        )

    def solve(self) -> Solution:
        starts: list[Values] = [{}]
        for name, (usual, low, high) in self.relation.unknowns.items():
            starts += [{name: (usual + low) / 2}, {name: min((usual + high) / 2, 3 * usual)}]
        return max((self.problem.solve(start, self.held) for start in starts), key=lambda found: found.log_likelihood)

    def errors(self, values: Values, points: LimitPoints) -> FloatArray:
        diagram = LimitDiagram(self.relation.at(values), values["limit"], self.Su)
        return diagram.at_means(points.mean).amplitude - points.amplitude

    def largest_error(self, values: Values) -> float:
        return float(np.abs(self._residuals(values)).max())

    def cautious(self, best: Values) -> Values | None:
        """The values with the smallest alpha that the data allow; None where alpha is determined."""
        name = LARGE_MEAN_SHAPE
        if name not in self.free:
            return None
        allowed = self.largest_error(best) + ALPHA_SLACK * best["limit"]
        far = self.problem.solve(best, {**self.held, name: self.problem.unknowns[name].high})
        if self.largest_error(far.values) > allowed:
            return None
        return self.relation.with_smallest_alpha(best, lambda trial: self.largest_error(trial) <= allowed)

    def intervals(self, best: Solution) -> dict[str, Span]:
        """From the errors of the fit, or from the uncertainty of the points; at each end, the wider."""
        found: dict[str, list[float]] = {name: [] for name in self.free}
        if len(self.points) > len(self.free):
            fall = allowed_fall(len(self.points), len(self.free))
            for name, ends in found.items():
                ends += profile_interval(self.problem, best, name, fall, self.held)
        if self.points.variants:
            moved = [self._solve_on(variant, best.values) for variant in self.points.variants]
            for name, ends in found.items():
                shifts = np.array([values[name] for values in moved]) - best.values[name]
                reach = np.array([-np.linalg.norm(shifts[shifts < 0]), np.linalg.norm(shifts[shifts > 0])])
                ends += np.clip(best.values[name] + reach, *self.problem.unknowns[name][1:]).tolist()
        return {name: (min(ends), max(ends)) for name, ends in found.items() if ends}

    def _solve_on(self, points: LimitPoints, near: Values) -> Values:
        problem = replace(self.problem, residuals=lambda values: self._residuals(values, points))
        values = problem.solve(near, self.held).values
        if (name := LARGE_MEAN_SHAPE) in self.free:  # where it runs away, the search stops short of the bound
            far = problem.solve(values, {**self.held, name: problem.unknowns[name].high})
            if far.log_likelihood > problem.solve(held=values).log_likelihood - 1e-6:
                return far.values
        return values

    def _residuals(self, values: Values, points: LimitPoints | None = None) -> FloatArray:
        points = points or self.points
        return self.relation.at(values).allowable_amplitude(values["limit"], points.mean) - points.amplitude


def fit_relation(
    points: LimitPoints, relation: Relation, settings: Settings, sheet: Worksheet | None = None
) -> LimitFit:
    covered = points if relation.model.covers_compression else points.select(~points.compressive)
    by_three = settings.method == "three-test" and bool(relation.model.shapes)
    fitter = _Fitter(covered.select(three_tests(covered)) if by_three else covered, relation, settings)
    best = fitter.solve()
    cautious = fitter.cautious(best.values)
    values = cautious or best.values
    intervals = fitter.intervals(best) if relation.model.shapes and not by_three else {}
    constants = {name: Constant(value, intervals.get(name)) for name, value in values.items()}
    model, errors = relation.at(values), fitter.errors(best.values, covered)
    means = np.where(fitter.points.at_zero_mean, 0.0, fitter.points.mean)
    means = np.append(means, 0.0) if fitter.held else means
    fit = LimitFit(
        LimitDiagram(model, values["limit"], settings.Su, (float(means.min()), float(means.max()))),
        covered,
        constants,
        rms(errors),
        float(np.abs(errors).max()),
        None if by_three else _left_out_rms(fitter, settings),
        bool(relation.unknowns) and covered.distinct_means <= len(fitter.problem.unknowns),
        (*points.doubts, *([] if best.converged else [NOT_CONVERGED]), *_doubts(fitter, constants, cautious)),
    )
    if sheet:
        _explain(fit, fitter, best.values, by_three, sheet)
    return fit


def _left_out_rms(fitter: _Fitter, settings: Settings) -> float | None:
    points = fitter.points

    def errors(out: BoolArray) -> FloatArray:
        refit = _Fitter(points.select(~out), fitter.relation, settings)
        values = refit.solve().values
        return refit.errors(refit.cautious(values) or values, points.select(out))

    try:
        return rms(left_out_errors(errors, np.full(len(points), True), fold_count(len(points), MOST_SINGLY)))
    except FatigueError:
        return None  # without some point, too few means remain


def _doubts(fitter: _Fitter, constants: Mapping[str, Constant], cautious: Values | None) -> list[Doubt]:
    name, relation = LARGE_MEAN_SHAPE, fitter.relation
    if cautious:
        meaning = (
            f"the limits fit as well with any larger value, so {cautious[name]:.3g} is only the smallest that suits "
            f"this limit and eta (it raises the largest error to {fitter.largest_error(cautious):.3g} MPa), and means above "
            f"{fitter.points.mean.max():.4g} MPa are extrapolated; test at a larger mean"
        )
    elif name in fitter.free and constants[name].interval and constants[name].high == relation.unknowns[name].high:
        meaning = "its 95% interval has no upper end; test again at the largest mean, or at a larger one"
    else:
        return relation.doubts(constants)
    return [*relation.doubts({key: constants[key] for key in constants if key != name}), not_determined(name, meaning)]


def _explain(fit: LimitFit, fitter: _Fitter, best: Values, by_three: bool, sheet: Worksheet) -> None:
    model, points = fitter.relation.at(best), fit.points
    sheet.cite(model.source)
    at_life = f" at {points.life:g} cycles" if points.life else ""
    sheet.say(f"{model.title}{at_life}: least squares of the amplitude over {len(fitter.points)} limits")
    if by_three and isinstance(model, CaiXu):
        short_cut(fitter.points, best["limit"], model.Su, sheet)
        sheet.say("The constants below satisfy the tests together, with no short-cut")
    for name, value in best.items():
        how = "Given or measured" if name in fitter.held else "Best"
        sheet.value(f"{how} {name}", value, "MPa" if name == "limit" else "")
    errors = fitter.errors(best, points)
    sheet.row = int(np.argmax(np.abs(errors)))
    sheet.say(f"The largest error is at a mean of {sheet.pick(points.mean):.7g} MPa")
    allowed = LimitDiagram(model, best["limit"], fitter.Su).at_means(points.mean, sheet).amplitude
    values = {"a": allowed, "tested": points.amplitude}
    sheet.equation("Largest error", "max_error = abs({a} - {tested})", fit.max_error, "MPa", **values)
    squares = {"SS": float(errors @ errors), "n": len(points)}
    sheet.equation("From the sum of squared errors", "rms = sqrt({SS} / {n})", fit.rms, "MPa", **squares)
    if (alpha := fit.constants.get(LARGE_MEAN_SHAPE)) and alpha.value != best[LARGE_MEAN_SHAPE]:
        sheet.value(f"Smallest alpha that adds no more than {ALPHA_SLACK:.0%} of the limit to that error", alpha.value)
