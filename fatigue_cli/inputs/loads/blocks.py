"""Histories as repeating blocks, for the local strain approach. Only their reversals are kept."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import FloatArray
from fatigue_cli.core.cycles import Reversals
from fatigue_cli.core.messages import FatigueError, Tell, note
from fatigue_cli.core.notch.hysteresis import Block
from fatigue_cli.core.rainflow import ReversalFinder
from fatigue_cli.inputs.columns import Reading
from fatigue_cli.inputs.loads.counting import Counting
from fatigue_cli.inputs.loads.cycle_tables import CycleTable
from fatigue_cli.inputs.loads.histories import HistoryReader
from fatigue_cli.inputs.loads.load import Channels, Load, LoadAmount, Outcome
from fatigue_cli.inputs.loads.schedule import Duty
from fatigue_cli.inputs.paths import beside
from fatigue_cli.inputs.specimens import read_specimens, runouts
from fatigue_cli.inputs.tables import open_table

_TEST_COLUMNS = ("history", "file", "channel", "scale", "blocks", "specimen", "runout")


class TestedPart(NamedTuple):
    name: str
    duty: Duty  # its `repeats` are the blocks that it lasted


class _Turns:
    def __init__(self, load: Load) -> None:
        self._finder = ReversalFinder()
        self._pieces: list[Reversals] = []

    def feed(self, samples: FloatArray) -> None:
        self._pieces.append(self._finder.feed(samples))

    def block(self, load: Load, gate: LoadAmount | None) -> Block:
        values, samples = map(np.concatenate, zip(*self._pieces, self._finder.remainder(), strict=True))
        self._pieces.clear()
        smallest = Counting(gate=gate).gate_for(load, float(np.ptp(values)))
        return Block.from_reversals(Reversals(values, samples + load.first_sample), smallest)


def read_blocks(paths: Sequence[str], channels: Channels, gate: LoadAmount | None = None) -> Outcome[Block]:
    """The files are one history, end to end."""
    reader = HistoryReader(paths, channels, _Turns)
    for path in paths:
        with open_table(path, channels.reading.table) as source:
            if CycleTable.is_one(source, channels):
                raise FatigueError(
                    f"{source.name}: a table of cycles has lost the order that sets the local mean stresses; "
                    "give the history itself, or name its channel with -c"
                )
            reader.read(source)
    return reader.finish().then(lambda load, turns: turns.block(load, gate))


def read_tested_parts(path: str, channels: Channels, tell: Tell) -> list[TestedPart]:
    """Of the options for reading files, only --col applies to this table: the others describe the histories."""
    by_hand = {name: header for name, header in channels.reading.by_hand.items() if name in _TEST_COLUMNS}
    records = read_specimens(path, Reading(by_hand=by_hand), _TEST_COLUMNS, tell)
    rest = {name: header for name, header in channels.reading.by_hand.items() if name not in by_hand}
    channels = replace(channels, reading=replace(channels.reading, by_hand=rest))
    histories = records.texts("file" if records.has("file") and not records.has("history") else "history")
    records.refuse(np.array([not name for name in histories]), "no history is named; fill it in, or remove the row")
    blocks, lasted = records.numbers("blocks"), runouts(records, tell)
    scales = records.numbers("scale") if records.has("scale") else None
    names, own_channels = (records.texts(name) if records.has(name) else None for name in ("specimen", "channel"))
    if scales is not None and channels.scale is not None:
        tell(note("--scale multiplies each scale of the table"))
    if lasted is not None and lasted.any():
        tell(note(f"run-outs have no life to compare with, so {lasted.sum()} of {len(records)} tests are left out"))
    parts = []
    for row in range(len(records)) if lasted is None else np.flatnonzero(~lasted).tolist():
        own = replace(channels, names=(own_channels[row],)) if own_channels and own_channels[row] else channels
        if scales is not None:
            own = replace(own, scale=float(scales[row]) * (1.0 if channels.scale is None else channels.scale))
        scale = 1.0 if own.scale is None else own.scale
        duty = Duty(records.where(row), beside(path, histories[row]), own, scale, float(blocks[row]))
        parts.append(TestedPart(names[row] if names else str(row + 1), duty))
    if not parts:
        raise FatigueError(f"{records.name}: every test is a run-out, so there is no life to compare with")
    return parts
