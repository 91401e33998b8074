"""The figures. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.figures import forecast_figures
from core.campaign.presenting.observed.figures import survey_figures
from core.campaign.presenting.paper.figures import paper_figures
from core.campaign.study import CampaignStudy, Model
from core.figure import Figure

_LEADING = ("forecast", "plans")  # beside the figures of a survey


def figures(study: CampaignStudy) -> tuple[Figure, ...]:
    if study.survey is None:
        return *_of(study.shown), *(replace(figure, place="json") for figure in _of(study.unshown))
    of_model = (replace(each, place="main" if each.name in _LEADING else "further") for each in _of(study.shown))
    return *survey_figures(study.survey), *of_model


def _of(model: Model | None) -> tuple[Figure, ...]:
    if model is None:
        return ()
    return forecast_figures(model) if isinstance(model, ForecastStudy) else paper_figures(model)
