"""A list of variables as it is typed."""

import re
from collections.abc import Iterable


def terms_of(text: str, names: Iterable[str]) -> list[str]:
    """The parts between commas. A comma within one of these names, as in "Town, or country?", parts nothing."""
    whole = sorted((name for name in names if "," in name and name in text), key=len, reverse=True)
    pieces = [*(rf"(?<![^\s,*(]){re.escape(name)}(?![^\s,*)])" for name in whole), "[^,]"]
    return [term.strip() for term in re.findall(f"(?:{'|'.join(pieces)})+", text) if term.strip()]
