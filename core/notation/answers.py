"""Answers as they are written: several in one cell, and the words for yes."""

import re
from collections.abc import Sequence

from core.notation.words import words

_YES = {"yes", "y", "true", "oui", "si", "sim", "ja", "ndiyo", "हाँ", "हां"}


def split_answers(cells: Sequence[str]) -> list[list[str]]:
    """Commas or semicolons stand between the answers. If no cell has those, spaces do."""
    between = separator(cells)
    return [list(filter(None, re.split(between, cell.strip()))) for cell in cells]


def separator(cells: Sequence[str]) -> str:
    """The pattern that stands between the answers of these cells."""
    return r"\s*[,;]\s*" if any("," in cell or ";" in cell for cell in cells) else r"\s+"


def is_yes(answer: str) -> bool:
    return words(answer).lstrip("0123456789 ") in _YES
