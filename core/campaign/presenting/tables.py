"""The tables. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.tables import forecast_tables
from core.campaign.presenting.observed.tables import survey_tables
from core.campaign.presenting.paper.tables import paper_tables
from core.campaign.study import CampaignStudy, Model
from core.result import ResultTable


def tables(study: CampaignStudy) -> tuple[ResultTable, ...]:
    observed = survey_tables(study.survey, study.subset) if study.survey else ()
    return *observed, *_of(study.shown), *(replace(table, place="json") for table in _of(study.unshown))


def _of(model: Model | None) -> tuple[ResultTable, ...]:
    if model is None:
        return ()
    return forecast_tables(model) if isinstance(model, ForecastStudy) else paper_tables(model)
