"""The statistics that every fit shares: an optimiser, censored regression, intervals and left-out errors."""
