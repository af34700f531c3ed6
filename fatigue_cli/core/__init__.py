"""The numerics."""
