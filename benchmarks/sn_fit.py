"""`fatigue sn fit --model knee` on 40 specimens against a script with pyLife's MaxLikeInf fit, as whole processes."""

from __future__ import annotations

import csv
import io
import math
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import FATIGUE, best_times, process, report, script

PYLIFE = """
import sys
import pandas as pd
from pylife.materialdata import woehler
table = pd.read_csv(sys.argv[1])
tests = pd.DataFrame({"load": table.amplitude, "cycles": table.cycles, "fracture": table.runout == 0})
curve = woehler.MaxLikeInf(tests.fatigue_data).analyze()
print(curve.k_1, curve.SD)
"""


def write_specimens(path: Path) -> None:
    rng = np.random.default_rng(4)
    stress = np.repeat([450.0, 410, 375, 345, 330, 315], [5, 5, 6, 8, 8, 8])
    runout = stress < 330 * 10 ** rng.normal(0, 0.02, len(stress))
    cycles = np.where(runout, 1e7, 1e6 * (330 / stress) ** 8 * 10 ** rng.normal(0, 0.2, len(stress)))
    table = np.column_stack([stress, cycles, runout])
    np.savetxt(path, table, "%.0f", ",", header="amplitude,cycles,runout", comments="")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_specimens(path := Path(folder, "specimens.csv"))
        rivals = {"fatigue": process(FATIGUE, "sn", "fit", path, "--model", "knee"), "pyLife": script(PYLIFE, path)}
        (ours,) = csv.DictReader(io.StringIO(rivals["fatigue"]()))
        theirs = rivals["pyLife"]().split()
        for key, value in zip(("m", "limit"), theirs, strict=True):
            if not math.isclose(float(ours[key]), float(value), rel_tol=1e-4):
                raise SystemExit(f"the two fits disagree on {key}: {ours[key]} and {value}")
        times = best_times(rivals)
    rows = [[name, seconds, seconds / times["pyLife"]] for name, seconds in times.items()]
    report("Knee fit of 40 specimens, whole process", ["Program", "Seconds", "Ratio to pyLife"], rows)


if __name__ == "__main__":
    main()
