"""Loads: histories and tables of cycles, read once and handed on a piece at a time."""
