"""Arrow arrays as NumPy arrays. They are read from their buffers, since `to_numpy` imports pandas if it is there."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.core.arrays import FloatArray


def raw_values(array: Any, dtype: type[np.generic]) -> NDArray[Any]:
    """The stored values of a fixed-width array, whatever they are at its nulls."""
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def as_floats(array: Any, dtype: type[np.generic] = np.float64) -> FloatArray:
    """The values, with NaN for a null."""
    values = raw_values(array, dtype).astype(np.float64, copy=False)
    if not array.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(array.buffers()[0], np.uint8), bitorder="little")
    return np.where(bits[array.offset : array.offset + len(array)], values, np.nan)
