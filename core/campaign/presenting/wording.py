"""Numbers for sentences, with no more digits than they have."""

from core.campaign.period import Period
from core.notation.formats import ROUGH, YEAR, amount, percent, significant
from core.notation.numbers import written


def by_the_end(period: Period) -> str:
    """For a sentence: "by 2031" or "in 10 years"."""
    return f"by {YEAR(period.end)}" if period.calendar else f"in {span_text(period.length)}"


def plan_years(period: Period, delay: float) -> str:
    """For a sentence: "from 2027 to 2032" or "in 10 years"."""
    return f"from {YEAR(period.start + delay)} to {YEAR(period.end)}" if period.calendar else by_the_end(period)


def year_name(period: Period, year: float) -> str:
    return YEAR(year) if period.calendar else f"year {YEAR(year)}"


def span_text(years: float) -> str:
    """A length of time: "3 months", "7.5 years" or "10 years"."""
    if years < 1 / 24:
        return "under a month"
    count, unit = (str(round(12 * years)), "month") if years < 23 / 24 else (YEAR(years), "year")
    return f"1 {unit}" if count == "1" else f"{count} {unit}s"


def rate_text(rate: float) -> str:
    """An effort or a rate of growth as a percentage: "1.5%", "5%" or "under 0.01%"."""
    if 0 < abs(rate) < 0.00005:
        return "under 0.01%"
    text = significant(2 if abs(rate) >= 0.001 else 1)(100 * rate)
    return (text.rstrip("0").rstrip(".") if "." in text and "×" not in text else text) + "%"


def share_text(share: float) -> str:
    """A projected share, in whole points unless it is near none or all."""
    if not 0.0005 <= share < 0.9995:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return percent(0 if 0.05 <= share <= 0.99 else 1)(share)


def own_share_text(share: float) -> str:
    """A share that the user gave, as they gave it."""
    return f"{written(round(100 * share, 4))}%"


def about(people: float) -> str:
    """A projected number: "494,000" or "7.78 million"."""
    return amount(people) if people >= 999_500 else ROUGH(round(people) if people >= 10 else people)
