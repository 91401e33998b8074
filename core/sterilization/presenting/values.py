"""The named values."""

from typing import NamedTuple

from core.histories.presenting.few_records import marked_values
from core.notation.formats import PERCENT, Format, fixed
from core.result import Value
from core.stats.estimates import Estimate
from core.sterilization.presenting.observed.values import survey_values
from core.sterilization.presenting.published import formula_values
from core.sterilization.study import SterilizationStudy

YEARS = fixed(2)
MOTHERS = fixed(1)

_HEADLINES = ("first_year_demand", "total_demand", "p_upper", "p_waiting", "mean_time", "median_time")


class CohortQuantity(NamedTuple):
    name: str
    label: str
    estimate: Estimate
    format: Format


def values(study: SterilizationStudy) -> tuple[Value, ...]:
    of_area = survey_values(study.survey, study.service) if study.survey else []
    found = []
    for name, label, estimate, shown in cohort_quantities(study):
        found.append(Value(name, label, estimate.value, shown, headline=name in _HEADLINES))
        if study.forecast.evidence or study.survey:
            found.append(Value(f"{name}_low", f"{label}, 95% low", estimate.low, shown))
            found.append(Value(f"{name}_high", f"{label}, 95% high", estimate.high, shown))
    return *of_area, *marked_values([*found, *formula_values(study)], study.forecast_support)


def cohort_quantities(study: SterilizationStudy) -> list[CohortQuantity]:
    forecast, cohort = study.forecast, study.cohort
    quantities = (
        ("first_year_demand", "Eligible in year 1, mothers", forecast.new_upper[0].times(cohort), MOTHERS),
        ("total_demand", "Eligible in all, mothers", forecast.p_upper[-1].times(cohort), MOTHERS),
        ("p_upper", "Reach the threshold", forecast.p_upper[-1], PERCENT),
        ("p_lower", "Leave the group", forecast.p_lower[-1], PERCENT),
        ("p_waiting", "Still waiting", forecast.p_waiting[-1], PERCENT),
        ("mean_time", "Mean wait in the programme, years", forecast.mean_time[-1], YEARS),
        ("median_time", "Median wait, years", forecast.median_time, YEARS),
        ("eventual_p_upper", "Reach the threshold sooner or later", forecast.eventual_p_upper, PERCENT),
        ("eventual_p_lower", "Leave the group sooner or later", forecast.eventual_p_lower, PERCENT),
        ("eventual_mean_time", "Mean wait with no time limit, years", forecast.eventual_mean_time, YEARS),
    )
    records = study.forecast_support.records
    return [CohortQuantity(name, label, each.for_group_of(records), shown) for name, label, each, shown in quantities]
