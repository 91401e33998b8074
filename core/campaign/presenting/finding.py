"""The finding, which is that of the model that is shown."""

from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.forecast.finding import forecast_finding
from core.campaign.presenting.paper.finding import paper_finding
from core.campaign.study import CampaignStudy


def finding(study: CampaignStudy) -> str:
    if isinstance(study.shown, ForecastStudy):
        return forecast_finding(study.shown, study.subset)
    return paper_finding(study.shown, study.subset)
