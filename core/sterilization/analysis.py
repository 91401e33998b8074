"""The Sterilization analysis: who becomes eligible for a voluntary service, and when."""

from core.analysis import Analysis, Inputs
from core.histories.fields import VARIANCE
from core.result import Result
from core.sterilization.data import DATA
from core.sterilization.examples import EXAMPLES, SURVEY_EXAMPLES
from core.sterilization.options import (
    AREA_WOMEN,
    COHORT,
    HORIZON,
    LOWER,
    PUBLISHED_BETA,
    SEED,
    SIMULATED,
    START,
    UPPER,
    UPTAKE,
)
from core.sterilization.presenting.figures import figures
from core.sterilization.presenting.finding import finding
from core.sterilization.presenting.notes import notes
from core.sterilization.presenting.summary import summary
from core.sterilization.presenting.tables import tables
from core.sterilization.presenting.values import values
from core.sterilization.study import SterilizationStudy, make_study


def compute(inputs: Inputs) -> Result:
    study = make_study(inputs)
    return Result(
        ANALYSIS.name,
        finding(study),
        values=values(study),
        tables=tables(study),
        figures=figures(study),
        notes=notes(study),
        summary=summary(study),
        hidden_options=_hidden_options(study),
    )


def _hidden_options(study: SterilizationStudy) -> tuple[str, ...]:
    if study.survey is None:
        return AREA_WOMEN.name, UPTAKE.name, VARIANCE.name
    if study.survey.everyone is None:
        return PUBLISHED_BETA.name, AREA_WOMEN.name, UPTAKE.name
    return (PUBLISHED_BETA.name,)


ANALYSIS = Analysis(
    name="sterilization",
    title="Sterilization",
    summary=(
        "Estimates how many mothers become eligible for a voluntary sterilization service. A mother's number of "
        "surviving children rises and falls as a birth and death process, until it reaches a threshold at which the "
        "service is offered or a lower limit at which she leaves the group. The results describe groups, not people."
    ),
    citation=(
        "Jha, S. K. (2018). Martingale stopping rule to analyze population control through sterilization program. "
        "Communications on Stochastic Analysis, 12(4), 507–511."
    ),
    data=DATA,
    examples=EXAMPLES,
    survey_examples=SURVEY_EXAMPLES,
    options=(AREA_WOMEN, UPTAKE, COHORT, START, UPPER, LOWER, HORIZON),
    more_options=(VARIANCE, SIMULATED, SEED, PUBLISHED_BETA),
    has_scenarios=True,
    compute=compute,
)
