"""The Result of the forecast and its plans."""

from core.analysis import Inputs
from core.campaign.forecast.figures import figures
from core.campaign.forecast.finding import finding, notes
from core.campaign.forecast.outlook import Outlook, look_ahead
from core.campaign.forecast.planning import Planning, make_plans
from core.campaign.forecast.tables import tables
from core.notation.formats import PERCENT, ROUGH, YEAR, percent
from core.result import Result, Value

_FORECAST = (
    "The share using contraception is forecast to grow logistically towards a ceiling, with runs of good and bad years "
    "and error in each survey. The surveys weight a range of ceilings and paces that is typical of countries. "
)
_FLAT = "With no campaign, the share using contraception is held at the latest survey's. "
_PLANS = (
    "A campaign adds users, some of whom stop, at a cost for each that rises with the effort. Its costs and effects "
    "are the planner's assumptions, and are not estimated from the surveys."
)
_CITATION = (
    "The forecast is a simpler form of the model in Alkema, L., Kantorova, V., Menozzi, C. and Biddlecom, A. (2013). "
    "National, regional, and global rates and trends in contraceptive prevalence and unmet need for family planning "
    "between 1990 and 2015: a systematic and comprehensive analysis. The Lancet 381, 1642-1652."
)


def forecast_result(inputs: Inputs) -> Result:
    outlook = look_ahead(inputs)
    inputs.progress(0.5)
    planning = make_plans(outlook, inputs.options)
    return Result(
        "campaign",
        finding(outlook, planning),
        _values(outlook, planning),
        tables(outlook, planning),
        tuple(figures(outlook, planning)),
        notes(outlook, planning, inputs.options),
        summary=(_FLAT if outlook.flat else _FORECAST) + _PLANS,
        citation=_CITATION,
    )


def _values(outlook: Outlook, planning: Planning) -> tuple[Value, ...]:
    low, high = outlook.band[:, -1]
    test, population = outlook.back_test, outlook.population
    target, steady, best = map(planning.plans.get, ("target", "steady", "best"))
    budgeted = planning.budget is not None
    return (
        Value("end_year", "Last year", outlook.period.end, YEAR, headline=True),
        Value("forecast_share", "Share using, no campaign", outlook.middle[-1], PERCENT, headline=True),
        Value("forecast_low", "Its 95% band, low end", low, PERCENT),
        Value("forecast_high", "Its 95% band, high end", high, PERCENT),
        Value("forecast_population", "Population at the end", population.at(outlook.times)[-1], ROUGH),
        Value("growth", "Population growth a year", population.growth if population.known else None, PERCENT),
        Value("chance_of_target", "Chance of the target, no campaign", outlook.chances[-1], percent(0), headline=True),
        Value(
            "target_effort",
            "Effort a year for the target",
            target.effort[0] if target else None,
            PERCENT,
            headline=True,
        ),
        Value("target_cost", "Cost of the target", target.cost.sum() if target else None, ROUGH, headline=True),
        Value("steady_share", "Share using, steady budget", steady.share[-1] if steady else None, PERCENT, budgeted),
        Value(
            "steady_user_years",
            "Extra years of use, steady",
            steady.user_years.sum() if steady else None,
            ROUGH,
            budgeted,
        ),
        Value("best_user_years", "Extra years of use, best", best.user_years.sum() if best else None, ROUGH, budgeted),
        Value("back_test_error", "Back-test: mean error", test.error if test else None, PERCENT),
        Value(
            "back_test_no_change", "Back-test: that of no change", test.error_of_no_change if test else None, PERCENT
        ),
    )
