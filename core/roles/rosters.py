"""A file whose household identifier repeats is a roster of persons, and is not counted as households."""

from collections.abc import Sequence

from core.problems import InputError, Problem
from core.reading.settings import choice

EACH_ROW = choice(
    "each_row",
    "Each row is",
    "Settles a file in which the household's identifier repeats.",
    {"unit": "One unit: count every row"},
)


class RosterError(InputError):
    """It is settled by making households from `keys`, or by giving EACH_ROW as "unit"."""

    def __init__(self, text: str, keys: Sequence[str]) -> None:
        super().__init__(Problem(text, option=EACH_ROW.name))
        self.keys = tuple(keys)
