"""Plots. Each module draws on the figure that it is given, and is imported only for `--plot`."""
