"""The table that sets data sets side by side."""

from collections.abc import Iterator

from core.fertility.comparison import Pair
from core.fertility.couples import Couples
from core.fertility.presenting.formats import QUANTITIES, RATE
from core.fertility.presenting.observed.formats import PARTIAL_MARK, TOTAL_MARKS, total_mark
from core.fertility.study import FertilityStudy
from core.fertility.tallied import ages_label
from core.notation.formats import COUNT, GENERAL, listed
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.problems import quoted
from core.result import Cell, Heading, ResultTable, Shown

_DIFFERENCE = EstimateColumns(
    "difference", "Difference", GENERAL, "The data set in view, less the other", prefix="", se="absent", p="shown"
)


def comparison(study: FertilityStudy) -> ResultTable:
    several = len(study.others) > 1
    headings = (
        Heading("compared_with", "Compared with", hidden=not several),
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        Heading("this", quoted(study.couples.name, 24), GENERAL, "The data set in view"),
        Heading("other", "The other" if several else quoted(study.others[0].name, 24), GENERAL),
        *_DIFFERENCE.headings,
    )
    rows = tuple((pair.other.name, *row) for pair in study.pairs for row in _rows(pair))
    caption = "The data sets side by side."
    for side in study.sides:
        if side.subset:
            caption += f" {quoted(side.name, 24)} has only rows where {side.subset}."
    return ResultTable("comparison", "Comparison", caption, headings, rows, tuple(_footnotes(study)))


def _rows(pair: Pair) -> Iterator[tuple[Cell, ...]]:
    sides = (pair.this, pair.other)
    if pair.this.has_rates and pair.other.has_rates:
        totals = (marked(side.total.value, RATE, side.total.support, _mark(side)) for side in sides)
        yield "tfr", "Total fertility rate, observed", *totals, *_DIFFERENCE.cells(pair.total_difference, RATE)
    if any(side.has_only_rates for side in sides):
        return
    for key, (label, shown) in QUANTITIES.items():
        if key != "resident":
            own = (marked(side.estimates[key].value, shown, side.estimates[key].support) for side in sides)
            yield key, label, *own, *_DIFFERENCE.cells(pair.difference(key), shown)
    sizes = (Shown(side.sample.n if side.sample else None, COUNT) for side in sides)
    yield "n_intervals", "Intervals observed", *sizes, None, None, None, None


def _mark(side: Couples) -> str:
    return total_mark(side.observed.everyone.schedule) if side.observed else ""


def _footnotes(study: FertilityStudy) -> Iterator[str]:
    supports = (each.support for side in study.sides for each in (side.total, side.estimates["interval"]))
    yield from few_records_footnotes(supports, "women" if study.couples.observed else "intervals")
    if study.couples.observed and any(map(_mark, study.sides)):
        yield TOTAL_MARKS[PARTIAL_MARK]
    if not all(pair.shares_sample for pair in study.pairs):
        yield (
            "Between separate samples, a difference in what was observed has Welch's interval and test. The others "
            "combine the two sides' own intervals."
        )
    if any(pair.shares_sample for pair in study.pairs):
        yield (
            "Data sets from one survey are not independent. Only what was observed is tested, allowing for the rows "
            "and clusters that they share. That needs the same clusters and strata in both."
        )
    if len({side.span for side in study.sides if side.has_rates}) > 1:
        spans = (f"{ages_label(*side.span)} in {quoted(side.name, 24)}" for side in study.sides if side.has_rates)
        yield f"Totals for different ages have no difference. The ages are {listed(list(spans))}."
    if all(pair.this.has_only_rates or pair.other.has_only_rates for pair in study.pairs):
        return
    yield "The paper's rate, p′ and S have a meaning only for couples who meet on yearly visits."
    if not all(side.sample or side.has_only_rates for side in study.sides):
        yield "A data set with an empty table stands for the parameters entered, which are taken as known."
