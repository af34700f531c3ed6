"""A shortcut for short files of plain numbers, where importing and calling pyarrow costs more than the reading.

Like the bulk reader, it declines whatever `Converter` might read in another way or complain about.
"""

from __future__ import annotations

import numpy as np

from fatigue_cli.core.rainflow import floats
from fatigue_cli.inputs.tables.grid.convert import Converter
from fatigue_cli.inputs.tables.source import Block
from fatigue_cli.inputs.tables.text import number_loops
from fatigue_cli.inputs.tables.text.dialect import Dialect

IS_COMPILED = not number_loops.__file__.endswith(".py")
MOST_BYTES = 1 << 20
_POWERS = np.array([float(10**power) for power in range(23)])


def read_short(chunk: bytearray, converter: Converter, dialect: Dialect, first_line: int) -> Block | None:
    columns, (numbers, texts, times) = converter.layout.columns, converter.selection
    if texts or any(column.kind != "number" for column in columns):
        return None
    text = chunk if chunk.endswith(b"\n") else chunk + b"\n"
    values = np.empty((len(columns), len(text) // (2 * len(columns))))
    marks = ord(dialect.delimiter), ord(converter.style.decimal)
    if marks[0] == marks[1]:
        return None
    room = values.shape[1]
    rows = number_loops.read_rows(memoryview(text), *marks, len(columns), floats(_POWERS), floats(values.ravel()), room)
    if rows <= 0:
        return None
    converter.body.count_plain_rows(rows, 0, 0)
    found, seconds = ({position: values[position, :rows] for position in wanted} for wanted in (numbers, times))
    return Block(rows, found, {}, seconds, lambda index: converter.origin.where(first_line + index))
