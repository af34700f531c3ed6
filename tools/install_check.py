"""Installs the last commit in every supported way, outside the checkout, and checks that all give the same numbers."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
JOBS = ("damage -m man-ten", "damage -m dnv-2016-air:D", "notch life -m man-ten --kt 2.5")


def run(*arguments: object, folder: Path, **settings: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | settings
    done = subprocess.run(
        list(map(str, arguments)), cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise SystemExit(f"{arguments} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(folder: Path) -> None:
    run(sys.executable, "-m", "venv", "venv", folder=folder)
    python, program = folder / "venv/bin/python", folder / "venv/bin/fatigue"
    pip = python, "-m", "pip"
    run(*pip, "install", "build", f"git+{ROOT.as_uri()}", folder=folder)
    outputs = set()
    for loops, compiler in (("compiled", {}), ("pure Python", {"CC": "false"})):
        source = folder / loops.replace(" ", "-")
        run("git", "clone", ROOT, source, folder=folder)
        run(python, "-m", "build", source, folder=folder, **compiler)
        ways = {"wheel": next(source.glob("dist/*.whl")), "sdist": next(source.glob("dist/*.tar.gz"))}
        for way, package in (ways | {"git URL": f"git+{ROOT.as_uri()}"}).items():
            run(*pip, "install", "--force-reinstall", "--no-deps", "--no-cache-dir", package, folder=folder, **compiler)
            version = run(program, "--version", folder=folder).strip()
            outputs.add(
                tuple(run(program, *job.split(), ROOT / "sample_inputs/history.csv", folder=folder) for job in JOBS)
            )
            if loops not in version or len(outputs) > 1:
                raise SystemExit(f"{way}, meant to be {loops}: {version} gives {outputs}")
            print(f"{way}: {version}: the same numbers", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
