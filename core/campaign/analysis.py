"""The Campaign analysis: two models, of which one is shown and both are in the JSON."""

from core.analysis import Analysis, Inputs
from core.campaign import examples
from core.campaign.data import DATA
from core.campaign.options import DROPOUT_SOURCE, MODEL, MORE_OPTIONS, OPTIONS, next_years
from core.campaign.presenting.figures import figures
from core.campaign.presenting.finding import finding
from core.campaign.presenting.notes import notes
from core.campaign.presenting.offers import offers
from core.campaign.presenting.summary import CITATION, citation, summary
from core.campaign.presenting.tables import tables
from core.campaign.presenting.values import values
from core.campaign.study import CampaignStudy, study_campaign
from core.options import Option
from core.result import Result


def compute(inputs: Inputs) -> Result:
    study = study_campaign(inputs)
    return Result(
        ANALYSIS.name,
        finding(study),
        values(study),
        tables(study),
        figures(study),
        notes(study),
        summary=summary(study),
        citation=citation(study),
        unused_options=tuple(option.name for option in study.timing.overruled),
        hidden_options=tuple(option.name for option in _hidden_options(study)),
        offers=tuple(offers(study)),
    )


def _hidden_options(study: CampaignStudy) -> tuple[Option, ...]:
    if study.shown is None:
        return OPTIONS + MORE_OPTIONS
    return DROPOUT_SOURCE, *study.timing.idle, *([MODEL] if study.survey else [])


ANALYSIS: Analysis = Analysis(
    name="campaign",
    title="Campaign",
    summary=(
        "Forecasts the share who use contraception from one or more surveys, and finds what a campaign must spend to "
        "reach a target, and what a budget buys. From a women's survey it also gives use, unmet need, the method mix "
        "and discontinuation. With model=paper it gives the two-group model of Ekhosuehi and Chete, and its optimal "
        "control."
    ),
    citation=CITATION,
    data=DATA,
    examples=(examples.PAPER, examples.DISTRICT),
    survey_examples=examples.SURVEY_EXAMPLES,
    starting_options=next_years,
    options=OPTIONS,
    more_options=MORE_OPTIONS,
    has_scenarios=True,
    compute=compute,
)
