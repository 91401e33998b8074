"""Linking surveys, and counting the members of households."""
