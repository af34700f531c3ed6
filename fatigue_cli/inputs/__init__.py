"""Files and option values, turned into arrays and model objects."""
