"""A progress bar that shows only on a terminal, and only once the work has taken a second."""

from __future__ import annotations

import sys
import threading
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 1.0  # seconds


class ProgressBar:
    def __init__(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._since = time.monotonic()
        self._bar: Progress | None = None
        self._lock = threading.Lock()

    def show(self, share: float) -> None:
        """Any thread may call it."""
        if not self._is_wanted or time.monotonic() - self._since < _DELAY:
            return
        with self._lock:
            if self._bar is None:
                from rich.console import Console
                from rich.progress import Progress

                console = Console(file=sys.stderr)
                self._bar = Progress(console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
                self._bar.add_task("Working", total=1.0)
                self._bar.start()
            self._bar.update(self._bar.task_ids[0], completed=share)

    def hide(self) -> None:
        """Makes way for other text. The next `show` brings it back."""
        with self._lock:
            if self._bar is not None:
                self._bar.stop()
                self._bar = None
