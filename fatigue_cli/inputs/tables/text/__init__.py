"""Delimited text: its lines, its dialect, and the bulk reader for its body."""
