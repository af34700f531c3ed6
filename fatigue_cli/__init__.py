"""A command-line metal-fatigue calculator. The Python API is `fatigue_cli.core`."""

__version__ = "0.1.0"
