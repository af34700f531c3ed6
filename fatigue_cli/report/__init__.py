"""Results, turned into tables, CSV, JSON, plots and worked steps."""
