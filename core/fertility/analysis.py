"""The Fertility analysis: rates from a women's survey, and the fertility of couples separated by migration."""

from collections.abc import Iterator

from core.analysis import Analysis, Inputs
from core.fertility.data import DATA
from core.fertility.examples import EXAMPLES, SURVEY_EXAMPLES
from core.fertility.options import (
    AGE_END,
    AGE_START,
    CONCEPTION,
    EXPOSED,
    FECUNDABILITY,
    LOSS,
    PARAMETERS,
    PLOT_AGAINST,
    POSTPARTUM_MONTHS,
    REPLACED_BY_DATA,
    SENSITIVITY_OF,
    STAY_MONTHS,
)
from core.fertility.presenting.figures import figures
from core.fertility.presenting.finding import finding
from core.fertility.presenting.notes import notes
from core.fertility.presenting.summary import summary
from core.fertility.presenting.tables import tables
from core.fertility.presenting.values import values
from core.fertility.study import FertilityStudy
from core.histories.fields import VARIANCE
from core.options import Option
from core.result import Result


def compute(inputs: Inputs) -> Result:
    study = FertilityStudy.of(inputs)
    return Result(
        ANALYSIS.name,
        finding(study),
        values=values(study.couples),
        tables=tuple(tables(study)),
        figures=tuple(figures(study, inputs.options[PLOT_AGAINST.name], inputs.options[SENSITIVITY_OF.name])),
        notes=tuple(notes(study)),
        summary=summary(study.couples),
        hidden_options=tuple(option.name for option in _idle_options(study)),
    )


def _idle_options(study: FertilityStudy) -> Iterator[Option]:
    if not any(side.observed and not side.observed.histories.mothers_only for side in study.sides):
        yield VARIANCE
    if all(side.sample or side.has_rates for side in study.sides):
        yield from REPLACED_BY_DATA
    if study.couples.has_rates:
        yield from (PLOT_AGAINST, SENSITIVITY_OF, POSTPARTUM_MONTHS)
    if study.couples.has_only_rates:
        yield from PARAMETERS


ANALYSIS = Analysis(
    name="fertility",
    title="Fertility",
    summary=(
        "From a women's survey, gives fertility rates by age, the total fertility rate and birth spacing, with errors "
        "that allow for the sample design. A table of women and last year's births by age gives the rates too. From "
        "closed birth intervals, or from a model of a migrant husband's yearly visit, gives the births that a woman "
        "would have if nobody stopped."
    ),
    citation=(
        "An article on estimating the total fertility rate of migrant couples from closed birth intervals (title and "
        "authors unknown). It builds on Preston et al. (2001) and Yadava et al. Survey rates follow the Guide to DHS "
        "Statistics."
    ),
    data=DATA,
    examples=EXAMPLES,
    survey_examples=SURVEY_EXAMPLES,
    options=(VARIANCE, AGE_START, AGE_END, STAY_MONTHS, CONCEPTION, EXPOSED, LOSS, PLOT_AGAINST),
    more_options=(FECUNDABILITY, POSTPARTUM_MONTHS, SENSITIVITY_OF),
    compares_data_sets=True,
    has_scenarios=True,
    compute=compute,
)
