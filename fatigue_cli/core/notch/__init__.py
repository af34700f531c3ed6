"""Notches: stress concentration, notch sensitivity, and local stress and strain through a history."""
