"""Whole processes on CSV files: one long history, one from a pipe, and a thousand short ones."""

from __future__ import annotations

import csv
import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars

from benchmarks.timing import FATIGUE, best_times, process, report, script

DAMAGE = ["damage", "-m", "man-ten", "-q"]

PANDAS_AND_PYLIFE = """
import sys, pandas
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
for path in sys.argv[1:]:
    stress = pandas.read_csv(path)["stress"].to_numpy()
    found = FourPointDetector(recorder=LoopValueRecorder()).process(stress)
    print(len(found.recorder.values_from) + (len(found.residuals) - 1) / 2)
"""
POLARS_AND_RUST = """
import sys, polars, rustfatigue
print(rustfatigue.damage_equiv_load(polars.read_csv(sys.argv[1])["stress"].to_numpy(), 5.0, 1000000))
"""
# A child's peak memory starts from its parent's, so a small process must stand between us and it.
MEASURE_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
"""


def write_history(path: Path, rows: int, seed: int) -> Path:
    stress = 60 * np.random.default_rng(seed).normal(size=rows)
    polars.DataFrame({"time": np.arange(rows) / 1000, "stress": stress}).write_csv(path, float_precision=4)
    return path


def check_counts(ours: str, theirs: str) -> None:
    if [float(row["count"]) for row in csv.DictReader(io.StringIO(ours))] != list(map(float, theirs.split())):
        raise SystemExit("our counts differ from pyLife's")


def cost(arguments: list[object], pieces: Iterable[bytes] = ()) -> tuple[float, float]:
    """Seconds and peak megabytes of our command, with these pieces on its standard input."""
    command = [sys.executable, "-c", MEASURE_MEMORY, FATIGUE, *map(str, arguments)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdin.writelines(pieces)
        megabytes = float(child.communicate()[0])
    return time.perf_counter() - start, megabytes


def long_history(folder: Path) -> None:
    path = write_history(folder / "long.csv", 10_000_000, 0)
    rivals = {
        "fatigue damage": process(FATIGUE, *DAMAGE, path),
        "pandas + pyLife, counting only": script(PANDAS_AND_PYLIFE, path),
        "polars + rust-fatigue, equivalent load": script(POLARS_AND_RUST, path),
    }
    check_counts(*(run() for run in list(rivals.values())[:2]))
    times = best_times(rivals)
    rows = [[name, seconds, times["fatigue damage"] / seconds] for name, seconds in times.items()]
    report(f"10^7 rows, {path.stat().st_size / 1e6:.0f} MB", ["Process", "Seconds", "Our time / its time"], rows)

    header, _, body = path.read_bytes().partition(b"\n")
    rows = [["10^7 rows, file", *cost([*DAMAGE, path])]]
    rows += [[f"10^{7 + (n > 1)} rows, pipe", *cost(DAMAGE, [header + b"\n", *[body] * n])] for n in (1, 10)]
    report("Memory", ["Input", "Seconds", "Peak, MB"], rows)


def many_files(folder: Path) -> None:
    paths = [write_history(folder / f"{number:04}.csv", 10_000, number) for number in range(1000)]
    rivals = {"fatigue damage": process(FATIGUE, *DAMAGE, *paths), "pandas + pyLife": script(PANDAS_AND_PYLIFE, *paths)}
    check_counts(*(run() for run in rivals.values()))
    times = best_times(rivals, rounds=3)
    rows = [[name, seconds, seconds / times["fatigue damage"]] for name, seconds in times.items()]
    report("1,000 files of 10^4 rows", ["Process", "Seconds", "Our speed / its speed"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        long_history(Path(folder))
        many_files(Path(folder))


if __name__ == "__main__":
    main()
