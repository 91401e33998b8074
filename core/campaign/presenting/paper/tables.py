"""The result tables."""

import math
from itertools import pairwise

import numpy as np

from core.campaign.control import fixed_total
from core.campaign.paper.bands import QUANTITIES
from core.campaign.paper.study import PaperStudy, Strategy
from core.campaign.presenting.published import published_table
from core.campaign.presenting.wording import by_the_end, rate_text, span_text, year_name
from core.notation.formats import (
    COUNT,
    GENERAL,
    P_VALUE,
    PERCENT,
    ROUGH,
    YEAR,
    Format,
    fixed,
    listed,
    p_phrase,
    percent,
)
from core.presenting.estimates import EstimateColumns
from core.result import Cell, Heading, ResultTable, Shown

RATE_LABELS = {"gamma1": "Non-adopters' growth, γ₁", "gamma2": "Crowding, γ₂", "beta1": "Adopters' growth, β₁"}
EFFORT_FORMAT = percent(2)

_RATE = EstimateColumns("estimate", "Estimate", prefix="")
_STRATEGY = (Heading("strategy", "Name", hidden=True), Heading("label", "Strategy"))
_EFFORT_HELP = "The yearly rate at which non-adopters are won over"
_QUANTITIES = (
    Heading("new_adopters", "New adopters", ROUGH, "Won over by the campaign since it began"),
    Heading("non_adopters", "Non-adopters", ROUGH),
    Heading("adopters", "Adopters", ROUGH, "Those there at the start, those won, and the growth of both"),
    Heading("total", "Total", ROUGH),
    Heading("share", "Share", PERCENT, "Adopters as a share of the total"),
)


def paper_tables(study: PaperStudy) -> tuple[ResultTable, ...]:
    return (
        _strategies(study),
        _intervals(study),
        _yearly(study),
        _estimates(study),
        _back_test(study),
        _fixed_total(study),
        published_table(study.surveys),
    )


def _surveyed(study: PaperStudy) -> Format:
    """Whole people, unless the populations are so small that they must be in thousands or millions."""
    return COUNT if study.start.total >= 500 else GENERAL


def _strategies(study: PaperStudy) -> ResultTable:
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (strategy.name, strategy.label, _effort_in_words(study, strategy), *map(strategy.final, QUANTITIES))
        for strategy in study.strategies.values()
    )
    footnotes = ["No campaign means that past trends go on, with whatever programmes were behind them."]
    if study.infeasible:
        footnotes.append(f"The paper's own path is infeasible here: {study.infeasible}.")
    return ResultTable(
        "strategies",
        "Strategies",
        f"Where the paper's equations say that each campaign strategy leads {by_the_end(study.period)}.",
        (*_STRATEGY, Heading("effort", "Effort a year", help=_EFFORT_HELP), *_QUANTITIES),
        rows,
        tuple(footnotes),
    )


def _effort_in_words(study: PaperStudy, strategy: Strategy) -> str:
    if strategy.path is None:
        return "Infeasible" if strategy.name == "published" else "Out of reach"
    if strategy.plan is None:
        effort = strategy.path.effort
        over = ", above your limit" if effort.max() > study.max_effort else ""
        return f"{rate_text(effort[0])} moving to {rate_text(effort[-1])}{over}"
    steps = [
        f"{rate_text(phase.effort)} for {span_text(following.start - phase.start)}, "
        for phase, following in pairwise(strategy.plan)
    ]
    last = rate_text(strategy.plan[-1].effort)
    return f"{''.join(steps)}then {last}" if steps else last


def _intervals(study: PaperStudy) -> ResultTable:
    banded = [strategy for strategy in study.strategies.values() if strategy.bands]
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (strategy.name, strategy.label, limit, *(float(strategy.bands[name][side, -1]) for name in QUANTITIES))
        for strategy in banded
        for side, limit in enumerate(("low", "high"))
    )
    footnote = (
        _covered(study) if rows else "There are none: the draws are turned off, or no rate in use has a standard error."
    )
    return ResultTable(
        "intervals",
        "Intervals",
        f"95% intervals for where each campaign strategy leads {by_the_end(study.period)}, if it is not changed.",
        (*_STRATEGY, Heading("limit", "Limit"), *_QUANTITIES),
        rows,
        (footnote,),
        in_report=bool(rows),
    )


def _covered(study: PaperStudy) -> str:
    if study.start_drawn:
        covered, lacking = "the estimated rates and the starting state", []
    else:
        covered, lacking = "the estimated rates", ["the starting state"]
    if any(name in study.overrides for name in RATE_LABELS):
        lacking.append("any rate that you set")
    return f"They cover error in {covered}. They lack the error in {listed([*lacking, 'the model itself'])}."


