"""All the numbers of one run. Both models are worked out, since the JSON has both."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core.analysis import Inputs
from core.campaign.forecast.study import ForecastStudy, study_forecast
from core.campaign.options import MODEL, PAPERS_MODEL
from core.campaign.paper.study import PaperStudy, study_paper
from core.problems import InputError
from core.progress import part


@dataclass(frozen=True)
class CampaignStudy:
    shown: ForecastStudy | PaperStudy
    other: ForecastStudy | PaperStudy | InputError  # the model that was not chosen, or why it cannot be used
    subset: str


def study_campaign(inputs: Inputs) -> CampaignStudy:
    if (MODEL.name, inputs.options[MODEL.name]) == PAPERS_MODEL:
        return _both(inputs, shown=study_paper, other=study_forecast)
    return _both(inputs, shown=study_forecast, other=study_paper)


def _both(
    inputs: Inputs,
    shown: Callable[[Inputs], ForecastStudy | PaperStudy],
    other: Callable[[Inputs], ForecastStudy | PaperStudy],
) -> CampaignStudy:
    """The other model never stands in the way of the one that is shown."""
    first, second = (replace(inputs, progress=part(inputs.progress, half, 2)) for half in (0, 1))
    chosen = shown(first)
    try:
        return CampaignStudy(chosen, other(second), inputs.data.subset)
    except InputError as error:
        return CampaignStudy(chosen, error, inputs.data.subset)
