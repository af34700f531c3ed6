"""Stress-strain curves.

    cyclic:    strain = stress / E + (stress / K)^(1/n)
    skeleton:  strain = stress / E, plus ((stress - Sy) / K)^(1/n) above Sy

Sources: Ramberg and Osgood; Raske and Morrow, in ASTM STP 465; for the skeleton, Wang and Yang, 2000.
Units: MPa, strain as a fraction. Limits: uniaxial, the same in tension and compression, no creep. A branch of
a loop is either curve doubled. Fields are named as in a material card.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fatigue_cli.core.arrays import BoolArray, FloatArray, Span, finite_arrays, outside
from fatigue_cli.core.messages import Remark, require, warning
from fatigue_cli.core.strain_life.power_sum import ln_root
from fatigue_cli.core.worksheet import Worksheet

RASKE_MORROW = "Raske and Morrow, in Manual on Low Cycle Fatigue Testing, ASTM STP 465"
WANG_YANG = "Wang and Yang, Study on cyclic stress-strain behavior and cyclic strain-life relation of materials, 2000"
YIELD_OFFSET = 0.002
MODULUS_RANGE = (2e3, 1e6)  # MPa: from below any solder to above any carbide


def require_modulus(E: float) -> None:
    low, high = MODULUS_RANGE
    require(not 0 < E < low, f"E = {E:g} MPa is too low for a metal; if that is in GPa, write {E:g}GPa or {E * 1e3:g}")
    require(low <= E <= high, f"E = {E:g} MPa is no metal's modulus; give it in MPa, such as 203000 for steel")


@dataclass(frozen=True)
class CyclicCurve:
    """The Ramberg-Osgood curve through the tips of stable loops."""

    section: ClassVar[str] = "cyclic"
    E: float
    K: float
    n: float
    tested_strains: Span | None = None

    def __post_init__(self) -> None:
        require_modulus(self.E)
        require(0 < self.K < np.inf and 0 < self.n <= 1, "K must be positive, and n above 0 and at most 1")

    @property
    def constants(self) -> dict[str, float]:
        return {"E": self.E, "K": self.K, "n": self.n}

    @property
    def cyclic_yield(self) -> float:
        return float(self.K * YIELD_OFFSET**self.n)

    def beyond_tests(self, strain: np.typing.ArrayLike) -> tuple[BoolArray, list[Remark]]:
        """Which strains are larger than any that the curve was fitted to. Below its tests it is merely elastic."""
        size = np.abs(np.atleast_1d(strain))
        highest = self.tested_strains[1] if self.tested_strains else np.inf
        beyond = outside(size, (0.0, highest))
        if not beyond.any():
            return beyond, []
        reach = f"{size.max():.3g}, where it gives {self.stress(size.max())[0]:.4g} MPa"
        return beyond, [warning(f"the cyclic curve was tested to a strain of {highest:.3g}, and is used at {reach}")]

    def plastic_strain(self, stress: np.typing.ArrayLike) -> FloatArray:
        (s,) = finite_arrays(stress=stress)
        with np.errstate(over="ignore"):
            return np.copysign((np.abs(s) / self.K) ** (1 / self.n), s)

    def strain(self, stress: np.typing.ArrayLike) -> FloatArray:
        (s,) = finite_arrays(stress=stress)
        return s / self.E + self.plastic_strain(s)

    def stress(self, strain: np.typing.ArrayLike) -> FloatArray:
        (e,) = finite_arrays(strain=strain)
        with np.errstate(divide="ignore"):
            ln_strain = np.log(np.abs(e))
        ln_stress = ln_root(ln_strain + np.log(self.E), 1.0, self.n * ln_strain + np.log(self.K), 1 / self.n)
        return np.copysign(np.exp(ln_stress), e)

    def stress_amplitude(self, strain_amplitude: np.typing.ArrayLike, sheet: Worksheet | None = None) -> FloatArray:
        """The half height of the stable loop."""
        a = self.stress(strain_amplitude)
        if sheet:
            sheet.cite(RASKE_MORROW)
            equation = "{ea} = {a} / {E} + ({a} / {K})^(1 / {n})"
            title = "Stress amplitude on the cyclic curve"
            sheet.solved(title, equation, "a", "MPa", ea=strain_amplitude, a=a, **self.constants)
        return a

    def mean_stress(
        self, strain_amplitude: np.typing.ArrayLike, mean_strain: np.typing.ArrayLike, sheet: Worksheet | None = None
    ) -> FloatArray:
        """The mean of a loop that hangs from its larger strain peak, reached on this curve. It does not relax."""
        ea, em = finite_arrays(strain_amplitude=strain_amplitude, mean_strain=mean_strain)
        peak, a = self.stress(np.abs(em) + ea), self.stress(ea)
        m = np.sign(em) * (peak - a) + 0.0
        if sheet and sheet.pick(em) == 0:
            sheet.say("With no mean strain there is no mean stress: m = 0")
        elif sheet:
            equation = "abs({em}) + {ea} = {peak} / {E} + ({peak} / {K})^(1 / {n})"
            title = "Size of the stress at the larger strain peak, on the cyclic curve"
            sheet.solved(title, equation, "peak", "MPa", em=em, ea=ea, peak=peak, **self.constants)
            equation = "m = {peak} - {a}" if sheet.pick(em) > 0 else "m = {a} - {peak}"
            sheet.equation("Mean stress of the loop that hangs from that peak", equation, m, "MPa", peak=peak, a=a)
        return m


@dataclass(frozen=True)
class Skeleton:
    """The monotonic curve. Cycling only shifts its yield strength, by the increment Y; Sy + Y stays at least 0."""

    section: ClassVar[str] = "skeleton"
    E: float
    Sy: float
    K: float
    n: float

    def __post_init__(self) -> None:
        require(0 <= self.Sy < np.inf, "the skeleton's Sy cannot be negative")
        self.beyond_yield()

    def beyond_yield(self) -> CyclicCurve:
        """The same curve, seen from the yield point."""
        return CyclicCurve(self.E, self.K, self.n)

    def strain(self, stress: np.typing.ArrayLike, Y: np.typing.ArrayLike = 0.0) -> FloatArray:
        s, shift = finite_arrays(stress=stress, yield_increment=Y)
        excess = np.maximum(np.abs(s) - np.maximum(self.Sy + shift, 0.0), 0.0)
        return s / self.E + np.copysign(self.beyond_yield().plastic_strain(excess), s)

    def stress(self, strain: np.typing.ArrayLike, Y: np.typing.ArrayLike = 0.0) -> FloatArray:
        e, shift = finite_arrays(strain=strain, yield_increment=Y)
        elastic = np.minimum(np.abs(e), np.maximum(self.Sy + shift, 0.0) / self.E)
        return np.copysign(self.E * elastic + self.beyond_yield().stress(np.abs(e) - elastic), e)
