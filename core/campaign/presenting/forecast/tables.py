"""The tables of the forecast and its plans."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from core.campaign.forecast.outlook import LEAD, Outlook
from core.campaign.forecast.planning import PLANS, Planning, YearlyPlan
from core.campaign.forecast.study import ForecastStudy
from core.campaign.options import DROPOUT
from core.campaign.presenting.wording import own_share_text, plan_years, rate_text, year_name
from core.notation.formats import GENERAL, PERCENT, ROUGH, YEAR, fixed, percent
from core.notation.numbers import written
from core.options import NumberOption
from core.result import Cell, Heading, ResultTable

_PLAN = (Heading("plan", "Name", hidden=True), Heading("label", "Plan"))
_EFFORT = Heading("effort", "Effort a year", PERCENT, "The yearly rate at which those still to be won take up use")
_TOTALS = (
    Heading("won", "Users won", ROUGH, "Persuaded by the campaign itself, including those who later stop"),
    Heading("user_years", "Extra years of use", ROUGH, "User-years: one more person using for one year counts as 1"),
    Heading("cost", "Cost", ROUGH, "In the same money as the cost of winning a user"),
)
_LOW_AND_HIGH = (
    Heading("low", "95% low", PERCENT, "A new survey finds less than this once in 40 times"),
    Heading("high", "95% high", PERCENT, "A new survey finds more than this once in 40 times"),
)


def forecast_tables(study: ForecastStudy) -> tuple[ResultTable, ...]:
    outlook, planning = study.outlook, study.planning
    of_plans = _plans(outlook, planning), _assumptions(outlook, planning), _years(outlook, planning)
    return tuple(map(_without_blank_columns, (*of_plans, _forecast(outlook), _back_test(outlook))))


def setting_text(option: NumberOption, value: float) -> str:
    return own_share_text(value) if option.as_percent else written(round(value, 6))


def _without_blank_columns(table: ResultTable) -> ResultTable:
    """As when there is no population, or no budget. The JSON keeps them."""
    records = table.records()
    blank = {each.name for each in table.headings if records and all(row[each.name] is None for row in records)}
    return replace(
        table, headings=tuple(replace(each, hidden=each.hidden or each.name in blank) for each in table.headings)
    )


def _rows(*columns: Iterable[float]) -> tuple[tuple[Cell, ...], ...]:
    return tuple(tuple(map(float, row)) for row in zip(*columns, strict=True))


def _plans(outlook: Outlook, planning: Planning) -> ResultTable:
    def outcome(plan: YearlyPlan) -> tuple[float, ...]:
        won, years, cost = (float(each.sum()) for each in (plan.won, plan.user_years, plan.cost))
        return float(plan.effort[0]), float(plan.share[-1]), won, years, cost, cost / years if years else np.nan

    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (name, PLANS[name], *outcome(plan)) if plan else (name, f"{PLANS[name]}: out of reach", *[None] * 6)
        for name, plan in planning.plans.items()
    )
    footnotes = []
    if not outlook.flat:
        footnotes.append("No campaign means that past trends go on, with whatever programmes were behind them.")
    footnotes.append("Effort is the yearly rate of winning potential users: those who could ever use, and do not yet.")
    if planning.aimed:
        aim = f"For the target: the least constant effort that reaches {own_share_text(outlook.target)}."
        if not outlook.flat:
            aim += " It aims the middle of the forecast at the target, so the chance of reaching it is about even."
        footnotes.append(aim)
    if "best" in planning.plans:
        footnotes.append(
            "Steady: the constant effort that spends the budget. Best: the yearly efforts that buy the most years of "
            "use with it. It stops early, because years after the end do not count."
        )
    return ResultTable(
        "plans",
        "Plans",
        f"What each campaign plan achieves and costs {plan_years(outlook.period, planning.times[0])}, on the "
        "planner's assumptions.",
        (
            *_PLAN,
            replace(_EFFORT, label="First year's effort"),
            Heading("share", "Share using at the end", PERCENT),
            *_TOTALS,
            Heading("cost_per_user_year", "Cost per year of use", ROUGH),
        ),
        rows,
        tuple(footnotes),
    )


def _years(outlook: Outlook, planning: Planning) -> ResultTable:
    years = outlook.period.start + planning.times
    rows = tuple(
        (name, PLANS[name], *row)
        for name, plan in reversed(list(planning.plans.items()))
        if plan and plan.effort.any()
        for row in _rows(
            years[:-1], years[1:], plan.effort, plan.share, plan.extra_users, plan.won, plan.user_years, plan.cost
        )
    )
    return ResultTable(
        "plan_years",
        "Year by year",
        "Each campaign plan year by year, in people and money." if rows else "No plan calls for a campaign.",
        (
            *_PLAN,
            Heading("start", "From", YEAR),
            Heading("end", "To", YEAR),
            _EFFORT,
            Heading("share", "Share using", PERCENT, "At the end of the year"),
            Heading("extra_users", "Extra users", ROUGH, "At the end of the year, beyond those with no campaign"),
            *_TOTALS,
        ),
        rows,
        ("The share and the extra users are at each year's end. The rest are within the year.",) if rows else (),
        in_report=bool(rows),
    )


def _forecast(outlook: Outlook) -> ResultTable:
    period, population = outlook.period, outlook.population
    people = population.at(outlook.times)
    footnotes = [] if outlook.flat else ["The first row weighs all the surveys, so it need not equal the latest."]
    if population.known:
        years = population.measured_over
        since = ", as it did from {} to {}".format(*(year_name(period, year) for year in years)) if years else ""
        footnotes.append(f"The population changes by {rate_text(population.growth)} a year{since}.")
    caption = "held at the latest survey's" if outlook.flat else "with the band in which a new survey should fall"
    return ResultTable(
        "forecast",
        "Forecast",
        f"The share using contraception each year with no new campaign, {caption}.",
        (
            Heading("year", "Year", YEAR),
            Heading("share", "Share using", PERCENT, "A new survey is as likely to find more as to find less"),
            *_LOW_AND_HIGH,
            Heading("chance_of_target", f"Chance of {own_share_text(outlook.target)} or more", percent(0)),
            Heading("population", "Population", ROUGH),
            Heading("users", "Users", ROUGH),
        ),
        _rows(
            period.start + outlook.times,
            outlook.middle,
            *outlook.band,
            outlook.chances,
            people,
            people * outlook.middle,
        ),
        tuple(footnotes),
    )


def _back_test(outlook: Outlook) -> ResultTable:
    headings = (
        Heading("year", "Survey", YEAR),
        Heading("share", "Share found", PERCENT),
        Heading("known_to", "From surveys up to", YEAR),
        Heading("forecast", "Forecast", PERCENT),
        *_LOW_AND_HIGH,
        Heading("error", "Error, points", fixed(1), "The forecast less the share found"),
        Heading("error_of_no_change", "Error of no change", fixed(1), "The last share known less the share found"),
    )
    if (test := outlook.back_test) is None:
        caption = "There is no back-test: it needs surveys in two different years."
        return ResultTable("forecast_back_test", "Back-test", caption, headings, (), in_report=False, place="further")
    errors = (100 * (guess - test.found) for guess in (test.middle, test.unchanged))
    earlier = f"those at least {LEAD} years before it" if np.ptp(outlook.year) >= LEAD else "the first year's"
    return ResultTable(
        "forecast_back_test",
        "Back-test",
        f"Each later survey forecast from {earlier}, beside assuming no change. The forecast was "
        f"{fixed(1)(100 * test.error)} points out on average, and no change {fixed(1)(100 * test.error_of_no_change)}. "
        f"The 95% band held {len(test.year) - test.missed} of {len(test.year)}.",
        headings,
        _rows(test.year, test.found, test.known_to, test.middle, test.low, test.high, *errors),
        place="further",
    )


def _assumptions(outlook: Outlook, planning: Planning) -> ResultTable:
    def cost(number: float) -> Cell:
        if not (planning.aimed and outlook.population.known):
            return None
        return "Out of reach" if np.isnan(number) else float(number)

    rows = tuple(
        (
            swing.option.name,
            ", ".join(filter(None, [swing.option.label, swing.option.unit]))
            + (" (measured)" if swing.option is DROPOUT and planning.dropout_source else ""),
            *(setting_text(swing.option, value) for value in (swing.used, *swing.settings)),
            *map(cost, swing.target_cost),
            *map(float, swing.user_years),
        )
        for swing in planning.swings
    )
    as_assumed = []
    if planning.aimed and outlook.population.known:
        as_assumed.append(f"the target costs {ROUGH(planning.aimed.cost.sum())}")
    if best := planning.plans.get("best"):
        as_assumed.append(f"the best plan for the budget buys {ROUGH(best.user_years.sum())} extra years of use")
    standing = "They are not estimates."
    if planning.dropout_source:
        standing = f"The dropout was measured, in {planning.dropout_source}. The others are not estimates."
    return ResultTable(
        "assumptions",
        "Assumptions",
        f"The assumptions behind the campaign plans, each set lower and higher in turn. {standing}",
        (
            Heading("name", "Name", hidden=True),
            Heading("label", "Assumption"),
            *(Heading(name, name.capitalize(), GENERAL) for name in ("assumed", "lower", "higher")),
            *(Heading(f"target_cost_{side}", f"Target's cost if {side}", ROUGH) for side in ("lower", "higher")),
            *(
                Heading(
                    f"user_years_{side}", f"Years of use if {side}", ROUGH, "Bought by the best plan for the budget"
                )
                for side in ("lower", "higher")
            ),
        ),
        rows,
        (f"As assumed, {', and '.join(as_assumed)}.",) if as_assumed else (),
    )
