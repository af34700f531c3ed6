"""The error of a model on observations that it was not fitted to.

Each observation is left out in turn. Where that would be slow, they are dealt into ten folds in their order.
Source: Stone's cross-validation. Limits: it judges prediction within the range of the data, not beyond.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fatigue_cli.core.arrays import BoolArray, FloatArray
from fatigue_cli.core.messages import Remark, note

MOST_SINGLY = 100
FOLDS = 10


def fold_count(observations: int, most_singly: int = MOST_SINGLY) -> int:
    return observations if observations <= max(most_singly, FOLDS) else FOLDS


def fold_remarks(observations: int, folds: int) -> list[Remark]:
    if folds == observations:
        return []
    return [note(f"the left-out error comes from {folds} folds, since leaving out one at a time would be slow")]


def left_out_errors(errors: Callable[[BoolArray], FloatArray], judged: BoolArray, folds: int) -> FloatArray:
    """The errors of the `judged` observations. `errors(out)` fits those not `out`, and gives the errors of the rest."""
    fold = np.where(judged, (np.cumsum(judged) - 1) % folds, -1)
    found = np.zeros(len(judged))
    for number in range(folds):
        found[fold == number] = errors(fold == number)
    return found[judged]


def rms(errors: FloatArray) -> float:
    return float(np.sqrt(np.mean(errors**2)))
