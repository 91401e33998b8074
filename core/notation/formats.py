"""How numbers are shown. Results keep full precision; only their display is rounded."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Format:
    """Call it on a number to get the text. `digits` are decimals, unless "significant" or "rounded"."""

    kind: Literal["fixed", "significant", "rounded", "percent", "p", "year", "df"]
    digits: int = 0
    caution: Literal["", "brackets", "star", "blank"] = ""  # for a number that rests on few records

    def __call__(self, value: float | None) -> str:
        if value is None or not math.isfinite(value) or (self.kind == "df" and value < 0):
            return ""
        if self.withholds:
            return "*" if self.caution == "star" else ""
        text = self._unsigned(abs(value))
        if value < 0 and text.strip("0.%"):
            text = "−" + text
        return f"({text})" if self.caution == "brackets" else text

    @property
    def withholds(self) -> bool:
        """Whether the number itself is only for the JSON."""
        return self.caution in ("star", "blank")

    def _unsigned(self, value: float) -> str:
        if value >= 1e15:
            return _scientific(value, 3)
        match self.kind:
            case "percent":
                return f"{value:,.{self.digits}%}"
            case "rounded":
                value = float(f"{value:.{self.digits}g}")
                return COUNT(value) if value == round(value) else significant(self.digits)(value)
            case "year":
                return f"{round(value, 1):g}"
            case "p" if value < 10**-self.digits:
                return f"< {10**-self.digits:.{self.digits}f}"
            case "significant" if value == 0:
                return "0"
            case "significant":
                power = int(f"{value:.{self.digits - 1}e}".split("e")[1])
                return (
                    _scientific(value, self.digits) if power < -4 else f"{value:,.{max(self.digits - 1 - power, 0)}f}"
                )
            case _:
                return f"{value:,.{self.digits}f}"


def fixed(decimals: int) -> Format:
    return Format("fixed", decimals)


def significant(digits: int) -> Format:
    return Format("significant", digits)


def percent(decimals: int) -> Format:
    return Format("percent", decimals)


COUNT = fixed(0)
GENERAL = significant(4)
ROUGH = Format("rounded", 3)  # for a projection, which is not good to the last person: 494,000
PERCENT = percent(1)
FREEDOM = Format("df")  # blank when a model has more parameters than the table has room for
P_VALUE = Format("p", 3)
YEAR = Format("year")


def p_phrase(p: float) -> str:
    """A p-value for a sentence: "p = 0.73", "p = 0.045" or "p < 0.001"."""
    decimals = 2 if p >= 0.1 else 4 if 0.0495 <= p < 0.0505 else 3  # near 0.05, enough to show which side
    return "p < 0.001" if p < 0.001 else f"p = {p:.{decimals}f}"


def amount(value: float) -> str:
    """A number of people for a sentence: "1,540" or "7.78 million"."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(value) < 1e15:
            return f"{significant(3)(value / size)} {word}"
    return COUNT(value) if abs(value) >= 100 or value == round(value) else significant(3)(value)


def counted(count: int, one: str, many: str) -> str:
    """A count with its noun: "1 row" or "1,540 rows"."""
    return f"{COUNT(count)} {one if count == 1 else many}"


def listed(names: list[str], last: str = "and") -> str:
    """Names for a sentence: "a, b and c"."""
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def _scientific(value: float, digits: int) -> str:
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa} × 10" + str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
