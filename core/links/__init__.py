"""Linking surveys, many rows to one, and making households from a roster."""
