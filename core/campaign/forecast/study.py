"""All the numbers of the forecast and its plans."""

from dataclasses import dataclass

from core.analysis import Inputs
from core.campaign.forecast.outlook import Outlook, look_ahead
from core.campaign.forecast.planning import Planning, make_plans


@dataclass(frozen=True)
class ForecastStudy:
    outlook: Outlook
    planning: Planning
    cut_short: bool  # whether the user asked for more years than a forecast can have
    budget_given: bool  # even if there is no population to spend it on


def study_forecast(inputs: Inputs) -> ForecastStudy:
    options = inputs.options
    outlook = look_ahead(inputs.data, options)
    inputs.progress(0.5)
    return ForecastStudy(
        outlook,
        make_plans(outlook, options),
        cut_short=options["horizon"] > outlook.period.length,
        budget_given=options["budget"] is not None,
    )
