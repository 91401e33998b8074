"""The released name of `core.notation.table`."""

from core.notation.table import Table

__all__ = ["Table"]
