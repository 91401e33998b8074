"""What Popdesk notes in a Stata file that it writes, so that each variable can come back as it was.

Stata calls such notes characteristics, and keeps them with the variable when it saves the file again.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import count, takewhile

from core.notation.numbers import written
from core.survey.variable import Variable

_PREFIX = "popdesk"
_PIECE = 10_000  # characters, of up to four bytes each. A characteristic may have 67,783 bytes


@dataclass(frozen=True, kw_only=True)
class Original:
    """A variable as the survey had it."""

    name: str = ""
    label: str = ""
    value_labels: dict[str, str] = field(default_factory=dict)
    missing: str = ""
    unit: str = ""
    several: bool = False
    is_text: bool = False  # in the file
    letters: list[float] = field(default_factory=list)  # the numbers that .a, .b and so on stand for
    texts: dict[str, str] = field(default_factory=dict)  # by number, if a text was encoded
    repeats: bool = False  # the survey had no such variable: it only spells out one answer of another


def as_characteristics(original: Original) -> dict[str, str]:
    text = json.dumps({part: value for part, value in asdict(original).items() if value}, ensure_ascii=False)
    return {f"{_PREFIX}{at}": text[start : start + _PIECE] for at, start in enumerate(range(0, len(text), _PIECE), 1)}


def original_in(characteristics: Mapping[str, str]) -> Original | None:
    """None if another program wrote the variable, or if the note cannot be understood."""
    names = takewhile(characteristics.__contains__, (f"{_PREFIX}{at}" for at in count(1)))
    try:
        original = Original(**json.loads("".join(characteristics[name] for name in names)))
    except (ValueError, TypeError, RecursionError):
        return None
    usual = vars(Original())
    if any(type(value) is not type(usual[part]) for part, value in vars(original).items()):
        return None
    texts = (*original.value_labels.values(), *original.texts.values())
    is_sound = all(isinstance(each, str) for each in texts) and all(type(each) is float for each in original.letters)
    return original if is_sound else None


def restored(read: Variable, original: Original, *, saved_again: bool) -> Variable:
    """In a file that Stata has saved again, the labels that it shows come before the noted ones."""
    shown = read.value_labels
    if original.texts and read.kind == "number":
        numbers = map(written, read.levels.tolist())
        read = read.relevelled(Variable.of_texts(read.name, [original.texts.get(number, number) for number in numbers]))
        coded = ((original.texts.get(number, number), label) for number, label in shown.items())
        shown = {code: label for code, label in coded if label != code}
    return replace(
        read,
        label=read.label if saved_again and not original.label.startswith(read.label or "\0") else original.label,
        value_labels={**original.value_labels, **shown} if saved_again else original.value_labels,
        missing=original.missing,
        unit=original.unit,
        several=original.several and read.kind == "text",
    )
