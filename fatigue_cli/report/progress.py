"""A progress bar that shows only on a terminal, and only once the work has taken a second."""

from __future__ import annotations

import sys
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 1.0  # seconds


class ProgressBar:
    """It pulses until it is told how far the work has come. Any thread may call it."""

    def __init__(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._share: float | None = None
        self._bar: Progress | None = None
        self._timer: threading.Timer | None = None
        self._lock = threading.RLock()
        self._wait()

    def show(self, share: float) -> None:
        with self._lock:
            self._share = share
            if self._bar is not None:
                self._bar.update(self._bar.task_ids[0], total=1.0, completed=share)

    def hide(self) -> None:
        """Makes way for other text, and comes back after another second."""
        with self._lock:
            if self._bar is not None:
                self._bar.stop()
                self._bar = None
            self._wait()

    def close(self) -> None:
        self._is_wanted = False
        self.hide()

    def _wait(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = threading.Timer(_DELAY, self._appear) if self._is_wanted else None
        if self._timer is not None:
            self._timer.daemon = True
            self._timer.start()

    def _appear(self) -> None:
        from rich.console import Console
        from rich.progress import Progress

        with self._lock:
            if threading.current_thread() is self._timer:  # or it was hidden again meanwhile
                console = Console(file=sys.stderr)
                self._bar = Progress(console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
                self._bar.add_task("Working", total=None)
                if self._share is not None:
                    self.show(self._share)
                self._bar.start()
