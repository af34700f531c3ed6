"""What the binary formats share: columns that are stored as arrays."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.core.arrays import FloatArray
from fatigue_cli.core.messages import FatigueError, warning
from fatigue_cli.inputs.tables.grid.numbers import NumberStyle
from fatigue_cli.inputs.tables.grid.stamps import StampReader
from fatigue_cli.inputs.tables.limits import damaged, reason, shown
from fatigue_cli.inputs.tables.source import Block, ReadOptions, Selection, TableSource
from fatigue_cli.inputs.tables.streams import ByteStream

BLOCK_BYTES = 2 << 20

Cells = NDArray[Any]  # of float64, or of `str` objects

_PLAIN = NumberStyle(".")


@contextmanager
def library_errors(name: str) -> Iterator[None]:
    """A library that meets a damaged file may raise anything, even a Rust panic, which is no `Exception`."""
    try:
        yield
    except (FatigueError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise damaged(name, reason(error)) from error


def field_text(field: bytes) -> str:
    """A name in a field of fixed width."""
    field = field.split(b"\0")[0]
    try:
        return field.decode().strip()
    except UnicodeDecodeError:
        return field.decode("latin-1").strip()


class ChannelTable(TableSource):
    """A format sets `columns` and `row_count`, and gives the arrays."""

    row_count: int

    def __init__(self, stream: ByteStream, options: ReadOptions) -> None:
        self.name, self.remarks = stream.name, []
        self._on_progress = options.on_progress
        self._file, self._size = stream.seekable()

    @abstractmethod
    def _arrays(self, positions: Sequence[int], selection: Selection) -> Iterator[Mapping[int, Cells]]:
        """The columns at these positions, some rows at a time."""

    def _take(self, count: int) -> bytes:
        data = self._file.read(count) if 0 <= count <= self._size - self._file.tell() else None
        if data is None or len(data) < count:
            raise damaged(self.name, "it ends before its header says")
        return data

    def _check_size(self, expected: int) -> None:
        """Refuses a short file. Zeros past the end are padding; anything else there is reported."""
        if expected > self._size:
            raise damaged(self.name, f"its header calls for {expected:,} bytes, but it has {self._size:,}")
        self._file.seek(expected)
        if any(rest.strip(b"\0") for rest in iter(partial(self._file.read, BLOCK_BYTES), b"")):
            text = f"left out {self._size - expected:,} bytes past the {self.row_count:,} rows that the header states"
            self.remarks.append(warning(f"{self.name}: {text}"))

    def blocks(
        self, numbers: Sequence[int] = (), texts: Sequence[int] = (), times: Sequence[int] = ()
    ) -> Iterator[Block]:
        positions = sorted({*numbers, *texts, *times}) or [0]
        stamps = {position: StampReader() for position in times}
        done = 0
        for arrays in self._arrays(positions, Selection(numbers, texts, times)):
            if rows := len(arrays[positions[0]]):
                where = partial(self._where, done)
                yield Block(
                    rows,
                    {position: self._numbers(arrays[position], position, where) for position in numbers},
                    {position: _texts(arrays[position]) for position in texts},
                    {position: _seconds(arrays[position], stamps[position]) for position in times},
                    where,
                )
                done += rows
                if self._on_progress:
                    self._on_progress(done / max(self.row_count, done))
        if done != self.row_count:
            raise damaged(self.name, f"it holds {done:,} rows where its header says {self.row_count:,}")

    def _where(self, done: int, index: int) -> str:
        return f"{self.name}, row {done + index + 1}"

    def _numbers(self, cells: Cells, position: int, where: Callable[[int], str]) -> FloatArray:
        if cells.dtype != object:
            return cells
        values = [_PLAIN.value(cell.strip(), position) for cell in cells]
        if None in values:
            index = values.index(None)
            raise FatigueError(
                f"{where(index)}: {shown(cells[index])} in column {shown(self.columns[position].name)} "
                "is not a number; mend the cell or choose another column"
            )
        return np.array(values, dtype=np.float64)


def _texts(cells: Cells) -> list[str]:
    if cells.dtype == object:
        return [cell.strip() for cell in cells]
    return ["" if value != value else repr(value).removesuffix(".0") for value in cells.tolist()]


def _seconds(cells: Cells, stamps: StampReader) -> FloatArray:
    return np.array([stamps.seconds(cell.strip()) for cell in cells]) if cells.dtype == object else cells
