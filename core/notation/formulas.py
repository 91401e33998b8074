"""Text that a spreadsheet would run."""

import re

_NUMBER = re.compile(r"[+-]?\d[\d,]*\.?\d*%?")


def could_run(text: str) -> bool:
    """Whether a spreadsheet might take the text for a formula."""
    return text.lstrip().startswith(tuple("=+-@＝＋－＠")) and not _NUMBER.fullmatch(text) and text != "-"


def bracketed_as_text(number: str) -> str:
    """A spreadsheet takes (12.5) for −12.5, unless an unseen character stands before it."""
    return f"\u200b{number}" if number.startswith("(") else number
