"""Codes for no answer, such as "98, 99", "97-99", "-5 to -1" or "DK", and the labels that mean the same."""

import re

import numpy as np
from numpy.typing import NDArray

from core.notation.numbers import readings, tidy
from core.notation.words import words

_END = r"(-?\d+(?:\.\d+)?)"
_SPAN = re.compile(rf"{_END} ?(?:-|to|thru|through|\.\.) ?{_END}")
_PHRASE = (
    r"(?:(?:do(?:es)? ?n[o ]?t|did ?n[o ]?t|can ?n?[o ]?t) (?:know|remember|recall|say|answer)|dk|d k|dnk|unknown"
    r"|not sure|missing|refus\w+|declined|inconsistent|flagged|n a|na|nr|niu"
    r"|non ?response|no (?:answer|response|reply|information)"
    r"|not (?:known|stated|reported|answered|asked|applicable|available|ascertained|specified|recorded|in universe)"
    r"|ne sai[st] pas|nsp|(?:valeur |donnee )?manquante?s?|(?:non|sans|pas de|aucune) reponse|refus|inconnue?"
    r"|non (?:declare|renseigne|precise|determine|disponible|applicable|concerne)e?s?|ne (?:repond|se souvient) pas"
    r"|no (?:sabe|se|responde|respondio|contesta|recuerda|aplica|informa)|ns(?: nc)?"
    r"|sin (?:datos?|informacion|respuesta)"
    r"|(?:no|nao) (?:especificad|declarad|informad)[oa]|ignorad[oa]|desconocid[oa]|desconhecid[oa]|faltante|rehusa"
    r"|nao (?:sabe|sei|respondeu|responde|lembra|se aplica)|sem (?:resposta|informacao|declaracao)|recus(?:a|ou)"
    r"|em falta|weiss nicht|keine angabe|पता नहीं|थाहा छैन)"
)
_NO_ANSWER = re.compile(
    rf"{_PHRASE}(?: (?:or |and |to |the |ou |o )?(?:{_PHRASE}|answer|value|data|cases?|number|how many))*"
)


def means_no_answer(label: str) -> bool:
    """Whether a value's label says that it is no answer, as "Don't know" and "99. Missing" do."""
    return _NO_ANSWER.fullmatch(words(label).lstrip("0123456789 ")) is not None


class MissingCodes:
    def __init__(self, text: str) -> None:
        codes = [tidy(code) for code in re.split("[,;]", text) if code.strip()]
        self._words = {code.casefold() for code in codes}
        self._spans = [sorted((float(span[1]), float(span[2]))) for span in map(_SPAN.fullmatch, codes) if span]
        numbers = (
            readings(part).get(".") for code in codes for part in code.split() if not re.search("[a-zA-Z]", code)
        )
        self._spans += [[number, number] for number in numbers if number is not None]

    def __contains__(self, cell: str) -> bool:
        """99 and 99.0 are the same code."""
        if self._words and cell.casefold() in self._words:
            return True
        return any(low <= value <= high for low, high in self._spans for value in readings(cell).values())

    def covers(self, numbers: NDArray[np.float64]) -> NDArray[np.bool_]:
        covered = np.zeros(len(numbers), bool)
        for low, high in self._spans:
            covered |= (low <= numbers) & (numbers <= high)
        return covered
