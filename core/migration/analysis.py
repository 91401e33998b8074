"""The Migration analysis."""

from dataclasses import replace
from functools import partial

from core.analysis import Analysis, Inputs
from core.migration import options, simulated
from core.migration.data import DATA
from core.migration.examples import EXAMPLES
from core.migration.models import MODELS
from core.migration.presenting.figures import figures
from core.migration.presenting.finding import finding, opening
from core.migration.presenting.notes import notes
from core.migration.presenting.published import published_table
from core.migration.presenting.regression.figures import regression_figures
from core.migration.presenting.regression.finding import association
from core.migration.presenting.regression.notes import regression_notes
from core.migration.presenting.regression.summary import regression_summary
from core.migration.presenting.regression.tables import regression_tables
from core.migration.presenting.summary import summary
from core.migration.presenting.tables.estimates import moments_table, parameters_table
from core.migration.presenting.tables.expected import expected_table
from core.migration.presenting.tables.groups import groups_table, homogeneity_table
from core.migration.presenting.tables.observed import group_means_table, overall_table
from core.migration.presenting.tables.planning import group_plans_table, planning_table
from core.migration.presenting.tables.ranking import ranking_table
from core.migration.regression.study import RegressionStudy, regression_study, wants_regression
from core.migration.study import MigrationStudy, study
from core.notation.formats import COUNT, P_VALUE, PERCENT, fixed, percent
from core.result import Result, ResultTable, Value

_DETAIL = frozenset(  # tables and figures
    {"expected", "moments", "published", "homogeneity", "groups"}
    | {"rootogram", "cumulative", "residuals", "profile", "shares", "groups_second"}
)


def compute(inputs: Inputs) -> Result:
    found = study(inputs)
    parts = finding(found), _values(found), _tables(found), figures(found), notes(found)
    result = Result(ANALYSIS.name, *parts, summary=summary(found))
    if not wants_regression(found.records):
        return result

    lay_out, early = partial(_with_regression, result, found), inputs.early
    return lay_out(regression_study(inputs, found, (lambda first: early(lay_out(first))) if early else None))


def _with_regression(plain: Result, found: MigrationStudy, regressed: RegressionStudy) -> Result:
    """The regression leads. Of the fit with no covariates, the detail stays only in the JSON."""
    said = " Covariates are not used here."
    tables = (replace(one, caption=one.caption + said) for one in plain.tables if one.name not in _DETAIL)
    drawn = (replace(one, caption=one.caption + said) for one in plain.figures if one.name not in _DETAIL)
    return replace(
        plain,
        finding=f"{opening(found)} {association(regressed)}",
        summary=f"{regression_summary(regressed)} What follows uses no covariates. {plain.summary}",
        tables=(*regression_tables(regressed), *tables),
        figures=(*regression_figures(regressed, found), *drawn),
        notes=(*(note for note in plain.notes if note.code != "boundary"), *regression_notes(regressed)),
        unshown=Result(plain.analysis, "", tables=tuple(one for one in plain.tables if one.name in _DETAIL)),
    )


def _tables(found: MigrationStudy) -> tuple[ResultTable, ...]:
    whole = [table(found) for table in (ranking_table, parameters_table, expected_table, moments_table, planning_table)]
    if comparison := found.comparison:
        first = [group_means_table(found, comparison), homogeneity_table(comparison), groups_table(found, comparison)]
        whole = [*first, *whole, group_plans_table(found, comparison)]
    elif found.sample.design:
        whole.insert(0, overall_table(found))
    return (*whole, published_table(found.sample))


def _values(found: MigrationStudy) -> tuple[Value, ...]:
    sample, plan, counted, units = found.sample, found.plan, found.nouns.counted, found.nouns.units
    (at_least, households), (mean,), (share,) = found.request, found.mean.intervals, found.share.intervals
    values = [
        Value("n", "Effective sample size" if sample.design else units.title, sample.size, COUNT),
        Value("households", f"{units.title} counted", sample.households, COUNT),
        Value("mean", f"Mean {counted}{', at least' * sample.is_censored}", sample.mean),
        Value("mean_se", "Standard error of the mean", mean.se),
        Value("share_with_migrant", f"{units.title} with one or more", sample.share_with(1), PERCENT),
        Value("share_with_migrant_se", "Standard error of that share", share.se, percent(2)),
        Value("share_at_least", f"{units.title} with at least {at_least}", plan.share.estimate, PERCENT),
        Value("expected_migrants", f"{counted.title} in {households:,} {units}", plan.migrants.estimate, COUNT),
    ]
    if sample.design:
        values += [
            Value("mean_deft", "Design effect (DEFT) of the mean", found.mean.defts[0], fixed(2)),
            Value("share_with_migrant_deft", "Design effect (DEFT) of the share", found.share.defts[0], fixed(2)),
        ]
    if found.comparison:
        for name, observed in (("means", found.comparison.means), ("shares", found.comparison.shares)):
            values += [
                Value(f"{name}_wald", f"Test of equal {name} in the groups, Wald χ²", observed.test.statistic),
                Value(f"{name}_p", f"Test of equal {name} in the groups, p", observed.test.p, P_VALUE),
            ]
    for name, test in found.shape_tests.items():
        label = f"{MODELS[name].label} inside the gamma model"
        values += [
            Value(f"{name}_lr", f"{label}, χ²", test.statistic),
            Value(f"{name}_lr_p", f"{label}, p", test.p, P_VALUE),
        ]
    return tuple(values)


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
