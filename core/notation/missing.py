"""The user's codes for no answer, such as "98, 99", "97-99" or "DK"."""

import re

from core.notation.numbers import readings

_SPAN = re.compile(r"(\d+) ?(?:-|–|to) ?(\d+)")


class MissingCodes:
    def __init__(self, text: str) -> None:
        codes = [code.strip() for code in re.split("[,;]", text) if code.strip()]
        self._words = {code.casefold() for code in codes}
        self._spans = [(float(span[1]), float(span[2])) for span in map(_SPAN.fullmatch, codes) if span]
        numbers = (
            readings(part).get(".") for code in codes for part in code.split() if not re.search("[a-zA-Z]", code)
        )
        self._spans += [(number, number) for number in numbers if number is not None]

    def __contains__(self, cell: str) -> bool:
        """99 and 99.0 are the same code."""
        if cell.casefold() in self._words:
            return True
        return any(low <= value <= high for low, high in self._spans for value in readings(cell).values())
