"""What only a real terminal shows."""

import os
import pty
import select
import subprocess
import sys

import pytest
from command_line import ROOT

COMMAND = [sys.executable, "-m", "fatigue_cli", "damage", "-m", "man-ten"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "TERM": "xterm", "COLUMNS": "80", "PYTHONUTF8": "1"}


@pytest.fixture
def terminal():
    ours, theirs = pty.openpty()
    yield ours, theirs
    os.close(ours)
    os.close(theirs)


def read_until(screen, text):
    shown = b""
    while text not in shown:
        assert select.select([screen], [], [], 60)[0], shown
        shown += os.read(screen, 4096)
    return shown.decode(errors="replace")


def test_with_nothing_to_read_the_usage_is_shown(terminal):
    done = subprocess.run(COMMAND, stdin=terminal[1], capture_output=True, text=True, env=ENVIRONMENT, check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Usage: fatigue damage")


def test_long_work_shows_progress_and_leaves_the_output_clean(terminal):
    screen, device = terminal
    with subprocess.Popen(
        COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=device, env=ENVIRONMENT
    ) as run:
        messages = read_until(screen, b"Working").partition("\x1b")[0]
        output, _ = run.communicate(b"0\n100\n0\n")
    assert output.startswith(b"file,channel,count,damage")
    assert max(map(len, messages.splitlines())) <= 80
