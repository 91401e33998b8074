"""The units that a header or a title gives, such as "Users (%)" or "Women, in thousands"."""

import re
from functools import lru_cache

from core.notation.words import words
from core.survey.variable import Variable

FRACTION = "fraction"  # the unit of a workbook's cells that are shown as percentages

_OF_WHOM = r"(?: (?:of )?(?:married )?(?:wom[ae]n|mothers?|couples|population|persons?)(?: years?)?)?"
_SHARES = {
    rf"per (?:100 ?000|1 00 000|lakh){_OF_WHOM}": 1e-5,
    rf"per 10 ?000{_OF_WHOM}": 1e-4,
    rf"(?:per (?:1 ?000|thousand|mille?)|pour (?:mille|1 ?000)|‰){_OF_WHOM}": 1e-3,
    rf"%|per ?cent(?:ages?)?|pct|pourcent\w*|por ?c[ie]+nt\w*|prozent|per (?:100|hundred){_OF_WHOM}": 1e-2,
}
_MULTIPLES = {
    r"billions?|bn": 1e9,
    r"crores?|(?:tens?(?: of)?|10) millions?|करोड़": 1e7,
    r"millions?|millones|milhoes|mill|mn|mln|mio|(?:(?:x ?)?1 ?)?000 ?000s?|मिलियन": 1e6,
    r"lakhs?|lacs?|hundreds?(?: of)? thousands?|(?:x ?)?(?:1 ?)?00 ?000 ?s?|लाख": 1e5,
    r"tens?(?: of)? thousands?|(?:x ?)?10 ?000 ?s?": 1e4,
    r"thousands?|thous|th(?:s|sd|ou)|milliers|miles|milhares|tausend|tsd|(?:x ?)?(?:1 ?)?000 ?s?|हजार": 1e3,
    r"hundreds?|x ?100|100 ?s|00s?": 1e2,
}
_TIMES = {r"years?|yrs?|ans": 1.0, r"quarters?": 1 / 4, r"months?|mths?|mois": 1 / 12, r"weeks?": 7 / 365.25}
_TIMES[r"days?"] = 1 / 365.25
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_STATED = re.compile(r"(?im)\b(?:in|en|units?:?) +(?:(?:ten|hundred)s? (?:of )?)?\S+|['’]000|\b[a-z]+s\.?$")
_UNIT_LIKE = re.compile(
    r"(?:in|en|x|×|per)(?! (?:\w+ )?(?:union|year|annum|wom[ae]n|mother|household))\b.*|10 ?\d?|[km]"
    r"|mil|tens|dozens?|scores"  # mil is a million in English, and a thousand in Spanish
)
_MONTHLY = re.compile(r"\b(?:monthly|(?:per|a|wom[ae]n|mother|person) months?)\b")
_PERIOD = re.compile(r"\b\d\d? (?:day|week|month|year)s?\b")  # as in "the last 36 months", which is no unit


def share_factor(text: str) -> float | None:
    """0.01 for percentages, 0.001 for rates per thousand, and so on."""
    return _factor(_SHARES, words(text))


def multiple(text: str) -> float | None:
    """1,000 for thousands, and so on."""
    return None if share_factor(text) else _factor(_MULTIPLES, re.sub(r"(?<=[a-z]{2})(?=1?000)", " ", words(text)))


def stated_multiple(title: str) -> float | None:
    """As `multiple`, but "A survey of 2 million women" gives none."""
    phrases = [*_BRACKETED.findall(title), *_STATED.findall(title)]
    return next(filter(None, map(multiple, phrases)), None)


def years_factor(text: str) -> float | None:
    """The years in the unit of time that the text names. The shortest is meant, as in "woman-years (months)"."""
    return _factor(dict(reversed(_TIMES.items())), _PERIOD.sub("", words(text)))


def is_monthly(text: str) -> bool:
    """Whether a rate is for a month, as "Births per 1,000 woman-months" is."""
    return _MONTHLY.search(words(text)) is not None


def months_factor(text: str) -> float:
    """What turns days or weeks into months, and 1 for any other unit."""
    months = 12 * (years_factor(text) or 1)
    return months if months < 1 else 1


def unknown_unit(text: str) -> str | None:
    """A remark that reads as a unit, such as "(in dozens)", and is none that is known."""
    for remark in [*_BRACKETED.findall(text), *re.findall(r"[_, ]([kKmM])$", text)]:
        if _UNIT_LIKE.fullmatch(words(remark)) and not (
            share_factor(remark) or multiple(remark) or years_factor(remark)
        ):
            return str(remark)
    return None


def heading(variable: Variable) -> str:
    """All that the file says over a column."""
    return " ".join(filter(None, [variable.name, variable.label, variable.unit and f"({variable.unit})"]))


def is_share(variable: Variable) -> bool:
    return variable.unit == FRACTION or share_factor(heading(variable)) is not None


@lru_cache(maxsize=1 << 15)
def without_unit(header: str) -> str:
    bare = _BRACKETED.sub(lambda found: "" if _is_unit(found[1]) else found[0], header)
    return _pattern("|".join([*_SHARES, *_MULTIPLES])).sub(" ", words(bare))


def _is_unit(remark: str) -> bool:
    return bool(_UNIT_LIKE.fullmatch(words(remark)) or share_factor(remark) or multiple(remark) or years_factor(remark))


def _factor(units: dict[str, float], said: str) -> float | None:
    return next((factor for unit, factor in units.items() if _pattern(unit).search(said)), None)


@lru_cache
def _pattern(unit: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S)(?:{unit})(?!\S)")
