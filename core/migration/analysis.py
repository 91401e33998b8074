"""The Migration analysis."""

from functools import partial

from core.analysis import Analysis, Inputs
from core.migration import options, simulated
from core.migration.data import DATA
from core.migration.examples import EXAMPLES
from core.migration.presenting.figures import figures
from core.migration.presenting.finding import finding
from core.migration.presenting.notes import notes
from core.migration.presenting.summary import summary
from core.migration.presenting.tables.order import tables
from core.migration.presenting.values import values
from core.migration.presenting.with_regression import with_regression
from core.migration.regression.study import regression_study, wants_regression
from core.migration.study import study
from core.result import Result


def compute(inputs: Inputs) -> Result:
    found = study(inputs)
    result = Result(
        ANALYSIS.name,
        finding=finding(found),
        values=values(found),
        tables=tables(found),
        figures=figures(found),
        notes=notes(found),
        summary=summary(found),
    )
    if not wants_regression(found.records):
        return result

    lay_out, early = partial(with_regression, result, found), inputs.early
    return lay_out(regression_study(inputs, found, (lambda first: early(lay_out(first))) if early else None))


ANALYSIS = Analysis(
    name="migration",
    title="Migration",
    summary=(
        "Fits thirteen count models to a table of households by number of adult migrants: the three size-biased "
        "models of Singh et al., the gamma model that holds two of them, and nine standard ones. They are ranked by "
        "AIC, and each is tested by chi-square. With a household survey, errors allow for its design, and nine of the "
        "models can be fitted with covariates."
    ),
    citation=(
        "Singh, B. P., Singh, S., Das, U. D. and Singh, G. (2020). Some size biased probability models for adult out "
        "migration pattern. Current Journal of Applied Science and Technology, 39(41), 78–91. "
        "doi:10.9734/CJAST/2020/v39i4131122"
    ),
    data=DATA,
    examples=EXAMPLES,
    survey_examples={simulated.NAME: simulated.household_example},
    options=(
        options.FOCUS,
        options.ESTIMATOR,
        options.POOL_FROM,
        options.AT_LEAST,
        options.PLANNED_HOUSEHOLDS,
        options.BOOTSTRAP,
    ),
    more_options=(options.SEED, options.FITTED, options.PLOT),
    compares_data_sets=True,
    compute=compute,
)
