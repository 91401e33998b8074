"""All the numbers of one run. Both models are worked out, since the JSON has both."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core.analysis import Inputs
from core.campaign.data import YEAR
from core.campaign.forecast.study import ForecastStudy, study_forecast
from core.campaign.observed.use import SurveyUse, read_use
from core.campaign.options import MODEL, PAPERS_MODEL
from core.campaign.paper.study import PaperStudy, study_paper
from core.campaign.timing import Timing, timed
from core.histories.fields import WOMEN
from core.problems import InputError
from core.progress import part

Model = ForecastStudy | PaperStudy


@dataclass(frozen=True)
class CampaignStudy:
    name: str  # of the data set
    subset: str
    survey: SurveyUse | None
    timing: Timing
    shown: Model | None  # None for a survey that cannot start a forecast
    other: Model | InputError | None  # the model that was not chosen, or why it cannot be used. A survey has none

    @property
    def unshown(self) -> Model | None:
        return None if isinstance(self.other, InputError) else self.other


def study_campaign(inputs: Inputs) -> CampaignStudy:
    data = inputs.data
    survey = read_use(data.records) if data.records and data.records.shape == WOMEN else None
    if survey:  # one survey is too few for the paper's model
        inputs = replace(inputs, options={**inputs.options, MODEL.name: MODEL.default_text})
    timing = timed(inputs.options, max(data.values[YEAR.name], default=0))
    inputs = replace(inputs, options=timing.options)
    models: tuple[Model | None, Model | InputError | None]
    if survey:
        models = study_forecast(inputs) if survey.starts_forecast else None, None
    elif (MODEL.name, inputs.options[MODEL.name]) == PAPERS_MODEL:
        models = _both(inputs, shown=study_paper, other=study_forecast)
    else:
        models = _both(inputs, shown=study_forecast, other=study_paper)
    return CampaignStudy(data.name, data.subset, survey, timing, *models)


def _both(
    inputs: Inputs, shown: Callable[[Inputs], Model], other: Callable[[Inputs], Model]
) -> tuple[Model, Model | InputError]:
    """The other model never stands in the way of the one that is shown."""
    first, second = (replace(inputs, progress=part(inputs.progress, half, 2)) for half in (0, 1))
    chosen = shown(first)
    try:
        return chosen, other(second)
    except InputError as error:
        return chosen, error
