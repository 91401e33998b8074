"""The values. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.values import forecast_values
from core.campaign.presenting.observed.values import survey_values
from core.campaign.presenting.paper.values import paper_values
from core.campaign.study import CampaignStudy, Model
from core.result import Value


def values(study: CampaignStudy) -> tuple[Value, ...]:
    others = _of(study.unshown)
    if isinstance(study.other, ForecastStudy):
        # The JSON's released table of scenarios begins with the paper's values, whichever model is shown.
        others = tuple(replace(value, headline=False) for value in others)
    observed = survey_values(study.survey) if study.survey else ()
    return *observed, *_of(study.shown), *(replace(value, hidden=True) for value in others)


def _of(model: Model | None) -> tuple[Value, ...]:
    if model is None:
        return ()
    return forecast_values(model) if isinstance(model, ForecastStudy) else paper_values(model)
