"""Rainflow counting of 10^7 samples in memory, beside pyLife and typhoon-rainflow."""

from __future__ import annotations

import numpy as np
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from benchmarks.timing import best_times, report
from fatigue_cli.core import count_cycles

SAMPLES = 10_000_000


def signals() -> dict[str, np.ndarray]:
    white, n = np.random.default_rng(1).normal(size=SAMPLES), np.arange(SAMPLES)
    spectrum, frequency = np.fft.rfft(white), np.fft.rfftfreq(SAMPLES)

    def band(low: float, high: float) -> np.ndarray:
        return np.fft.irfft(spectrum * ((frequency >= low) & (frequency <= high)))

    return {
        "white": white,
        "low-pass": band(0, 0.05),
        "narrow-band": band(0.049, 0.051),
        "constant amplitude": np.tile(np.sin(2 * np.pi * np.arange(20) / 20), SAMPLES // 20),
        "beating": np.sin(2 * np.pi * n / 20) + np.sin(2 * np.pi * n / 20.013),
    }


def with_pylife(signal: np.ndarray) -> FourPointDetector:
    return FourPointDetector(recorder=LoopValueRecorder()).process(signal)


def check_equal(name: str, signal: np.ndarray) -> None:
    recorder = with_pylife(signal).recorder
    theirs = np.abs(np.asarray(recorder.values_from) - np.asarray(recorder.values_to))
    if not np.array_equal(np.sort(count_cycles(signal, "drop").range), np.sort(theirs)):
        raise SystemExit(f"{name}: our closed cycles differ from pyLife's")


def main() -> None:
    rows = []
    for name, signal in signals().items():
        check_equal(name, signal)
        single = signal.astype(np.float32)  # typhoon counts in single precision; the conversion is not timed
        times = best_times(
            {
                "ours": lambda signal=signal: count_cycles(signal),
                "pylife": lambda signal=signal: with_pylife(signal),
                "typhoon": lambda single=single: typhoon.rainflow(single),
            }
        )
        rows.append([name, times["ours"], times["pylife"] / times["ours"], times["typhoon"] / times["ours"]])
    report("Counting 10^7 samples", ["Signal", "Ours, s", "Speed / pyLife", "Speed / typhoon"], rows)


if __name__ == "__main__":
    main()
