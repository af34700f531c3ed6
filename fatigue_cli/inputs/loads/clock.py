"""The duration of a history, from its time column or its format's sample interval."""

from __future__ import annotations

import math

import numpy as np

from fatigue_cli.core.messages import Remark, note, warning
from fatigue_cli.inputs.columns import Column
from fatigue_cli.inputs.tables import Block, TableSource
from fatigue_cli.inputs.units import TIME

_MOST_SECONDS = 1e11  # since 1970, that is the year 5138; in milliseconds it is 1973


class Clock:
    """Measures from the first sample to the last."""

    def __init__(self, column: Column | None) -> None:
        self._column = column
        self._rows = 0
        self.first = self.last = math.nan
        self.fault = ""  # where time first went backwards or was missing
        self.seconds: float | None = None
        self.remark: Remark | None = None

    def feed(self, block: Block) -> None:
        self._rows += block.rows
        if self._column is None or self.fault:
            return
        times = {**block.numbers, **block.times}[self._column.position]
        self.first = float(times[0]) if math.isnan(self.first) else self.first
        goes_on = times[1:] >= times[:-1]
        if times[0] < self.last or math.isnan(times[0]) or not goes_on.all():
            self.fault = block.where(0 if goes_on.all() else int(np.argmin(goes_on)) + 1)
        self.last = float(times[-1])

    def settle(self, source: TableSource) -> None:
        column = self._column
        if column is None:
            self.seconds = source.sample_interval and source.sample_interval * (self._rows - 1)
        elif self.fault:
            if column.source.name:
                self.remark = warning(f"{self.fault}: time is missing or runs backwards, so the duration is unknown")
        elif column.source.kind != "time" and not column.unit and self.first > _MOST_SECONDS:
            self.remark = warning(
                f"{source.name}: a time of {self.first:.4g} cannot be seconds, so the duration is unknown; "
                f"put the unit, such as [ms], in the name of {column.shown}"
            )
        elif column.source.kind == "time" or not column.unit or TIME.factor(column.unit):
            is_stamped = column.source.kind == "time"
            self.seconds = (self.last - self.first) * (1.0 if is_stamped else TIME.factor(column.unit) or 1.0)
            if not (is_stamped or column.unit):
                self.remark = note("time that names no unit is taken in seconds")
        if not (self.seconds and math.isfinite(self.seconds)):
            self.seconds = None
