"""The numerics: arrays and frozen dataclasses in and out, in MPa and mm, with no I/O.

The names in `__all__` are the Python API. Each is imported when it is first used, to keep start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fatigue_cli.core.rainflow import count_cycles

_MODULES = {"count_cycles": "rainflow"}
__all__ = ["count_cycles"]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
