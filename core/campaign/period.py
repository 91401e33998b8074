"""The years that both models look ahead."""

from dataclasses import dataclass

FIRST_CALENDAR_YEAR = 1000  # lower years are only numbered, as the paper's are


@dataclass(frozen=True)
class Period:
    """From the latest survey to the horizon."""

    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def calendar(self) -> bool:
        """Whether the years are dates, and not just numbered."""
        return self.start >= FIRST_CALENDAR_YEAR
