"""The answers to a planner's questions."""

import math
from collections.abc import Iterator

from core.migration.presenting.compared import kind, labels, mark_footnotes, with_filters
from core.migration.presenting.tables.cells import ESTIMATE, interval_kind
from core.migration.study import ComparisonStudy, MigrationStudy
from core.notation.formats import COUNT, GENERAL, PERCENT, fixed, percent
from core.presenting.estimates import EstimateColumns
from core.presenting.subset import whom
from core.result import Heading, ResultTable, Shown

_CHOICE = "The model was chosen by AIC, so the intervals also allow for the other models that fit about as well."


def planning_table(study: MigrationStudy) -> ResultTable:
    plan, sample, (at_least, households) = study.plan, study.sample, study.request
    counted, units = study.nouns.counted, study.nouns.units
    enough, among = f"{at_least:,} or more {counted}", whom(f"{households:,} {units}", study.subset)
    share = sample.share_with(at_least)
    total = None if sample.is_censored else sample.mean * households
    shares = percent(3 if 0 < plan.share.value < 0.01 else 1)
    number = GENERAL if plan.migrants.value < 100 else COUNT
    lines = (
        ("share", f"Share of {units} with {enough}", shares, share, plan.share),
        (
            "households",
            f"{units.title} with {enough}, among {among if study.subset else f'{households:,}'}",
            fixed(1) if plan.share.value * households < 100 else COUNT,
            share * households,
            plan.share.times(households),
        ),
        ("migrants", f"{counted.title} expected among {among}", number, total, plan.migrants),
        ("found", f"{counted.title} that a new count of {among} may find", COUNT, None, plan.found),
    )
    return ResultTable(
        "planning",
        "Planning",
        f"The {counted} to plan for, as {study.focus.model.in_full} estimates them, with {interval_kind(study)}.",
        (
            Heading("name", "Name", hidden=True),
            Heading("quantity", "Quantity"),
            Heading("observed", "Observed", GENERAL, "Straight from the table, with no model"),
            *ESTIMATE.headings,
        ),
        tuple(
            (name, label, Shown(observed, form), *ESTIMATE.cells(estimate, form))
            for name, label, form, observed, estimate in lines
        ),
        tuple(_footnotes(study)),
    )


def _footnotes(study: MigrationStudy) -> Iterator[str]:
    plan = study.plan
    if math.isnan(plan.migrants.value):
        advice = "Split that class, or choose a simpler model." if study.sample.has_tail else "Split that class."
        yield f"The open class hides too much for the blanks to be estimated. {advice}"
        return
    if study.chosen_by_aic:
        yield _CHOICE
    yield f"The last row adds the chance of who is counted, if the {study.nouns.units} are drawn one by one at random."
    if plan.share.value in (0, 1):
        yield "An estimate of none or all has no interval. That does not make it certain."


def group_plans_table(study: MigrationStudy, comparison: ComparisonStudy) -> ResultTable:
    (at_least, households), counted, units = study.request, study.nouns.counted, study.nouns.units
    number = GENERAL if any(plan.migrants.value < 10 for plan in comparison.plans) else COUNT
    shares = percent(3) if any(0 < plan.share.value < 0.001 for plan in comparison.plans) else PERCENT
    share = EstimateColumns("share", f"With {at_least:,} or more", shares, se="hidden")
    migrants = EstimateColumns("migrants", f"{counted.title} in {households:,}", number, se="hidden")
    each, footnotes = kind(comparison), list(mark_footnotes(study, comparison))
    if study.chosen_by_aic:
        footnotes.append(_CHOICE)
    if not all(plan.migrants.se > 0 or plan.migrants.support.is_census for plan in comparison.plans):
        footnotes.append(f"A blank means that the {each} has too few classes or clusters to tell.")
    among = whom(f"{households:,} {units}", study.subset if comparison.within else "")
    caption = (
        f"In each {each}, the share of {units} with {at_least:,} or more {counted}, and the {counted} to expect among "
        f"{among}, from its own fit of {study.focus.model.in_full}."
    )
    return ResultTable(
        "group_plans",
        f"Plans by {each}",
        with_filters(caption, study, comparison),
        (Heading("group", each.capitalize()), *share.headings, *migrants.headings),
        tuple(
            (label, *share.cells(plan.share), *migrants.cells(plan.migrants))
            for label, plan in zip(labels(comparison), comparison.plans, strict=True)
        ),
        tuple(footnotes),
    )
