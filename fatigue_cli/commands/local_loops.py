"""What the commands of the local strain approach show of closed loops."""

from __future__ import annotations

from typing import Any

from fatigue_cli.core.notch.life import LocalLoops
from fatigue_cli.report.table import stresses

LOOP_UNITS = stresses("amplitude", "mean")
STRESS_FIRST = ("amplitude", "mean", "strain_amplitude", "mean_strain")
STRAIN_FIRST = ("strain_amplitude", "mean_strain", "amplitude", "mean")


def loop_columns(closed: LocalLoops, order: tuple[str, ...] = STRESS_FIRST) -> dict[str, Any]:
    return {name: getattr(closed.loops, name) for name in order} | {"cycles": closed.cycles, "status": closed.status}
