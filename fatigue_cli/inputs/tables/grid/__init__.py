"""Rows of cells as people lay them out, in a text file or a sheet: titles, names, data and footers."""
