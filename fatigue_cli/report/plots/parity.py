"""Predicted against measured life, with bands at factors of 2 and 3."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from fatigue_cli.core.arrays import FloatArray
from fatigue_cli.report.plots.canvas import COLOURS, GREY, Canvas, literal

_MARKERS = "osD^vPX<>"
_FARTHEST = 1e3  # a prediction further than this from every measured life is drawn at the edge


def draw_parity(axes: Axes, series: Mapping[str, tuple[FloatArray, FloatArray]], unit: str = "cycles") -> None:
    """Each series is its measured and its predicted lives. A prediction off the scale is a cross at the edge."""
    measured, predicted = (np.concatenate(lives) for lives in zip(*series.values(), strict=True))
    near = predicted[(predicted > measured.min() / _FARTHEST) & (predicted < measured.max() * _FARTHEST)]
    ends = np.array([near.min(initial=measured.min()) / 2, near.max(initial=measured.max()) * 2])
    axes.plot(ends, ends, "-", color="black", linewidth=1)
    for factor, style in ((2, "--"), (3, ":")):
        axes.plot(ends, ends * factor, style, color=GREY, linewidth=1, label=f"factor of {factor}")
        axes.plot(ends, ends / factor, style, color=GREY, linewidth=1)
    for (name, (x, y)), colour, marker in zip(series.items(), cycle(COLOURS), cycle(_MARKERS)):
        shown = (y >= ends[0]) & (y <= ends[1])
        axes.plot(x[shown], y[shown], marker, color=colour, fillstyle="none", linestyle="", label=literal(name))
        if not shown.all():
            edge = np.clip(y[~shown], *ends)
            axes.plot(x[~shown], edge, "x", color=colour, linestyle="", clip_on=False, label="off the scale")
    axes.set(xscale="log", yscale="log", xlabel=f"Measured life [{unit}]", ylabel=f"Predicted life [{unit}]")
    axes.set(xlim=tuple(ends), ylim=tuple(ends))
    axes.set_box_aspect(1)


def plot_parity(
    canvas: Canvas, title: str, series: Mapping[str, tuple[FloatArray, FloatArray]], unit: str = "cycles"
) -> None:
    draw_parity(canvas.axes(title), series, unit)
    canvas.figure.set_size_inches(7, 6.8)
    canvas.legend()
