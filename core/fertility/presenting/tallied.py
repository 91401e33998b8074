"""All that is shown for a table of women and last year's births by age."""

from collections.abc import Iterator, Mapping

from core.fertility.observed.schedule import FEWEST_BIRTHS
from core.fertility.presenting.observed.formats import AGE_RATE, GFR, TFR
from core.fertility.tallied import TalliedRates, ages_label
from core.figure import Axis, Band, Figure, Line, Series
from core.histories.presenting.figures import values_and_limits
from core.histories.presenting.tables import THIN_MARK, THIN_YEARS
from core.histories.women import END_AGE, FIRST_AGE
from core.notation.formats import COUNT, listed
from core.presenting.estimates import EstimateColumns, with_limits
from core.result import Cell, Heading, Note, ResultTable

SUMMARY = (
    "Each rate is the births of the last 12 months over the women of that age, with Poisson errors. The total "
    "fertility rate is the sum of the rates, each times the years in its age group."
)

_RATE = EstimateColumns("rate", "Rate", AGE_RATE, "Births over women", prefix="")
_HIGHEST_PLAUSIBLE_RATE = 0.6  # even where nobody limits births
_FEWEST_YOUNG = 0.5  # women aged 15–19, for each one aged 20–24


def total_label(rates: TalliedRates) -> str:
    ages = f"ages {ages_label(*rates.span)}"
    if not rates.is_whole:
        return f"Births per woman at {ages}"
    return "Total fertility rate" if rates.span == (FIRST_AGE, END_AGE) else f"Total fertility rate for {ages}"


def finding(rates: TalliedRates) -> str:
    births = with_limits(rates.sum_of_rates, TFR, "births per woman")
    if not rates.is_whole:
        return (
            f"Last year's rates give {births} at ages {ages_label(*rates.span)}. "
            "The total fertility rate needs all the ages from 15 to 44."
        )
    women, highest = sum(each.women for each in rates.summed), max(rates.summed, key=lambda each: each.rate.value)
    sentence = f"Among {COUNT(women)} women, the {total_label(rates).lower()} is {births} in the last 12 months."
    return f"{sentence} The rate is highest at ages {highest.label}." if highest.births else sentence


def table(rates: TalliedRates) -> ResultTable:
    headings = (
        Heading("age", "From age", COUNT, hidden=True),
        Heading("ages", "Age"),
        *_RATE.headings,
        Heading("births", "Births", COUNT),
        Heading("woman_years", "Women", COUNT, "Each counts as one woman-year"),
    )
    rows: list[tuple[Cell, ...]] = []
    for group in rates.groups:
        cells = _RATE.cells(group.rate, mark=THIN_MARK if group.women < THIN_YEARS else "")
        rows.append((group.start, group.label, *cells, group.births, group.women))
    births, women = sum(each.births for each in rates.summed), sum(each.women for each in rates.summed)
    rows.append((None, total_label(rates), *_RATE.cells(rates.sum_of_rates), births, women))
    rows.append((None, "General rate, per 1,000", *_RATE.cells(rates.general, GFR), None, None))
    footnotes = [
        "The total is the sum of the rates, each times the years in its group. The general rate is all births per "
        "1,000 women aged 15–44.",
        "Errors are Poisson's. They are too small if the women were sampled in clusters, or the counts are weighted.",
    ]
    if any(group.women < THIN_YEARS for group in rates.groups):
        footnotes.insert(0, f"{THIN_MARK} Rests on under {THIN_YEARS} women, so treat it with caution.")
    caption = "Births per woman in the last 12 months, by age."
    return ResultTable("asfr", "Rates", caption, headings, tuple(rows), tuple(footnotes), summary_rows=2)


def figure(tables: Mapping[str, TalliedRates]) -> Figure:
    """By the names of their data sets, with the one in view first."""
    series: list[Series] = []
    for style, (name, rates) in enumerate(tables.items()):
        middles = [(group.start + group.end) / 2 for group in rates.groups]
        values, low, high = values_and_limits(group.rate for group in rates.groups)
        series.insert(style, Band(middles, low, high, style=style))
        label = name if len(tables) > 1 else "All women"
        series.append(Line(middles, values, markers=True, label=label, style=style, headline=not style))
    caption = "Fertility in the last 12 months, at the middle of each age group. Bands are 95% intervals."
    x, y = Axis("Woman's age, years"), Axis("Births per woman per year", from_zero=True)
    return Figure("asfr", "By age", caption, x, y, tuple(series))


def notes(rates: TalliedRates) -> Iterator[Note]:
    if high := [group.label for group in rates.groups if group.rate.low > _HIGHEST_PLAUSIBLE_RATE]:
        text = (
            f"The rate at ages {listed(high)} is beyond any known population's. Check that the births are for only "
            "12 months, and that all women are counted, and not only mothers."
        )
        yield Note("warning", "implausible", text)
    if sum(group.births for group in rates.summed) < FEWEST_BIRTHS:
        yield Note("warning", "few_births", f"With under {FEWEST_BIRTHS} births, the total and its interval are rough.")
    young, older = (sum(each.women for each in rates.groups if age <= each.start < age + 5) for age in (15, 20))
    if 0 < young < _FEWEST_YOUNG * older:
        text = "Few of the women are aged 15–19. If only married women were counted, the rates are too high."
        yield Note("warning", "few_young_women", text)
    if outside := [group.label for group in rates.groups if not group.is_summed]:
        yield Note("info", "outside_ages", f"Ages {listed(outside)} are shown, but are not in the total.")
    text = "People often forget a recent birth, or misjudge the 12 months. The interval does not allow for that."
    yield Note("info", "recall", text)
