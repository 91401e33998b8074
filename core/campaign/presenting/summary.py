"""The method in words, and its source, for the model that is shown."""

from collections.abc import Iterator

from core.campaign.observed.use import SurveyUse
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.observed.wording import women_of
from core.campaign.study import CampaignStudy

_FORECAST = (
    "The share using contraception is forecast to grow logistically towards a ceiling, with runs of good and bad years "
    "and error in each survey. The surveys weight a range of ceilings and paces that is typical of countries."
)
_FLAT = "With no campaign, the share using contraception is held at the latest survey's."
_PLANS = (
    "A campaign adds users, some of whom stop, at a cost for each that rises with the effort. Its costs and effects "
    "are the planner's assumptions."
)
_FORECAST_CITATION = (
    "The forecast is a simpler form of the model in Alkema, L., Kantorova, V., Menozzi, C. and Biddlecom, A. (2013). "
    "National, regional, and global rates and trends in contraceptive prevalence and unmet need for family planning "
    "between 1990 and 2015: a systematic and comprehensive analysis. The Lancet 381, 1642-1652."
)
_PAPER = (
    "Non-adopters of contraception grow logistically and adopters exponentially, at rates fitted to a series of "
    "surveys by least squares. A campaign moves people from the first group to the second. Popdesk finds the "
    "effort that wins the most adopters, and the constant effort that reaches a target share. The results are what "
    "these equations imply, and not a forecast."
)
CITATION = (
    "Ekhosuehi, V. U. and Chete, F. O. (2018). On population dynamics with campaign on contraception as control "
    "strategy. Journal of Mathematics and Applications. DOI 10.7862/rf.2018.6"
)


def summary(study: CampaignStudy) -> str:
    if isinstance(study.shown, PaperStudy):
        return _PAPER
    sentences = list(_survey(study.survey)) if study.survey else []
    if study.shown:
        sentences += [_FLAT if study.shown.outlook.flat else _FORECAST, _PLANS]
        if source := study.shown.planning.dropout_source:
            sentences.append(f"Only the dropout rate was measured, in {source}.")
    return " ".join(sentences)


def _survey(survey: SurveyUse) -> Iterator[str]:
    yield (
        f"The shares are of {women_of(survey)}, with errors by linearisation. A woman for whom a condition is unknown "
        "does not meet it."
    )
    if survey.discontinuation:
        yield "Discontinuation is one less the Kaplan-Meier survival of the calendar's episodes of use at 12 months."


def citation(study: CampaignStudy) -> str:
    if isinstance(study.shown, PaperStudy):
        return CITATION
    return (
        f"Survey measures follow the Guide to DHS Statistics. {_FORECAST_CITATION}"
        if study.survey
        else _FORECAST_CITATION
    )
