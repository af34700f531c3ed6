"""NI TDMS, through npTDMS. The columns are the channels of every group, or of the one that `sheet` names."""

import io
import logging
import math
import struct
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from fatigue_cli.core.messages import FatigueError, note
from fatigue_cli.inputs.tables.binary.channels import BLOCK_BYTES, Cells, ChannelTable, library_errors
from fatigue_cli.inputs.tables.binary.sheets import choose_sheet
from fatigue_cli.inputs.tables.grid.header import is_time_name
from fatigue_cli.inputs.tables.grid.profile import Kind
from fatigue_cli.inputs.tables.limits import check_column_count, damaged, shown
from fatigue_cli.inputs.tables.source import ReadOptions, Selection, SourceColumn
from fatigue_cli.inputs.tables.streams import ByteStream
from fatigue_cli.inputs.units import TIME, clean_unit

_LEAD_IN_BYTES = 28
_IS_BIG_ENDIAN = 1 << 6
_KINDS: dict[str, Kind] = {"M": "time", **dict.fromkeys("iufb", "number")}
_HARMLESS_WARNINGS = ("Segment version mismatch", "Error decoding string")


def _refuse_guess(record: logging.LogRecord) -> bool:
    """npTDMS only logs that it has cropped data or ignored a scale. For us that is a wrong number."""
    if record.levelno >= logging.WARNING and not record.getMessage().startswith(_HARMLESS_WARNINGS):
        raise ValueError(record.getMessage())
    return False


log_manager.console_handler.addFilter(_refuse_guess)


class _BoundedFile(io.BufferedReader):
    """Python sets aside all that a read asks for, which a damaged length can make gigabytes."""

    length = 0

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(min(size, self.length) if size else size)


class TdmsTable(ChannelTable):
    def __init__(self, stream: ByteStream, options: ReadOptions) -> None:
        super().__init__(stream, options)
        file = stream.cleanup.enter_context(_BoundedFile(io.FileIO(self._file.fileno(), closefd=False)))
        file.length = self._size
        self._check_segments(file)
        file.seek(0)
        with library_errors(self.name):
            groups = [group for group in TdmsFile.open(file).groups() if group.channels()]
            if not groups:
                raise FatigueError(f"{self.name}: the file holds no channels; check what wrote it")
            if options.sheet is not None:
                groups = [groups[choose_sheet([group.name for group in groups], options.sheet, self.name, "group")]]
            self._channels = [channel for group in groups for channel in group.channels()]
            check_column_count(len(self._channels), self.name)
            uses = Counter(channel.name for channel in self._channels)
            self.columns = [_column(index, each, uses[each.name] > 1) for index, each in enumerate(self._channels)]
        self.sample_interval = _shared_interval([channel for channel in self._channels if len(channel)])

    def _check_segments(self, file: io.BufferedReader) -> None:
        position = 0
        while position < self._size:
            file.seek(position)
            lead_in = file.read(_LEAD_IN_BYTES)
            if len(lead_in) < _LEAD_IN_BYTES or not lead_in.startswith(b"TDSm"):
                raise damaged(self.name, f"no whole segment starts at byte {position:,}")
            length, metadata_length = struct.unpack(">QQ" if lead_in[4] & _IS_BIG_ENDIAN else "<QQ", lead_in[12:])
            if not metadata_length <= length <= self._size - position - _LEAD_IN_BYTES:
                raise damaged(self.name, f"the segment at byte {position:,} is not complete")
            position += _LEAD_IN_BYTES + length

    def _arrays(self, positions: Sequence[int], selection: Selection) -> Iterator[Mapping[int, Cells]]:
        wanted = sorted({*selection.numbers, *selection.texts}) or list(positions)
        self.row_count = self._shared_length(wanted)
        self.sample_interval = _shared_interval([self._channels[position] for position in wanted])
        step = max(BLOCK_BYTES // 8 // len(positions), 1024)
        pieces = {each: _pieces(self._channels[each], step) for each in positions if self._belongs(each, wanted)}
        with library_errors(self.name):
            for arrays in zip(*pieces.values(), strict=True):
                unknown = np.full(len(arrays[0]), np.nan)
                yield dict.fromkeys(positions, unknown) | dict(zip(pieces, arrays, strict=True))

    def _shared_length(self, positions: Sequence[int]) -> int:
        by_length = {len(self._channels[each]): shown(self.columns[each].name) for each in positions}
        if len(by_length) > 1:
            (length, name), (other_length, other_name) = list(by_length.items())[:2]
            raise FatigueError(
                f"{self.name}: {name} has {length:,} samples but {other_name} has {other_length:,}; "
                "read them in separate runs, or choose a group with --sheet"
            )
        return next(iter(by_length))

    def _belongs(self, position: int, wanted: Sequence[int]) -> bool:
        """A time channel holds only for its own group."""
        channel = self._channels[position]
        is_same_group = all(self._channels[each].group_name == channel.group_name for each in wanted)
        if position in wanted or (is_same_group and len(channel) == self.row_count):
            return True
        text = f"{shown(self.columns[position].name)} is not the time of these channels; --sheet chooses one group"
        self.remarks.append(note(f"{self.name}: {text}"))
        return False


def _column(position: int, channel: Any, is_name_shared: bool) -> SourceColumn:
    kind = _KINDS.get(channel.dtype.kind, "text") if len(channel) else "empty"
    unit = clean_unit(str(channel.properties.get("unit_string", "")))
    name = channel.name
    if is_name_shared:
        # With its group in front, `Time` would pass for a load.
        name = f"{name} ({channel.group_name})" if is_time_name(name) else f"{channel.group_name}/{name}"
    return SourceColumn(position, name.strip(), "s" if kind == "time" else unit, kind)


def _shared_interval(channels: Sequence[Any]) -> float | None:
    intervals = {_interval(channel.properties) for channel in channels}
    return intervals.pop() if len(intervals) == 1 else None


def _interval(properties: Mapping[str, Any]) -> float | None:
    step, factor = properties.get("wf_increment"), TIME.factor(str(properties.get("wf_xunit_string") or "s"))
    return step * factor if factor and isinstance(step, int | float) and 0 < step < math.inf else None


def _pieces(channel: Any, step: int) -> Iterator[Cells]:
    """The channel in pieces of one length, however it was written."""
    held: list[Cells] = []
    count = 0
    for chunk in channel.data_chunks() if len(channel) else ():
        stored = np.asarray(chunk[:])
        while count + len(stored) >= step:
            yield np.concatenate([*held, _cells(stored[: step - count])])
            stored, held, count = stored[step - count :], [], 0
        if len(stored):
            held.append(_cells(stored))
            count += len(stored)
    if held:
        yield np.concatenate(held)


def _cells(stored: Cells) -> Cells:
    kind = _KINDS.get(stored.dtype.kind)
    if kind == "time":
        seconds: Cells = (stored - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return seconds
    with np.errstate(invalid="ignore"):
        return stored.astype(np.float64) if kind else np.array([str(cell) for cell in stored], dtype=object)


open_source = TdmsTable
