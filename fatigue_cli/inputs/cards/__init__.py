"""Material cards: their format, reading, checking and saving."""
