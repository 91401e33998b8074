"""Everything computed from one set of inputs, for the tables, figures and notes to describe."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from core.analysis import Inputs
from core.campaign.control import effort_for_share, optimal_plan
from core.campaign.estimation import FEWEST_SURVEYS, BackTest, Fit, Surveys, back_test, fit_surveys
from core.campaign.model import Array, Path, Plan, Rates, State, constant_plan, project
from core.campaign.options import DRAWS, EFFORT, HELD_OUT, OVERRIDES
from core.campaign.paper.bands import bands, draw_rates, draw_starts
from core.campaign.paper.path import Infeasible, paper_path
from core.campaign.period import Period
from core.columns import Data
from core.notation.formats import YEAR, percent
from core.problems import InputError
from core.progress import part

_FEWEST_DRAWS = 100


@dataclass(frozen=True)
class Strategy:
    name: str
    label: str
    plan: Plan | None  # None for the paper's path, whose effort changes smoothly, and for a target out of reach
    path: Path | None  # at the study's `times`; None if there is no such path
    bands: Mapping[str, Array] = field(default_factory=dict)  # at the study's `band_times`

    def final(self, quantity: str) -> float:
        """The quantity at the horizon, or NaN."""
        return math.nan if self.path is None else float(getattr(self.path, quantity)[-1])


@dataclass(frozen=True, kw_only=True)
class PaperStudy:
    surveys: Surveys
    fit: Fit
    back_test: BackTest | None
    overrides: Mapping[str, float]
    rates: Rates  # the estimates, or what the user put in their place
    start: State
    period: Period
    max_effort: float
    target_share: float
    effort_for_target: float | None
    strategies: Mapping[str, Strategy]
    start_drawn: bool  # whether the bands have the error in the starting state
    infeasible: str  # why the paper's path does not exist, or blank
    times: Array  # in years from the start
    table_times: Array  # some of `times`
    band_times: Array

    @property
    def overflows(self) -> bool:
        return not all(
            math.isfinite(strategy.final("total") + strategy.final("new_adopters") + strategy.final("share"))
            for strategy in self.strategies.values()
            if strategy.path is not None
        )


def read_surveys(data: Data) -> Surveys:
    """The rows in order of year. Raises InputError for a repeated year, a blank population, or too few rows."""
    year = data.numbers("year")
    order = np.argsort(year, kind="stable")
    repeats = [
        data.error(
            second,
            "year",
            f"{YEAR(year[second])} stands twice: it is also in row {data.row_number(first)}. "
            "Keep one row for each year, or tell two surveys apart with a fraction, such as 2011.5.",
        ).problems[0]
        for first, second in pairwise(order)
        if year[first] == year[second]
    ]
    blanks = [
        data.error(int(row), "population", "The paper's model needs it. Enter it, or choose the forecast.").problems[0]
        for row in np.flatnonzero(np.isnan(data.numbers("population")))
    ]
    if repeats or blanks:
        raise InputError(*repeats, *blanks)
    if len(data) < FEWEST_SURVEYS:
        raise InputError(
            f"The table ends at row {data.row_number(len(data) - 1)}: too few for the paper's model. "
            f"Add rows until it has at least {FEWEST_SURVEYS} years; the forecast needs only one."
        )
    return Surveys(year[order], data.numbers("population")[order], data.numbers("share")[order])


def study_paper(inputs: Inputs) -> PaperStudy:
    surveys, options = read_surveys(inputs.data), inputs.options
    _check_options(options, len(surveys))
    fit, tested = _fit_and_test(surveys, options)
    overrides = {option.name: options[option.name] for option in OVERRIDES if options[option.name] is not None}
    fixed_rates = {name: value for name, value in overrides.items() if name in Rates._fields}
    rates = fit.rates._replace(**fixed_rates)
    total = float(overrides.get("start_population", surveys.total[-1]))
    share = float(overrides.get("start_share", surveys.share[-1]))
    start = State(total * (1 - share), total * share)

    horizon, max_effort = float(options["horizon"]), float(options["max_effort"])
    needed = effort_for_share(rates, start, horizon, options["target_share"], max_effort)
    optimum = optimal_plan(rates, start, horizon, max_effort)
    switches = [phase.start for phase in optimum[1:]]
    table_times = np.append(np.arange(0, horizon, 1.0 if horizon <= 100 else 10.0), horizon)
    # The instant before each switch makes the plotted effort a step, and not a slope.
    times = np.unique([*np.linspace(0, horizon, 81), *table_times, *switches, *np.nextafter(switches, 0)])
    band_times = np.union1d(np.linspace(0, horizon, 21), switches)

    plans = {
        "none": ("No campaign", constant_plan(0)),
        **_constant_plans(options["effort"], needed, max_effort),
        "optimal": ("Optimal", optimum),
    }
    own_start = len(fixed_rates) < len(overrides)
    starts = None if own_start else draw_starts(surveys, fit, options["draws"], options["seed"])
    draws = draw_rates(fit, options["draws"], options["seed"], fixed_rates)
    strategies = {}
    for index, (name, (label, plan)) in enumerate(plans.items()):
        strategy = Strategy(name, label, plan, project(rates, start, plan, times) if plan else None)
        if plan and draws is not None:
            spread = bands(
                draws, start if starts is None else starts, plan, band_times, part(inputs.progress, index, len(plans))
            )
            strategy = replace(strategy, bands=spread)
        strategies[name] = strategy
    try:
        published, infeasible = paper_path(rates, start, times), ""
    except Infeasible as reason:
        published, infeasible = None, str(reason)
    strategies["published"] = Strategy("published", "Published path", None, published)

    return PaperStudy(
        surveys=surveys,
        fit=fit,
        back_test=tested,
        overrides=overrides,
        rates=rates,
        start=start,
        period=Period(float(surveys.year[-1]), horizon),
        max_effort=max_effort,
        target_share=options["target_share"],
        effort_for_target=needed,
        strategies=strategies,
        start_drawn=starts is not None,
        infeasible=infeasible,
        times=times,
        table_times=table_times,
        band_times=band_times,
    )


def _check_options(options: Mapping[str, Any], surveys: int) -> None:
    if (options["effort"] or 0) > options["max_effort"]:
        greatest = percent(2)(options["max_effort"])
        raise EFFORT.error(f"It is above the greatest effort, {greatest}. Lower it, or raise the greatest effort.")
    if (options["held_out"] or 0) > (most := surveys - FEWEST_SURVEYS):
        raise HELD_OUT.error(f"The back-test must keep {FEWEST_SURVEYS} surveys to fit. Enter at most {most}.")
    if 0 < options["draws"] < _FEWEST_DRAWS:
        raise DRAWS.error(f"That is too few for a 95% band. Enter at least {_FEWEST_DRAWS}, or 0 for no bands.")


def _fit_and_test(surveys: Surveys, options: Mapping[str, Any]) -> tuple[Fit, BackTest | None]:
    use_latest = options["use_latest"]
    held_out = len(surveys) // 4 if options["held_out"] is None else options["held_out"]
    try:
        fit = fit_surveys(surveys, use_latest=use_latest)
        return fit, back_test(surveys, held_out, use_latest=use_latest) if held_out else None
    except ArithmeticError:
        raise InputError("These numbers are too extreme to fit. Check the table's years and populations.") from None


def _constant_plans(own: float | None, needed: float | None, max_effort: float) -> dict[str, tuple[str, Plan | None]]:
    """`constant` is the user's effort if there is one, and the target's then has a row of its own."""
    for_target = ("Constant, for the target", None if needed is None else constant_plan(needed))
    if own is not None:
        return {"target": for_target, "constant": ("Constant, your own", constant_plan(own))}
    return {"constant": ("Constant, at the limit", constant_plan(max_effort)) if needed is None else for_target}
