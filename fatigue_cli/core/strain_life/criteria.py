"""Life criteria: the cycles that a stress-strain loop survives, allowing for its mean.

A criterion is one class and its entry in CRITERIA; every command then offers it. It holds one curve, of its
`curve_type`, whose fields are named as in a material card.

Sources: with each class. Units: MPa, strain as a fraction, N in cycles; ea and em are the strain's amplitude
and mean, a and m the stress's. Limits: a loop that does not survive one reversal, or for which the criterion
has no value, is a static failure with a life of 0. A compressive mean earns credit, as in the sources.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from fatigue_cli.core.arrays import ROUNDING, FloatArray, IntArray, finite_arrays, outside
from fatigue_cli.core.messages import Remark, Status, note, require, warning
from fatigue_cli.core.strain_life.curves import RASKE_MORROW, WANG_YANG
from fatigue_cli.core.strain_life.life_curves import CoffinManson, EquivalentStrainCurve
from fatigue_cli.core.strain_life.power_sum import ln_root
from fatigue_cli.core.worksheet import Worksheet, used_in

Curve = TypeVar("Curve", CoffinManson, EquivalentStrainCurve)
ONE_REVERSAL = 0.5  # cycles
_LONG_LIFE = 1e6  # cycles; it matters little if a loop that would last longer is given no damage


class Loops(NamedTuple):
    """Closed stress-strain loops, as arrays of one shape."""

    strain_amplitude: FloatArray
    mean_strain: FloatArray
    amplitude: FloatArray
    mean: FloatArray

    @classmethod
    def of(
        cls,
        strain_amplitude: np.typing.ArrayLike,
        mean_strain: np.typing.ArrayLike = 0.0,
        amplitude: np.typing.ArrayLike = 0.0,
        mean: np.typing.ArrayLike = 0.0,
    ) -> Loops:
        named = {"strain_amplitude": strain_amplitude, "mean_strain": mean_strain, "amplitude": amplitude, "mean": mean}
        loops = cls(*finite_arrays(**named))
        lowest = min(loops.strain_amplitude.min(initial=0.0), loops.amplitude.min(initial=0.0))
        require(lowest >= 0, "an amplitude cannot be negative")
        return loops

    @property
    def peak_strain(self) -> FloatArray:
        """The size of the larger strain peak."""
        return self.strain_amplitude + np.abs(self.mean_strain)


class LoopLives(NamedTuple):
    cycles: FloatArray
    status: IntArray
    remarks: tuple[Remark, ...]  # they hold no counts, so those of several calls can be merged as a set


@dataclass(frozen=True)
class Criterion(ABC, Generic[Curve]):
    name: ClassVar[str]
    title: ClassVar[str]
    source: ClassVar[str]
    curve_type: ClassVar[type[CoffinManson] | type[EquivalentStrainCurve]]
    curve: Curve

    @property
    @abstractmethod
    def uses(self) -> tuple[str, ...]:
        """The fields of Loops, besides the strain amplitude, on which the life depends."""

    def life(self, loops: Loops, sheet: Worksheet | None = None) -> LoopLives:
        with np.errstate(all="ignore"):
            cycles = self._cycles(loops)
        cycles = np.where(cycles >= ONE_REVERSAL * (1 - ROUNDING), cycles, 0.0)
        extrapolated = outside(loops.strain_amplitude, self.curve.tested_strains)
        status: IntArray = np.where(extrapolated, Status.EXTRAPOLATED, Status.OK)
        status[np.isinf(cycles)] = Status.BELOW_LIMIT
        status[cycles == 0] = Status.STATIC_FAILURE
        if sheet:
            sheet.cite(self.source)
            ea, em, a, m = (sheet.pick(values) for values in loops)
            self._explain(sheet, {"ea": ea, "em": em, "a": a, "m": m, "N": sheet.pick(cycles)})
        return LoopLives(cycles, status, (*self._status_remarks(status), *self._remarks(loops)))

    @abstractmethod
    def _cycles(self, loops: Loops) -> FloatArray:
        """Zero or NaN where the criterion has no value."""

    @abstractmethod
    def _explain(self, sheet: Worksheet, loop: dict[str, float]) -> None: ...

    def _remarks(self, loops: Loops) -> list[Remark]:
        return []

    def _status_remarks(self, status: IntArray) -> list[Remark]:
        remarks = []
        if (status == Status.STATIC_FAILURE).any():
            remarks.append(warning(f"static failure: {self._static_cause}"))
        if self.curve.tested_strains and (status == Status.EXTRAPOLATED).any():
            low, high = self.curve.tested_strains
            remarks.append(
                note(f"lives are extrapolated outside the tested strain amplitudes, {low:.4g} to {high:.4g}")
            )
        return remarks

    @property
    def _static_cause(self) -> str:
        return "a strain is more than one reversal survives (strain is a fraction: 0.4% is 0.004)"


class Uncorrected(Criterion[CoffinManson]):
    """The base of the criteria that only rescale the two terms of the curve."""

    name, title, source, curve_type = "none", "no mean-stress correction", RASKE_MORROW, CoffinManson
    equation: ClassVar[str] = "{ea} = {sigma_f} / {E} * (2 * {N})^{b} + {eps_f} * (2 * {N})^{c}"

    @property
    def uses(self) -> tuple[str, ...]:
        return ()

    def _elastic(self, loops: Loops) -> FloatArray | float:
        return self.curve.sigma_f / self.curve.E

    def _plastic(self, loops: Loops) -> FloatArray | float:
        return self.curve.eps_f

    def _ln_reversals(self, loops: Loops) -> FloatArray:
        ea, b, c = loops.strain_amplitude, self.curve.b, self.curve.c
        return ln_root(np.log(ea / self._elastic(loops)) / b, b, np.log(ea / self._plastic(loops)) / c, c)

    def _cycles(self, loops: Loops) -> FloatArray:
        curve = self.curve
        one_reversal = (curve.sigma_f / curve.E + curve.eps_f) * (1 + ROUNDING)
        holds = (np.abs(loops.mean) < curve.sigma_f) & (loops.strain_amplitude <= one_reversal)
        return np.where(holds & (self._plastic(loops) > 0), np.exp(self._ln_reversals(loops)) / 2, 0.0)

    @property
    def _static_cause(self) -> str:
        return f"a mean stress reaches sigma_f, {self.curve.sigma_f:.5g} MPa, or {super()._static_cause}"

    def _explain(self, sheet: Worksheet, loop: dict[str, float]) -> None:
        if loop["N"] == 0:
            sheet.say(f"Static failure: {self._static_cause}")
        elif np.isinf(loop["N"]):
            sheet.say("This loop has no strain amplitude or no tensile peak, and does no damage")
        else:
            values = used_in(self.equation, loop | self.curve.constants)
            sheet.solved(f"Life ({self.title})", self.equation, "N", "cycles", **values)


class Morrow(Uncorrected):
    name, title, source = "morrow", "Morrow", "Morrow"
    equation = "{ea} = ({sigma_f} - {m}) / {E} * (2 * {N})^{b} + {eps_f} * (2 * {N})^{c}"

    @property
    def uses(self) -> tuple[str, ...]:
        return ("mean",)

    def _elastic(self, loops: Loops) -> FloatArray:
        return (self.curve.sigma_f - loops.mean) / self.curve.E


class MorrowStrain(Morrow):
    name, title, source = "morrow-strain", "Morrow with mean strain", WANG_YANG
    equation = "{ea} = ({sigma_f} - {m}) / {E} * (2 * {N})^{b} + ({eps_f} - {em}) * (2 * {N})^{c}"

    @property
    def uses(self) -> tuple[str, ...]:
        return ("mean", "mean_strain")

    def _plastic(self, loops: Loops) -> FloatArray:
        return self.curve.eps_f - loops.mean_strain

    @property
    def _static_cause(self) -> str:
        return f"a mean strain reaches eps_f, {self.curve.eps_f:.4g}, or {super()._static_cause}"


class MansonHalford(Morrow):
    name, title, source = "manson-halford", "Manson-Halford", "Manson and Halford"
    equation = (
        "{ea} = ({sigma_f} - {m}) / {E} * (2 * {N})^{b} + {eps_f} * (1 - {m} / {sigma_f})^({c} / {b}) * (2 * {N})^{c}"
    )

    def _plastic(self, loops: Loops) -> FloatArray:
        curve = self.curve
        return curve.eps_f * (1 - loops.mean / curve.sigma_f) ** (curve.c / curve.b)


class SmithWatsonTopper(Uncorrected):
    name, title, source = "swt", "Smith-Watson-Topper", "Smith, Watson and Topper"
    equation = (
        "({a} + {m}) * {ea} = {sigma_f}^2 / {E} * (2 * {N})^(2 * {b}) + {sigma_f} * {eps_f} * (2 * {N})^({b} + {c})"
    )

    @property
    def uses(self) -> tuple[str, ...]:
        return ("amplitude", "mean")

    def _remarks(self, loops: Loops) -> list[Remark]:
        return _compression_remarks(self.name, loops, self.curve.strain_amplitude(_LONG_LIFE))

    def _ln_reversals(self, loops: Loops) -> FloatArray:
        curve = self.curve
        ln_load = np.log(np.maximum(loops.amplitude + loops.mean, 0.0) * loops.strain_amplitude / curve.sigma_f)
        p, q = 2 * curve.b, curve.b + curve.c
        return ln_root((ln_load - np.log(curve.sigma_f / curve.E)) / p, p, (ln_load - np.log(curve.eps_f)) / q, q)


class EquivalentStrain(Criterion[EquivalentStrainCurve]):
    name, title, source, curve_type = "equivalent-strain", "equivalent strain", WANG_YANG, EquivalentStrainCurve

    @property
    def uses(self) -> tuple[str, ...]:
        return ("mean_strain",) if self.curve.peak == "strain" else ("amplitude", "mean")

    def equivalent_strain(self, loops: Loops) -> FloatArray:
        return self.curve.equivalent_strain(loops.strain_amplitude, peak_of(loops, self.curve.peak, self.curve.E))

    def _cycles(self, loops: Loops) -> FloatArray:
        cycles = 10 ** self.curve.lg_life(self.equivalent_strain(loops))
        return np.where(loops.strain_amplitude > 0, cycles, np.inf)

    def _remarks(self, loops: Loops) -> list[Remark]:
        if self.curve.peak == "stress":
            return _compression_remarks(self.name, loops, self.curve.strain_at(_LONG_LIFE) / 2**self.curve.m)
        if not ((loops.strain_amplitude + loops.mean_strain <= 0) & (loops.strain_amplitude > 0)).any():
            return []
        text = "peak: strain gives no damage where the maximum strain is zero or less, yet such tests do fail"
        return [warning(f"{text}; use a curve fitted with --peak stress")]

    def _explain(self, sheet: Worksheet, loop: dict[str, float]) -> None:
        curve, ea = self.curve, loop["ea"]
        one = Loops.of(ea, loop["em"], loop["a"], loop["m"])
        peak, eq = float(peak_of(one, curve.peak, curve.E)[0]), float(self.equivalent_strain(one)[0])
        if curve.peak == "strain":
            sheet.equation("Maximum strain", "peak = {em} + {ea}", peak, em=loop["em"], ea=ea)
        else:
            values = {"a": loop["a"], "mean": loop["m"], "E": curve.E or 0.0}
            sheet.equation("Maximum stress, as a strain", "peak = ({a} + {mean}) / {E}", peak, **values)
        if peak > 0:
            equation = "eq = (2 * {ea})^{m} * {peak}^(1 - {m})"
            sheet.equation("Equivalent strain", equation, eq, ea=ea, m=curve.m, peak=peak)
        if loop["N"] == 0:
            sheet.say(f"Static failure: at or near eps_u, {curve.eps_u:.7g}, the life is under one reversal")
        elif np.isinf(loop["N"]):
            sheet.say(f"No tensile peak, or an equivalent strain at or below eps_e, {curve.eps_e:.7g}: no damage")
        else:
            equation = "N = 10^({a0} + {a1} * artanh(lg({eps_u} * {eps_e} / {eq}^2) / lg({eps_u} / {eps_e})))"
            values = {"a0": curve.a0, "a1": curve.a1, "eps_u": curve.eps_u, "eps_e": curve.eps_e, "eq": eq}
            sheet.equation("Life on the equivalent-strain curve", equation, loop["N"], "cycles", **values)


def _compression_remarks(name: str, loops: Loops, harmless_strain: FloatArray) -> list[Remark]:
    if not ((loops.amplitude + loops.mean <= 0) & (loops.strain_amplitude > harmless_strain)).any():
        return []
    text = f"{name} gives no damage to a loop with no tensile stress, although its strain is large"
    return [warning(f"{text}; compare with --criterion morrow")]


def peak_of(loops: Loops, peak: str, E: float | None) -> FloatArray:
    """The maximum strain, or the maximum stress / E."""
    if peak == "strain" or E is None:
        return loops.strain_amplitude + loops.mean_strain
    return (loops.amplitude + loops.mean) / E


CRITERIA: Mapping[str, type[Criterion[Any]]] = {  # the first is the default
    criterion.name: criterion
    for criterion in (SmithWatsonTopper, Uncorrected, Morrow, MorrowStrain, MansonHalford, EquivalentStrain)
}
