"""The named numbers of the forecast and its plans."""

from core.campaign.forecast.study import ForecastStudy
from core.notation.formats import PERCENT, ROUGH, YEAR, percent
from core.result import Value


def forecast_values(study: ForecastStudy) -> tuple[Value, ...]:
    outlook, planning = study.outlook, study.planning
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
