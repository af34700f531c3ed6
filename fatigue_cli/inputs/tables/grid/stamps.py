"""Date and clock stamps, as seconds."""

import math
import re
from datetime import date

_DAY = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/]\d\d?[-/]\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d\d(?:\d\d)?"
    rf"|\d\d?[- ](?:{'|'.join(_MONTHS)})[a-z]*[- ]\d\d(?:\d\d)?"
)
_CLOCK = (
    r"(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>[0-6]\d))?(?:[.,](?P<fraction>\d{1,18}))?"
    r"(?: ?(?P<half>[ap]m))?(?: ?(?:z|utc|gmt)"
    # After a blank, -05 is the next cell and not a zone.
    r"|(?: (?=[+-]\d\d:?\d\d))?(?P<zone>[+-](?:0\d|1[0-4]))(?::?(?P<zone_minutes>00|30|45))?)?"
)
_STAMP = re.compile(rf"(?=\d)(?:(?P<date>{_DATE})(?:[ t_-]+(?=\d)|$))?(?:{_CLOCK})?", re.IGNORECASE | re.ASCII)
_ENDS_WITH_MINUTE = re.compile(r"\d:\d\d$")
_SECONDS = re.compile(r"([0-5]\d)(?:[.,](\d{1,18}))?", re.ASCII)


def is_stamp(cell: str) -> bool:
    return _STAMP.fullmatch(cell) is not None


def _day_number(year: int, month: int, day: int) -> int | None:
    try:
        return date(year + 2000 if year < 100 else year, month, day).toordinal() - _EPOCH
    except ValueError:
        return None


class StampReader:
    """Reads one column's stamps in their order, which settles what a single stamp leaves open."""

    def __init__(self, is_stopwatch: bool = False) -> None:
        self._is_stopwatch = is_stopwatch  # 12:34 is minutes and seconds
        self._date = ""
        self._day: int | None = None
        self._first_readings: list[int | None] = []  # of the first date: day first, month first
        self._order: int | None = None  # which of those readings holds
        self._last_clock = 0
        self._midnights = 0
        self._minute: str | None = None  # the last stamp, up to its seconds
        self._minute_start = 0

    def seconds(self, cell: str) -> float:
        """Seconds since 1970, or since the first midnight for a clock alone. NaN if unreadable."""
        minute, _, rest = cell.rpartition(":")
        if minute == self._minute and (found := _SECONDS.fullmatch(rest)):
            return _in_seconds(self._minute_start + _nanoseconds(found[1], found[2]))
        nanoseconds = self._read(cell)
        # Most stamps differ from the one before only in their seconds.
        if nanoseconds is not None and _ENDS_WITH_MINUTE.search(minute) and (found := _SECONDS.fullmatch(rest)):
            self._minute, self._minute_start = minute, nanoseconds - _nanoseconds(found[1], found[2])
        else:
            self._minute = None
        return math.nan if nanoseconds is None else _in_seconds(nanoseconds)

    def _read(self, cell: str) -> int | None:
        found = _STAMP.fullmatch(cell)
        if not found:
            return None
        clock = _clock_nanoseconds(found, self._is_stopwatch) if found["hour"] else 0
        if found["date"]:
            if found["date"] != self._date:
                self._date, self._day = found["date"], self._read_date(found["date"])
            return None if self._day is None else self._day * _DAY * 10**9 + clock
        if self._last_clock - clock > _DAY // 2 * 10**9:
            self._midnights += 1
        self._last_clock = clock
        return self._midnights * _DAY * 10**9 + clock

    def _read_date(self, text: str) -> int | None:
        first, second, third = re.findall(r"\d+|[a-z]+", text.lower())
        if second.isalpha():
            return _day_number(int(third), _MONTHS.index(second[:3]) + 1, int(first))
        if len(first) == 4:
            return _day_number(int(first), int(second), int(third))
        day_first = _day_number(int(third), int(second), int(first))
        if "." in text:
            return day_first
        return self._choose([day_first, _day_number(int(third), int(first), int(second))])

    def _choose(self, readings: list[int | None]) -> int | None:
        """01/02/2024 has two readings. A record moves on to the nearer day, and only differences matter."""
        firsts = self._first_readings = self._first_readings or readings
        steps = {
            order: day - first
            for order, (first, day) in enumerate(zip(firsts, readings, strict=True))
            if first is not None and day is not None and self._order in (None, order)
        }
        if not steps:
            return None
        order = min(steps, key=lambda each: (steps[each] < 0, abs(steps[each])))
        if len(set(steps.values())) > 1:
            self._order = order
        return next(first for first in firsts if first is not None) + steps[order]


def _clock_nanoseconds(found: re.Match[str], is_stopwatch: bool) -> int:
    hour, minute = int(found["hour"]), int(found["minute"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
    if (is_stopwatch or found["fraction"]) and not found["second"]:  # a stopwatch: 12:34.5
        seconds = hour * 60 + minute
    else:
        seconds = hour * 3600 + minute * 60 + int(found["second"] or 0)
    if zone := found["zone"]:
        offset = int(zone[1:]) * 3600 + int(found["zone_minutes"] or 0) * 60
        seconds += offset if zone[0] == "-" else -offset
    return seconds * 10**9 + _nanoseconds("0", found["fraction"])


def _in_seconds(nanoseconds: int) -> float:
    whole, rest = divmod(nanoseconds, 10**9)
    return whole + rest / 10**9


def _nanoseconds(whole: str, fraction: str | None) -> int:
    return int(whole + (fraction or "")[:9].ljust(9, "0"))