def _yearly(study: PaperStudy) -> ResultTable:
    places = study.times.searchsorted(study.table_times)
    rows: list[tuple[Cell, ...]] = []
    for strategy in study.strategies.values():
        if strategy.path is not None:
            columns = [getattr(strategy.path, name)[places] for name in ("effort", *QUANTITIES)]
            numbers = np.column_stack([study.period.start + study.table_times, *columns]).tolist()
            rows += [(strategy.name, strategy.label, *row) for row in numbers]
    headings = (Heading("year", "Year", YEAR), Heading("effort", "Effort a year", EFFORT_FORMAT, _EFFORT_HELP))
    return ResultTable(
        "yearly",
        "Year by year",
        "The course of each strategy under the paper's model, from the latest survey to the end of the campaign.",
        (*_STRATEGY, *headings, *_QUANTITIES),
        tuple(rows),
    )


def _estimates(study: PaperStudy) -> ResultTable:
    fit = study.fit
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (name, RATE_LABELS[name], *_RATE.cells(rate), rate.t, rate.df, rate.p, used)
        for (name, rate), used in zip(fit.estimates.items(), study.rates, strict=True)
    )
    footnotes = [
        f"{group}: R² = {fixed(3)(line.r_squared)}, F = {GENERAL(line.f)} on {terms} and {line.df} df, "
        f"{p_phrase(line.f_p)}."
        for group, line, terms in (
            ("Yearly change in non-adopters, against no change", fit.logistic, len(fit.logistic.coefficients)),
            ("Logarithm of adopters, against a constant", fit.exponential, 1),
        )
        if math.isfinite(line.f)
    ]
    gamma1, gamma2, _ = fit.rates
    if gamma1 > 0 and gamma2 > 0:
        footnotes.append(
            f"Left alone, non-adopters level off at γ₁/γ₂ = {ROUGH(gamma1 / gamma2)}. "
            f"With γ₂ held at 0, γ₁ would be {GENERAL(fit.gamma1_alone)}."
        )
    return ResultTable(
        "estimates",
        "Estimates",
        f"The model's yearly rates, by least squares from {len(study.surveys)} surveys, each tested against 0.",
        (
            Heading("name", "Name", hidden=True),
            Heading("label", "Parameter"),
            *_RATE.headings,
            Heading("t", "t", fixed(2), "The estimate over its standard error"),
            Heading("df", "df", COUNT, "Degrees of freedom"),
            Heading("p", "p", P_VALUE, "Two-sided p-value for a true value of 0"),
            Heading("used", "Used", GENERAL, "What the projections use: the estimate, or your own value"),
        ),
        rows,
        tuple(footnotes),
    )


def _back_test(study: PaperStudy) -> ResultTable:
    headings = [Heading("year", "Year", YEAR)]
    for name, label in (("non_adopters", "Non-adopters"), ("adopters", "Adopters")):
        headings += [
            Heading(name, label, _surveyed(study), "As surveyed"),
            Heading(f"{name}_predicted", "Predicted", ROUGH, f"{label} predicted from the earlier surveys"),
            Heading(f"{name}_error", "Error", PERCENT, "How far the prediction is above the survey"),
        ]
    headings += [Heading("share", "Share", PERCENT, "As surveyed"), Heading("share_predicted", "Predicted", PERCENT)]
    test = study.back_test
    if test is None:
        caption = "There is no back-test: it needs 4 surveys, with at least one held out."
        return ResultTable("back_test", "Back-test", caption, tuple(headings), (), in_report=False, place="further")
    columns = [test.observed.year[1:]]
    for name in ("non_adopters", "adopters"):
        columns += [getattr(test.observed, name)[1:], getattr(test.predicted, name)[1:], test.errors(name)]
    columns += [test.observed.share[1:], test.predicted.share[1:]]
    last = year_name(study.period, test.observed.year[0])
    caption = f"The paper's model fitted only up to {last}, against the surveys that followed."
    rows = tuple(map(tuple, np.column_stack(columns).tolist()))
    return ResultTable("back_test", "Back-test", caption, tuple(headings), rows, place="further")


def _fixed_total(study: PaperStudy) -> ResultTable:
    total = study.start.total
    steady = fixed_total(study.rates, total)
    quantities = (
        ("non_adopters", "Non-adopters, γ₁/2γ₂", ROUGH),
        ("adopters", "Adopters, the rest", ROUGH),
        ("effort", "Effort a year, γ₁/2", EFFORT_FORMAT),
        ("yearly_new_adopters", "New adopters a year", ROUGH),
        ("beta1", "Adopters' growth that keeps the total fixed", GENERAL),
    )
    if steady is None:
        footnote = "There is no such state here: γ₁/2γ₂ must lie between 0 and the total."
    else:
        footnote = f"Adopters must leave as fast as they are won, whereas β₁ is {GENERAL(study.rates.beta1)}."
        if steady.effort > study.max_effort:
            footnote += " The effort is above your limit."
    return ResultTable(
        "fixed_total",
        "Fixed total",
        f"The steady state that wins the most adopters if the total stays at {_surveyed(study)(total)}.",
        (Heading("name", "Name", hidden=True), Heading("quantity", "Quantity"), Heading("value", "Value", GENERAL)),
        tuple((name, label, Shown(getattr(steady, name, None), shown)) for name, label, shown in quantities),
        (footnote,),
        place="further",
    )
