"""The files that a command line names."""

import os
from collections.abc import Iterable


def expand_wildcards(patterns: Iterable[str]) -> list[str]:
    """For shells that do not. A name that exists is never a pattern, and one that matches nothing stays."""
    paths = []
    for pattern in patterns:
        matches = []
        if any(mark in pattern for mark in "*?[") and not os.path.exists(pattern):
            from glob import glob

            matches = sorted(filter(os.path.isfile, glob(pattern, recursive=True)))
        paths += matches or [pattern]
    return paths


def beside(table: str, path: str) -> str:
    """A path that is written in a table, and so is relative to that table."""
    joined = os.path.join(os.path.dirname(table), path)
    if not os.path.exists(joined):
        joined = joined.replace("\\", "/") if os.path.exists(joined.replace("\\", "/")) else joined
    return os.path.join(os.curdir, joined) if joined == "-" else joined
