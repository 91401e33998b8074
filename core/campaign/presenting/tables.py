"""The tables. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.tables import forecast_tables
from core.campaign.presenting.observed.tables import survey_tables
from core.campaign.presenting.paper.tables import paper_tables
from core.campaign.study import CampaignStudy, Model
from core.figure import Place
from core.result import ResultTable

_BESIDE_A_SURVEY: dict[str, Place] = {"plans": "main", "forecast": "main", "forecast_back_test": "json"}


def tables(study: CampaignStudy) -> tuple[ResultTable, ...]:
    if study.survey is None:
        return *_of(study.shown), *(replace(table, place="json") for table in _of(study.unshown))
    of_model = (replace(table, place=_BESIDE_A_SURVEY.get(table.name, "further")) for table in _of(study.shown))
    return tuple(sorted((*survey_tables(study.survey, study.subset), *of_model), key=lambda x: x.place != "main"))


def _of(model: Model | None) -> tuple[ResultTable, ...]:
    if model is None:
        return ()
    return forecast_tables(model) if isinstance(model, ForecastStudy) else paper_tables(model)
