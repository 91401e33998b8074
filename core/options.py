"""The options that an analysis declares. The form, `--set`, `--help` and the project file all come from these.

Options travel as text, so that a half-typed one can be kept and saved. A blank means the default.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from core.notation.numbers import Range, readings, tidy, without_size, written
from core.problems import InputError, Problem, quoted

NONE = "none"

_LARGE = 1e9


@dataclass(frozen=True)
class Option(ABC):
    name: str
    label: str
    help: str
    of_data: bool = field(default=False, kw_only=True)  # it describes one data set, and does not carry over to another
    only_with: tuple[str, str] | None = field(default=None, kw_only=True)  # another option, and the choice it needs

    @property
    @abstractmethod
    def default_text(self) -> str: ...

    @property
    @abstractmethod
    def accepts(self) -> str:
        """What may be entered, in words."""

    @abstractmethod
    def parse(self, text: str) -> object:
        """The value of text that is stripped. Raises ValueError with the reason and the mend."""

    @property
    def advice(self) -> str:
        """The help, as a form gives it."""
        return self.help

    def show(self, text: str) -> str:
        """The setting as a report words it."""
        return text or self.default_text

    def applies(self, options: "Mapping[str, Option]", texts: Mapping[str, str]) -> bool:
        """Whether the choice that it needs is made. If not, forms and reports leave it out."""
        if self.only_with is None:
            return True
        switch, choice = self.only_with
        return (texts.get(switch, "").strip().lower() or options[switch].default_text) == choice

    def error(self, reason: str) -> InputError:
        """An error that stands in this option's field."""
        return InputError(Problem(f"{self.label} ({self.name}): {reason}", option=self.name))


@dataclass(frozen=True)
class NumberOption(Option):
    """A float, an int if the range is whole, one of `words`, or None when blank with no default."""

    range: Range
    default: float | None = None
    unit: str = ""
    blank: str = "automatic"  # what no value means
    words: tuple[str, ...] = ()
    as_percent: bool = False  # a share that is shown as a percentage, and typed as one in a form

    @property
    def default_text(self) -> str:
        return "" if self.default is None else self._written(self.default)

    def _written(self, value: float) -> str:
        return f"{written(100 * value)}%" if self.as_percent else written(value)

    @property
    def accepts(self) -> str:
        return ", or ".join([str(self.range), *self.words])

    @property
    def advice(self) -> str:
        accepts = (
            self.accepts.replace(str(self.range), _percentages(self._hundredths)) if self.as_percent else self.accepts
        )
        return f"{self.help} Enter {accepts}."

    @property
    def _hundredths(self) -> Range:
        return replace(self.range, least=100 * self.range.least, most=100 * self.range.most, share=False)

    def in_field(self, text: str) -> str:
        """The option's text as a form shows it: 0.05 and 5% are both 5 in a field of percentages."""
        if not self.as_percent or tidy(text).endswith("%"):
            return tidy(text).removesuffix("%").rstrip() if self.as_percent else text
        shares = readings(text).values()
        return written(100 * min(shares, key=abs)) if shares else text

    def from_field(self, typed: str) -> str:
        """The option's text for what is typed in a form."""
        bare = typed and typed.lower() not in self.words and not tidy(typed).endswith("%")
        return f"{typed}%" if self.as_percent and bare else typed

    def parse(self, text: str) -> float | str | None:
        if text.lower() in self.words:
            return text.lower()
        if self.as_percent and tidy(text).endswith("%"):
            return self._parse_percentage(self.in_field(text))
        value = self.range.parse(self._in_digits(text)) if text else self.default
        return int(value) if value is not None and self.range.whole else value

    def _in_digits(self, text: str) -> str:
        """An option that may be in the millions takes words such as "100 million"."""
        number, size = without_size(text)
        if size == 1 or self.range.most < _LARGE or not readings(number) or number.endswith("%"):
            return text
        return written(Range().parse(number) * size)

    def _parse_percentage(self, number: str) -> float:
        try:
            return self._hundredths.parse(number) / 100
        except ValueError as error:
            raise ValueError(str(error).replace(str(self._hundredths), _percentages(self._hundredths))) from None

    def show(self, text: str) -> str:
        shown = super().show(text)
        if self.as_percent and isinstance(value := self.parse(text), float | int):
            shown = self._written(value)
        return f"{shown} {self.unit}".strip() if shown else self.blank


@dataclass(frozen=True)
class FlagOption(Option):
    default: bool

    @property
    def default_text(self) -> str:
        return str(self.default).lower()

    @property
    def accepts(self) -> str:
        return "true or false"

    def parse(self, text: str) -> bool:
        word = (text or self.default_text).lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise ValueError(f"{quoted(text)} is not a choice. Enter {self.accepts}.")
        return word in ("true", "yes", "on", "1")

    def show(self, text: str) -> str:
        return "yes" if self.parse(text) else "no"


@dataclass(frozen=True)
class ChoiceOption(Option):
    """One name from `choices`, which maps names to labels. The first is the default."""

    choices: Mapping[str, str]

    @property
    def default_text(self) -> str:
        return next(iter(self.choices))

    @property
    def accepts(self) -> str:
        return "one of " + ", ".join(self.choices)

    def parse(self, text: str) -> str:
        name = (text or self.default_text).lower()
        if name not in self.choices:
            raise ValueError(f"{quoted(text)} is not a choice. Enter {self.accepts}.")
        return name

    def show(self, text: str) -> str:
        return self.choices[self.parse(text)]


@dataclass(frozen=True)
class ChoicesOption(Option):
    """A tuple of names from `choices`, in their order: empty for "none", and None when blank."""

    choices: Mapping[str, str]
    blank: str = "all"

    @property
    def default_text(self) -> str:
        return ""

    @property
    def accepts(self) -> str:
        return "a comma list from " + ", ".join(self.choices)

    def parse(self, text: str) -> tuple[str, ...] | None:
        if text.lower() in ("", self.blank):
            return None
        if text.lower() == "all":
            return tuple(self.choices)
        names = [name for name in text.lower().replace(",", " ").split() if name != NONE]
        for name in names:
            if name not in self.choices:
                raise ValueError(f"{quoted(name)} is not a choice. Enter {self.accepts}.")
        return tuple(name for name in self.choices if name in names)

    def show(self, text: str) -> str:
        names = self.parse(text)
        return self.blank if names is None else ", ".join(self.choices[name] for name in names) or NONE


@dataclass(frozen=True)
class TextOption(Option):
    example: str = ""

    @property
    def default_text(self) -> str:
        return ""

    @property
    def accepts(self) -> str:
        return f"for example {self.example}" if self.example else "text"

    def parse(self, text: str) -> str:
        return text


def _percentages(allowed: Range) -> str:
    return str(allowed).replace("number", "percentage")


def seed_option(drawn: str) -> NumberOption:
    """The option of every analysis that draws at random. `drawn` names what it draws."""
    return NumberOption(
        "seed", "Random seed", f"The same seed gives the same {drawn}.", Range(least=0, most=1e15, whole=True), 1
    )
