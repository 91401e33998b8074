"""The released name of what a column or an option is declared with."""

from core.notation.numbers import AtLeast, DecimalMark, Range

__all__ = ["AtLeast", "DecimalMark", "Range"]
