"""The released name of `core.table`."""

from core.table import Table

__all__ = ["Table"]
