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
    r"millions?|millones|mn|mln|mio|(?:x ?1 ?)?000 ?000s?|मिलियन": 1e6,
    r"crores?|करोड़": 1e7,
    r"lakhs?|lacs?|लाख": 1e5,
    r"thousands?|milliers|en miles|tausend|(?:x ?)?(?:1 ?)?000 ?s?|हजार": 1e3,
    r"hundreds?|x ?100|100 ?s|00s?": 1e2,
}
_TIMES = {r"years?|yrs?|ans": 1.0, r"quarters?": 1 / 4, r"months?|mths?|mois": 1 / 12, r"weeks?": 7 / 365.25}
_TIMES[r"days?"] = 1 / 365.25
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_LIKE = re.compile(
    r"(?:in|en|x|×|per)(?! (?:\w+ )?(?:union|year|annum|wom[ae]n|mother|household))\b.*|10 ?\d?|[km]"
)


def share_factor(text: str) -> float | None:
    """0.01 for percentages, 0.001 for rates per thousand, and so on."""
    return _factor(_SHARES, words(text))


def multiple(text: str) -> float | None:
    """1,000 for thousands, and so on."""
    return None if share_factor(text) else _factor(_MULTIPLES, words(text))


def stated_multiple(title: str) -> float | None:
    """As `multiple`, but "A survey of 2 million women" gives none."""
    phrases = [*_BRACKETED.findall(title), *re.findall(r"\b(?:in|en|units?:?) +\S+|['’]000", title, re.IGNORECASE)]
    return next(filter(None, map(multiple, phrases)), None)


def years_factor(text: str) -> float | None:
    """The years in the unit of time that the text names. The shortest is meant, as in "woman-years (months)"."""
    return _factor(dict(reversed(_TIMES.items())), words(text))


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
