"""Stands in for `cython` where number_loops.py runs as plain Python."""

from contextlib import nullcontext

nogil = nullcontext()
