"""The Tables analysis: the first chapter of a survey report."""

from core.analysis import Analysis, Inputs
from core.crosstabs.data import DATA
from core.crosstabs.examples import EXAMPLES, SURVEY_EXAMPLES
from core.crosstabs.options import INTERVALS, RECORDS, STATISTIC
from core.crosstabs.presenting.figures import figures
from core.crosstabs.presenting.finding import finding
from core.crosstabs.presenting.notes import notes
from core.crosstabs.presenting.summary import summary
from core.crosstabs.presenting.tables import tables
from core.crosstabs.presenting.values import values
from core.crosstabs.study import make_study
from core.result import Result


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
    )


ANALYSIS = Analysis(
    name="tables",
    title="Tables",
    summary=(
        "Gives percentages, means, totals or medians of an outcome by background variables, as a survey report prints "
        "them. Errors, intervals and tests allow for the sample's weights, clusters and strata."
    ),
    citation=(
        "Rao, J. N. K., & Scott, A. J. (1984). On chi-squared tests for multiway contingency tables with cell "
        "proportions estimated from survey data. The Annals of Statistics, 12(1), 46–60."
    ),
    data=DATA,
    examples=EXAMPLES,
    survey_examples=SURVEY_EXAMPLES,
    options=(STATISTIC, RECORDS, INTERVALS),
    compute=compute,
)
