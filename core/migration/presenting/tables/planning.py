"""The answers to a planner's questions."""

import math
from collections.abc import Iterator

from core.migration.presenting.tables.cells import INTERVAL, estimate_headings, interval_kind
from core.migration.study import Comparison, MigrationStudy
from core.notation.formats import COUNT, GENERAL, PERCENT, fixed, percent
from core.result import Heading, ResultTable, Shown

_CHOICE = "The model was chosen by AIC, so the intervals also allow for the other models that fit about as well."


def planning_table(study: MigrationStudy) -> ResultTable:
    plan, sample, (at_least, households) = study.plan, study.sample, study.request
    counted, units = study.nouns.counted, study.nouns.units
    enough, among = f"{at_least:,} or more {counted}", f"{households:,} {units}"
    share = sample.share_with(at_least)
    total = None if sample.is_censored else sample.mean * households
    shares = percent(3 if 0 < plan.share.estimate < 0.01 else 1)
    number = GENERAL if plan.migrants.estimate < 100 else COUNT
    lines = (
        ("share", f"Share of {units} with {enough}", shares, (share, *plan.share)),
        (
            "households",
            f"{units.title} with {enough}, among {households:,}",
            fixed(1) if plan.share.estimate * households < 100 else COUNT,
            (share * households, *plan.share.times(households)),
        ),
        ("migrants", f"{counted.title} expected among {among}", number, (total, *plan.migrants)),
        ("found", f"{counted.title} that a new count of {among} may find", COUNT, (None, *plan.found)),
    )
    return ResultTable(
        "planning",
        "Planning",
        f"The {counted} to plan for, as {study.focus.model.in_full} estimates them, with {interval_kind(study)}.",
        (
            Heading("name", "Name", hidden=True),
            Heading("quantity", "Quantity"),
            Heading("observed", "Observed", GENERAL, "Straight from the table, with no model"),
            *INTERVAL,
        ),
        tuple((name, label, *(Shown(cell, form) for cell in cells)) for name, label, form, cells in lines),
        tuple(_footnotes(study)),
    )


def _footnotes(study: MigrationStudy) -> Iterator[str]:
    plan = study.plan
    if math.isnan(plan.migrants.estimate):
        mend = "Divide that class" + ", or choose a simpler model" * study.sample.has_tail
        yield f"The open class hides too much for the blanks to be estimated. {mend}."
        return
    if study.chosen_by_aic:
        yield _CHOICE
    yield f"The last row adds the chance of who is counted, if the {study.nouns.units} are drawn one by one at random."
    if not plan.share.se > 0:
        yield "An estimate of none or all has no interval. That does not make it certain."


def group_plans_table(study: MigrationStudy, comparison: Comparison) -> ResultTable:
    (at_least, households), counted, units = study.request, study.nouns.counted, study.nouns.units
    number = GENERAL if any(plan.migrants.estimate < 10 for plan in comparison.plans) else COUNT
    shares = percent(3) if any(0 < plan.share.estimate < 0.001 for plan in comparison.plans) else PERCENT
    footnotes = [_CHOICE] * study.chosen_by_aic
    if not all(plan.migrants.se > 0 for plan in comparison.plans):
        footnotes.append("A blank means that the group has too few classes or clusters to tell.")
    return ResultTable(
        "group_plans",
        "Plans by group",
        f"In each group, the share of {units} with {at_least:,} or more {counted}, and the {counted} to expect among "
        f"{households:,} {units}, from its own fit of {study.focus.model.in_full}.",
        (
            Heading("group", "Group"),
            *estimate_headings("share", f"With {at_least:,} or more", shares),
            *estimate_headings("migrants", f"{counted.title} in {households:,}", number),
        ),
        tuple(
            (sample.name, *plan.share, *plan.migrants)
            for sample, plan in zip(comparison.samples, comparison.plans, strict=True)
        ),
        tuple(footnotes),
    )
