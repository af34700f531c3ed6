"""Timing for the benchmarks. Rivals take turns, so that a busy machine slows them alike."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

FATIGUE = str(Path(sys.executable).with_name("fatigue"))


def best_times(rivals: Mapping[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """The shortest of several runs of each, in seconds."""
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(rounds):
        for name, rival in rivals.items():
            start = time.perf_counter()
            rival()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def process(*arguments: object) -> Callable[[], str]:
    """A rival that is a whole process. It returns the process's output."""

    def run() -> str:
        done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, check=False)
        if done.returncode:
            raise SystemExit(f"{arguments[:3]} failed:\n{done.stderr}")
        return done.stdout

    return run


def script(code: str, *arguments: object) -> Callable[[], str]:
    return process(sys.executable, "-c", code, *arguments)


def report(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints a Markdown table."""
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    sys.stdout.flush()
