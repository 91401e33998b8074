"""The tables of a women's survey."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from core.campaign.observed.calendar import FIRST_MONTH, LAST_MONTH, Discontinuation
from core.campaign.observed.use import (
    DEMAND_SATISFIED,
    DEMAND_SATISFIED_MODERN,
    PREVALENCE,
    GroupUse,
    MethodMix,
    SurveyUse,
)
from core.campaign.presenting.observed.wording import SHARES, interviewed, women_of
from core.histories.presenting.summary import grouping
from core.histories.presenting.tables import group_headings
from core.notation.formats import COUNT, PERCENT, counted, p_phrase
from core.presenting.differences import difference_cells, difference_headings, joint_test_footnote
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.presenting.groups import NOT_RANDOM
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable, RowHeading
from core.stats.estimates import Estimate

_Row = tuple[Cell, ...]

_SHARE = EstimateColumns("share", "Share", PERCENT, prefix="")
_NAMED = (Heading("name", "Name", hidden=True), Heading("quantity", "Quantity"), *_SHARE.headings)
_DEMAND = "Demand is the users and the women with unmet need together."


def survey_tables(survey: SurveyUse, subset: str) -> Iterator[ResultTable]:
    groups = survey.groups
    if groups:
        yield _by_group(survey, groups, subset)
    yield _use(survey, subset)
    if survey.mix:
        yield _methods(survey, survey.mix)
    if survey.discontinuation:
        yield _discontinuation(survey.discontinuation, interviewed(survey))
    if survey.mix and groups:
        yield _methods_by_group(survey, survey.mix, groups)


def _use(survey: SurveyUse, subset: str) -> ResultTable:
    rows = tuple((name, SHARES[name], *_SHARE.cells(share)) for name, share in survey.shares.items())
    footnotes = (
        *few_records_footnotes((share.support for share in survey.shares.values()), "women"),
        *([_DEMAND] if DEMAND_SATISFIED in survey.shares else []),
    )
    caption = f"Contraceptive use among the survey's {COUNT(len(survey.rows))} {women_of(survey, subset)}."
    return ResultTable("use", "Use", caption, _NAMED, rows, footnotes, place="further" if survey.groups else "main")


def _by_group(survey: SurveyUse, groups: GroupUse, subset: str) -> ResultTable:
    first = EstimateColumns(PREVALENCE, SHARES[PREVALENCE], PERCENT, prefix="", se="hidden")
    others = [
        EstimateColumns(name, label, PERCENT, se="hidden", limits="hidden")
        for name, label in SHARES.items()
        if name != PREVALENCE
    ]
    headings = [*group_headings(), Heading("women", "Women", COUNT, "Unweighted"), *first.headings]
    # The difference's own limits would make the table too wide for a page.
    headings += (replace(each, hidden=each.name not in ("difference", "p")) for each in difference_headings(PERCENT))
    for columns in others:
        is_shown = columns.name in survey.shares and columns.name != DEMAND_SATISFIED_MODERN
        headings += columns.headings if is_shown else (replace(each, hidden=True) for each in columns.headings)

    def row(key: str, name: str, women: int, shares: Mapping[str, Estimate], at: int | None) -> _Row:
        gap = difference_cells(groups.shares[PREVALENCE], at, PERCENT)
        rest = (cell for columns in others for cell in columns.cells(shares.get(columns.name, Estimate())))
        return key, name, women, *first.cells(shares[PREVALENCE]), *gap, *rest

    intervals = {name: found.intervals("logit") for name, found in groups.shares.items()}
    rows = [
        row(name, name, groups.women[at], {share: own[at] for share, own in intervals.items()}, at)
        for at, name in enumerate(groups.names)
    ]
    rows.append(row("all", whom(f"All {women_of(survey)}", subset), len(survey.rows), survey.shares, None))
    footnotes = (
        *few_records_footnotes((each.support for own in intervals.values() for each in own), "women"),
        "The limits and the difference are for any method.",
        joint_test_footnote(groups.names, groups.shares[PREVALENCE]),
        *_other_tests(groups),
        NOT_RANDOM,
    )
    caption = f"Contraceptive use among {women_of(survey, subset)}, {grouping(survey.records)}."
    return ResultTable("use_by_group", "Groups", caption, tuple(headings), tuple(rows), footnotes, summary_rows=1)


def _other_tests(groups: GroupUse) -> list[str]:
    tests = [
        f"{SHARES[name]}: {p_phrase(found.test.p)}."
        for name, found in groups.shares.items()
        if name not in (PREVALENCE, DEMAND_SATISFIED_MODERN) and found.test.p is not None
    ]
    return [f"The same test for the other columns. {' '.join(tests)}"] if tests else []


def _methods(survey: SurveyUse, mix: MethodMix) -> ResultTable:
    rows = tuple((method, *_SHARE.cells(share)) for method, share in mix.shares.items())
    caption = f"The method mix: the methods of the {COUNT(mix.users)} {women_of(survey)} who use one."
    footnotes = few_records_footnotes((share.support for share in mix.shares.values()), "users")
    return ResultTable(
        "method_mix", "Method mix", caption, (Heading("method", "Method"), *_SHARE.headings), rows, footnotes
    )


def _methods_by_group(survey: SurveyUse, whole: MethodMix, groups: GroupUse) -> ResultTable:
    mixes = list(zip(groups.names, groups.mixes, strict=True))
    rows = tuple((name, method, *_SHARE.cells(mix.shares[method])) for name, mix in mixes for method in whole.shares)
    return ResultTable(
        "method_mix_by_group",
        "Mix by group",
        f"The methods of the {women_of(survey)} who use one, {grouping(survey.records)}.",
        (Heading("group", "Group", hidden=True), Heading("method", "Method"), *_SHARE.headings),
        rows,
        few_records_footnotes((share.support for mix in groups.mixes for share in mix.shares.values()), "users"),
        place="further",
        row_headings=tuple(
            RowHeading(at * len(whole.shares), f"{name} ({counted(mix.users, 'user', 'users')})")
            for at, (name, mix) in enumerate(mixes)
        ),
    )


def _discontinuation(found: Discontinuation, women: str) -> ResultTable:
    rows: tuple[_Row, ...] = (
        ("switching", "Switched at once to another method", *_SHARE.cells(found.switching)),
        ("stopping", "Stopped, with no other method", *_SHARE.cells(found.stopping)),
        ("discontinuation", "Discontinued, for any reason", *_SHARE.cells(found.any_reason)),
    )
    caption = (
        f"The share of episodes of use that ended within 12 months, among all {women}, married now or not. "
        f"{COUNT(found.episodes)} episodes began {FIRST_MONTH} to {LAST_MONTH} months before the interview."
    )
    footnotes = [*few_records_footnotes([found.any_reason.support], "episodes")]
    if found.dropout >= 0 and not found.stopping.support.has_few_records:
        footnotes.append(f"At a constant rate, those who stopped give a dropout of {PERCENT(found.dropout)} a year.")
    return ResultTable("discontinuation", "Discontinuation", caption, _NAMED, rows, tuple(footnotes), summary_rows=1)
