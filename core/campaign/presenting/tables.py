"""The tables. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.forecast.tables import forecast_tables
from core.campaign.presenting.paper.tables import paper_tables
from core.campaign.study import CampaignStudy
from core.problems import InputError
from core.result import ResultTable


def tables(study: CampaignStudy) -> tuple[ResultTable, ...]:
    others = () if isinstance(study.other, InputError) else _of(study.other)
    return *_of(study.shown), *(replace(table, place="json") for table in others)


def _of(model: ForecastStudy | PaperStudy) -> tuple[ResultTable, ...]:
    return forecast_tables(model) if isinstance(model, ForecastStudy) else paper_tables(model)
