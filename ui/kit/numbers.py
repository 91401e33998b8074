"""How this computer writes numbers."""

from PySide6.QtCore import QLocale

from core.notation.numbers import DecimalMark


def system_decimal_mark() -> DecimalMark:
    return "," if QLocale().decimalPoint() == "," else "."
