"""Phrases that messages, tables and figures share."""

from core.notation.formats import COUNT, amount, significant
from core.sterilization.chain import Chain


def children(count: int) -> str:
    return "1 child" if count == 1 else f"{count} children"


def years(length: float) -> str:
    return "1 year" if length == 1 else f"{length:,.4g} years"


def group(chain: Chain, mothers: int) -> str:
    return f"{amount(mothers)} {'mother' if mothers == 1 else 'mothers'} with {children(chain.start)}"


def limits(chain: Chain) -> str:
    """Where the wait ends: "1 or 3 children"."""
    return children(chain.upper) if chain.lower is None else f"{chain.lower} or {children(chain.upper)}"


def threshold(upper: int) -> str:
    return f"{upper} or more surviving children"


def mothers(expected: float) -> str:
    """An expected number of them."""
    if expected >= 1e6:
        return amount(expected)
    return COUNT(expected) if expected >= 10 else significant(2)(round(expected, 3))


def percentage(share: float) -> str:
    """As the user stated it."""
    return f"{100 * share:.6g}%"
