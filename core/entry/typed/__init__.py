"""Aids for typing a small table from paper."""
