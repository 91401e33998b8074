"""The finding: that of a women's survey, if there is one, and then that of the model that is shown."""

from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.forecast.finding import forecast_finding
from core.campaign.presenting.observed.finding import survey_finding
from core.campaign.presenting.paper.finding import paper_finding
from core.campaign.study import CampaignStudy


def finding(study: CampaignStudy) -> str:
    model, survey = study.shown, study.survey
    if isinstance(model, PaperStudy):
        return paper_finding(model, study.subset)
    sentences = [survey_finding(survey, study.subset)] if survey else []
    # With groups, the question is how they differ, unless there is a budget to spend.
    if model and not (survey and survey.groups and not model.budget_given):
        sentences.append(forecast_finding(model, "" if survey else study.subset))
    return " ".join(sentences)
