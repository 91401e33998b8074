"""The tables of total fertility rates: for groups, and for blocks of background variables."""

import math
from collections.abc import Iterator, Sequence

from core.fertility.observed.schedule import FEWEST_BIRTHS, FEWEST_YEARS
from core.fertility.observed.study import GroupRates, ObservedGroups, ObservedStudy
from core.fertility.presenting.observed.formats import TFR, TOTAL_MARKS, mark_footnotes, thin, total_mark
from core.figure import Place
from core.histories.presenting.factors import approximate_blocks
from core.histories.presenting.summary import background, grouping, method, period
from core.histories.presenting.tables import THIN_MARK, group_headings, unbounded_footnotes
from core.notation.formats import COUNT, GENERAL, P_VALUE, p_phrase
from core.presenting.blocks import ALL, missing_footnotes, stub
from core.presenting.differences import difference_cells, difference_headings, joint_test_footnote
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.presenting.groups import NOT_RANDOM
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable

_Row = tuple[Cell, ...]

_WOMEN = Heading("women", "Women", COUNT, "Unweighted")
_TOTAL = EstimateColumns("tfr", "Total fertility rate", TFR, "Births per woman", prefix="")
_BY = Heading("by", "By", hidden=True)


def by_group(study: ObservedStudy, groups: ObservedGroups, subset: str, place: Place) -> ResultTable:
    headings = (*group_headings(), _WOMEN, *_TOTAL.headings, *difference_headings(TFR))

    def row(key: str, name: str, group: GroupRates, at: int | None) -> _Row:
        return key, name, group.women, *_cells(group), *difference_cells(groups.totals, at, TFR)

    rows = [row(group.name, group.name, group, at) for at, group in enumerate(groups.each)]
    rows.append(row(ALL, whom("All women", subset), study.everyone, None))
    footnotes = (
        *_footnotes(study, groups.each, rows),
        f"{joint_test_footnote(groups.names, groups.totals)} {NOT_RANDOM}",
        method(study.histories, by_jackknife=study.by_jackknife),
    )
    caption = _caption(study, grouping(study.histories.records))
    return ResultTable("tfr_by_group", "Groups", caption, headings, tuple(rows), footnotes, summary_rows=1, place=place)


def by_background(study: ObservedStudy, subset: str, place: Place) -> ResultTable:
    headings = (
        _BY,
        Heading("level", "Level", hidden=True),
        Heading("sublevel", "Sublevel", hidden=True),
        Heading("name", "Background characteristic"),
        *_TOTAL.headings,
        _WOMEN,
    )
    blocks = [each.block for each in study.blocks]
    labels, row_headings = stub(blocks)
    keys = [(block.name, *level.keys) for block in blocks for level in block.levels]
    lines = zip(
        [*keys, (ALL, ALL, "")], [*labels, whom("All women", subset)], [*study.levels, study.everyone], strict=True
    )
    rows = tuple((*key, label, *_cells(group), group.women) for key, label, group in lines)
    footnotes = (
        *_footnotes(study, study.levels, rows),
        *missing_footnotes(blocks, "women"),
        *approximate_blocks(study.histories),
        _tests_footnote(study),
        NOT_RANDOM,
        method(study.histories, by_jackknife=study.by_jackknife),
    )
    caption = _caption(study, background(blocks))
    return ResultTable(
        "tfr_by", "Background", caption, headings, rows, footnotes, 1, place=place, row_headings=row_headings
    )


def background_tests(study: ObservedStudy) -> ResultTable:
    """A footnote gives these on screen and on paper."""
    headings = (_BY, Heading("wald", "Wald statistic", GENERAL), Heading("df", "df", COUNT), Heading("p", "p", P_VALUE))
    tests = {each.block.name: each.totals.test for each in study.blocks}
    rows = tuple((name, test.statistic, test.df, test.p) for name, test in tests.items())
    caption = "Wald's test that the total fertility rates in a block are equal."
    return ResultTable("tfr_by_tests", "Tests", caption, headings, rows, place="json")


def _caption(study: ObservedStudy, split: str) -> str:
    return f"The total fertility rate {split}, in births per woman, in {period(study.histories.window)}."


def _cells(group: GroupRates) -> _Row:
    thin_mark = THIN_MARK if thin(group.schedule).any() else ""
    return _TOTAL.cells(group.schedule.total, mark=thin_mark + total_mark(group.schedule))


def _footnotes(study: ObservedStudy, groups: Sequence[GroupRates], rows: Sequence[_Row]) -> Iterator[str]:
    """What each mark and each blank means."""
    totals = [group.schedule.total for group in (*groups, study.everyone)]
    yield from few_records_footnotes((each.support for each in totals), "women")
    yield from mark_footnotes(rows, TOTAL_MARKS)
    yield from unbounded_footnotes(totals)
    if any(math.isnan(group.schedule.total.value) for group in groups):
        yield "A rate is blank if the group has no women of some age."
    if any(group.schedule.is_unsteady for group in groups):
        yield (
            f"A rate has no interval or test if it rests on under {FEWEST_BIRTHS} births, or on under {FEWEST_YEARS} "
            "woman-years at some age."
        )


def _tests_footnote(study: ObservedStudy) -> str:
    results = []
    for each in study.blocks:
        p, tested, levels = each.totals.test.p, len(each.totals.tested), len(each.each)
        result = "cannot be tested" if p is None else p_phrase(p)
        if p is not None and tested < levels:
            result += f" ({COUNT(tested)} of its {COUNT(levels)} rows)"
        results.append(f"{each.block.title}: {result}.")
    return f"Wald's test asks whether the rates in a block are equal. {' '.join(results)}"
