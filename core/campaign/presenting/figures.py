"""The figures. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.forecast.figures import forecast_figures
from core.campaign.presenting.paper.figures import paper_figures
from core.campaign.study import CampaignStudy
from core.figure import Figure
from core.problems import InputError


def figures(study: CampaignStudy) -> tuple[Figure, ...]:
    others = () if isinstance(study.other, InputError) else _of(study.other)
    return *_of(study.shown), *(replace(figure, place="json") for figure in others)


def _of(model: ForecastStudy | PaperStudy) -> tuple[Figure, ...]:
    return forecast_figures(model) if isinstance(model, ForecastStudy) else paper_figures(model)
