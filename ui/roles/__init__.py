"""Saying which of a survey's variables is what."""
