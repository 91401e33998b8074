"""Bad input, described so that the window can mark it and the command line can name it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """What is wrong and how to mend it, and the cell or option where it stands, if any."""

    text: str
    row: int | None = None  # index into the table's rows
    column: str | None = None
    option: str | None = None


class InputError(ValueError):
    """Input that cannot be used. Its message is the first problem's."""

    def __init__(self, first: Problem | str, *more: Problem) -> None:
        self.problems = (Problem(first) if isinstance(first, str) else first, *more)
        super().__init__(self.problems[0].text)


def quoted(text: str, most: int = 40) -> str:
    """A user's text, short and on one line, for use in a message."""
    shown = "".join(character if character.isprintable() else " " for character in text[: most + 1]).strip()
    return f"“{shown[:most]}…”" if len(text) > most else f"“{shown}”"


def question(setting: str, text: str) -> InputError:
    """An error that the user settles by giving this setting."""
    return InputError(Problem(text, option=setting))
