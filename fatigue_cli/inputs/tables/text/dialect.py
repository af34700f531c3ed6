"""Splitting lines into cells."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from fatigue_cli.core.messages import FatigueError
from fatigue_cli.inputs.tables.grid.cells import Row, is_comment, is_sheet_error
from fatigue_cli.inputs.tables.grid.numbers import is_missing, is_number
from fatigue_cli.inputs.tables.limits import MAX_LINE_BYTES

BLANKS = " "  # any run of spaces and tabs
ONE_COLUMN = "\x1f"  # a delimiter that no text file holds
NUMBERED_LABEL = re.compile(r"\s*#\d")

_MOST_LINES_IN_A_CELL = 100
_QUOTED = r'"((?:[^"]|"")*+)"'
_OPEN_QUOTE = re.compile(r'"(?:[^"]|"")*+')
_BLANK_RUN = re.compile(r"[ \t]+")
_QUOTED_BEFORE_COMMENT = re.compile(r'(?:[^"]*+"[^"]*+")++(?= +# )')
_COMMENT_MARK = re.compile(r"#|!|//")


@lru_cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    if delimiter == BLANKS:
        return re.compile(rf"(?:{_QUOTED}|([^ \t]*+))([ \t]+|\Z)")
    mark, padding = re.escape(delimiter), " *+" if delimiter == "\t" else r"[ \t]*+"
    return re.compile(rf"{padding}(?:{_QUOTED}{padding}|([^{mark}]*+))({mark}|\Z)")


class Dialect(NamedTuple):
    delimiter: str
    has_numbered_labels: bool = False  # specimens are called #1, #2 and so on

    def split(self, line: str) -> list[str]:
        """The trimmed cells of one line, without a comment after them."""
        if '"' in line:
            found = _QUOTED_BEFORE_COMMENT.match(line) if " # " in line else None
            cells = self.split_quoted(found[0] if found else line)[0]
        elif self.delimiter == BLANKS:
            cells = line.split() if line.isascii() else _BLANK_RUN.split(line.strip())
        else:
            cells = [cell.strip() for cell in line.split(self.delimiter)]
        if ("#" in line or "!" in line or "//" in line) and not is_comment(line.lstrip()):
            return self._without_comment(cells)
        return cells

    def split_quoted(self, line: str) -> tuple[list[str], bool]:
        """The cells, and whether one opens a quote that the line does not close."""
        line = line.strip() if self.delimiter == BLANKS else line
        cells, is_open = [], False
        for found in _cell_pattern(self.delimiter).finditer(line):
            quoted, bare, delimiter = found.groups()
            cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
            is_open |= bool(bare and bare[0] == '"' and _OPEN_QUOTE.fullmatch(line, found.start(2)))
            if not delimiter:
                break
        return cells, is_open

    def _without_comment(self, cells: list[str]) -> list[str]:
        """A comment follows a number. Elsewhere the mark is text: `Gauge #1`, `#DIV/0!`."""
        follows_number = False
        for position, cell in enumerate(cells):
            found = _COMMENT_MARK.search(cell)
            if found and not (is_sheet_error(cell[found.start() :]) or is_number(cell) or is_missing(cell)):
                before, after = cell[: found.start()], cell[found.end() :]
                is_spaced = before.endswith((" ", "\t"))
                if is_number(before.strip()) and (is_spaced or (found[0] == "#" and after.startswith(" "))):
                    return [*cells[:position], before.strip()]
                if follows_number and not before and self.delimiter == BLANKS:
                    return cells[:position]
                if follows_number and is_spaced and found[0] == "#" and after.startswith(" "):
                    return [*cells[:position], before.strip()]
            follows_number = follows_number or is_number(cell)
        return cells


class RowReader:
    """Makes rows of numbered lines. A quoted cell may run over several lines, and from one call to the next."""

    def __init__(self, dialect: Dialect, where: Callable[[int], str]) -> None:
        self._dialect, self._where = dialect, where
        self._open_lines: list[str] = []
        self._opened_at = 0

    @property
    def is_between_rows(self) -> bool:
        return not self._open_lines

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        dialect = self._dialect
        for number, line in lines:
            if self._open_lines:
                if row := self._continue_row(line):
                    yield row
            elif is_comment(line.lstrip()) and not (dialect.has_numbered_labels and NUMBERED_LABEL.match(line)):
                yield Row(number, dialect.split(line.lstrip()), line, is_comment=True)
            elif '"' in line and dialect.split_quoted(line)[1]:
                self._open_lines, self._opened_at = [line], number
            else:
                yield Row(number, dialect.split(line), line)

    def _continue_row(self, line: str) -> Row | None:
        self._open_lines.append(line)
        text = "\n".join(self._open_lines)
        if len(self._open_lines) > _MOST_LINES_IN_A_CELL or len(text) > MAX_LINE_BYTES:
            raise self._stray_quote()
        cells, is_open = self._dialect.split_quoted(text) if '"' in line else ([], True)
        if is_open:
            return None
        # Two stray quotes, such as ditto marks, would swallow the rows between them.
        inner = [self._dialect.split(part) for cell in cells for part in cell.split("\n")[1:]]
        inner += [self._dialect.split(cell) for cell in cells if self._dialect.delimiter in cell and not inner]
        has_rows = any(len(part) >= len(cells) - 1 and any(map(is_number, part[:2])) for part in inner)
        if has_rows or any(cell.startswith('"') and cell.count('"') % 2 == 0 and cell[-1] != '"' for cell in cells):
            raise self._stray_quote()
        self._open_lines = []
        return Row(self._opened_at, cells, text)

    def finish(self) -> None:
        if self._open_lines:
            raise self._stray_quote()

    def _stray_quote(self) -> FatigueError:
        return FatigueError(
            f"{self._where(self._opened_at)}: a quote opens here and is not closed within the row; "
            "close it or remove it"
        )
