"""How this analysis shows its numbers, and the words that several of its tables share."""

from core.fertility.couples import Couples
from core.histories.presenting.few_records import INTERVALS, WOMEN, Noun
from core.notation.formats import Format, fixed

RATE = fixed(2)
YEARS = fixed(2)
CHANCE = fixed(3)

# By the names of Couples.estimates.
QUANTITIES: dict[str, tuple[str, Format]] = {
    "interval": ("Mean birth interval, years", YEARS),
    "calendar": ("Calendar rate, births", RATE),
    "published": ("Paper's rate, births", RATE),
    "resident": ("Resident rate, births", RATE),
    "conception": ("A visit leads to a birth, p′", CHANCE),
    "exposed": ("Fertile again by the next visit, S", CHANCE),
}


def records_of(couples: Couples) -> Noun:
    """What `Couples.support` counts."""
    return WOMEN if couples.observed else INTERVALS
