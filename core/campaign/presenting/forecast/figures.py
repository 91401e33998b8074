"""The figures of the forecast and its plans. One with nothing to show is left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.campaign.forecast.outlook import Outlook
from core.campaign.forecast.planning import PLANS, Planning, YearlyPlan
from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.tables import setting_text
from core.campaign.presenting.wording import by_the_end, own_share_text
from core.figure import NEUTRAL, Axis, Band, Figure, Guide, Line, Points, Series, Spans
from core.notation.formats import amount, percent

_STYLES = {"none": 0, "target": 1, "steady": 2, "best": 3}
_SHARE = Axis("Share using contraception", percent=True, from_zero=True)
_USER_YEARS = "Extra years of use"


def forecast_figures(study: ForecastStudy) -> tuple[Figure, ...]:
    outlook, planning = study.outlook, study.planning
    figures = [_fan(outlook)]
    if campaigns := {name: plan for name, plan in planning.plans.items() if plan and plan.effort.any()}:
        figures.append(_plans(outlook, planning, campaigns))
        if outlook.population.known:
            figures += [_spending(outlook, planning, campaigns), *_returns(outlook, planning), _swings(planning)]
    return *figures, *_back_test(outlook)


def _years(span: float) -> Axis:
    return Axis("Year", whole=bool(span >= 3), calendar=True)


def _target(outlook: Outlook) -> Guide:
    return Guide(y=outlook.target, label=f"Target, {own_share_text(outlook.target)}", style=NEUTRAL)


def _fan(outlook: Outlook) -> Figure:
    years = outlook.period.start + outlook.times
    chances = ", ".join(percent(0)(chance) for chance in sorted(outlook.bands))
    bands = [Band(years, *ends) for ends in outlook.bands.values()]
    caption = "The share using contraception, as surveyed and then with no new campaign."
    if bands:
        bands[0] = replace(bands[0], label=f"{chances} bands")
        caption += " A new survey should fall in the inner band half the time, and in the outer 19 times in 20."
    return Figure(
        "forecast",
        "Forecast",
        caption,
        _years(years[-1] - outlook.year[0]),
        _SHARE,
        (
            Points(outlook.year, outlook.share, label="Surveys", style=NEUTRAL),
            Line(years, outlook.middle, label="No change" if outlook.flat else "Forecast", headline=True),
            *bands,
            _target(outlook),
        ),
    )


def _plans(outlook: Outlook, planning: Planning, campaigns: dict[str, YearlyPlan]) -> Figure:
    start = outlook.period.start
    lines = (
        Line(
            start + planning.times,
            np.append(planning.start_share, plan.share),
            label=PLANS[name],
            style=_STYLES[name],
            headline=True,
        )
        for name, plan in campaigns.items()
    )
    return Figure(
        "plans",
        "Plans",
        "The share using contraception under each campaign plan. Each is at least as uncertain as the forecast.",
        _years(outlook.period.length),
        _SHARE,
        (Line(start + outlook.times, outlook.middle, label=PLANS["none"]), *lines, _target(outlook)),
    )


def _spending(outlook: Outlook, planning: Planning, campaigns: dict[str, YearlyPlan]) -> Figure:
    edges, lengths = np.repeat(outlook.period.start + planning.times, 2)[1:-1], np.diff(planning.times)
    return Figure(
        "spending",
        "Spending",
        "What each campaign plan spends a year.",
        _years(outlook.period.length),
        Axis("Cost a year", from_zero=True),
        tuple(
            Line(edges, np.repeat(plan.cost / lengths, 2), label=PLANS[name], style=_STYLES[name], headline=True)
            for name, plan in campaigns.items()
        ),
    )


def _returns(outlook: Outlook, planning: Planning) -> Iterator[Figure]:
    if (returns := planning.returns) is None:
        return
    series: list[Series] = [
        Line(returns.budget, returns.best, label="Best timing", style=_STYLES["best"], headline=True),
        Line(returns.budget, returns.steady, label="Steady effort", style=_STYLES["steady"]),
    ]
    if plan := planning.aimed:
        series.append(
            Points([plan.cost.sum()], [plan.user_years.sum()], label=PLANS["target"], style=_STYLES["target"])
        )
    if planning.budget:
        series.append(Guide(x=planning.budget, label=f"Your budget, {amount(planning.budget)}", style=NEUTRAL))
    yield Figure(
        "budgets",
        "Budgets",
        f"The extra years of contraceptive use that each budget buys {by_the_end(outlook.period)}.",
        Axis("Budget for all the years", from_zero=True),
        Axis(_USER_YEARS, from_zero=True),
        tuple(series),
    )


def _swings(planning: Planning) -> Figure:
    """For the budget if there is one, and otherwise for the target. The widest bar is on top."""
    if planning.budget and (best := planning.plans["best"]):
        subject, label, centre = "years of use that the budget buys at best", _USER_YEARS, best.user_years.sum()
        ends = np.array([swing.user_years for swing in planning.swings])
    else:
        assert planning.aimed
        subject, label, centre = "cost of reaching the target", "Cost of reaching the target", planning.aimed.cost.sum()
        ends = np.array([swing.target_cost for swing in planning.swings])
    order = np.argsort(abs(ends - centre).sum(axis=1))
    names = tuple(
        f"{swing.option.label}, {' or '.join(setting_text(swing.option, value) for value in swing.settings)}"
        for swing in (planning.swings[at] for at in order)
    )
    bars = (
        Spans(range(len(order)), np.full(len(order), centre), ends[order, side], label=name, style=4 + side)
        for side, name in enumerate(("If lower", "If higher"))
    )
    caption = f"How the {subject} would change if each assumption were lower or higher."
    if np.isnan(ends).any():
        caption += " A bar is missing where the target would be out of reach."
    return Figure(
        "assumptions",
        "Assumptions",
        caption,
        Axis(label),
        Axis("Assumption", whole=True, names=names),
        (*bars, Guide(x=float(centre), label="As assumed", style=NEUTRAL)),
    )


def _back_test(outlook: Outlook) -> Iterator[Figure]:
    if test := outlook.back_test:
        yield Figure(
            "forecast_back_test",
            "Back-test",
            "Each survey beside what was forecast for it from earlier surveys alone, and beside assuming no change.",
            _years(np.ptp(outlook.year)),
            _SHARE,
            (
                Points(test.year, test.middle, test.low, test.high, label="Forecast, with 95% band"),
                Points(test.year, test.unchanged, label="No change", style=1),
                Line(outlook.year, outlook.share, markers=True, label="Surveys", style=NEUTRAL),
            ),
            place="further",
        )
