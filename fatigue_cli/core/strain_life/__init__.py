"""Strain-life: from the records of a test machine to constants, and from constants to lives."""
