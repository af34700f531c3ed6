"""Files that are replaced only once their new content is complete."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from fatigue_cli.core.messages import FatigueError


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` if the block ends without an error."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a named pipe cannot be replaced
            with open(path, "wb") as stream:
                yield stream
        else:
            with _draft_of(os.path.realpath(path)) as draft:
                yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise FatigueError(f"{path}: this cannot be written ({reason}); check the path and the disk") from None


@contextmanager
def _draft_of(target: str) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".fatigue-{os.urandom(6).hex()}.part")
    if os.path.exists(target):
        open(target, "ab").close()  # a read-only file is refused, though its folder would let it be replaced
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
