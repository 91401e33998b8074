"""A result with covariates: the regression leads, and the fit with no covariates follows it."""

from dataclasses import replace

from core.figure import Place
from core.migration.presenting.finding import opening
from core.migration.presenting.regression.figures import regression_figures
from core.migration.presenting.regression.finding import association
from core.migration.presenting.regression.notes import regression_notes
from core.migration.presenting.regression.summary import regression_summary
from core.migration.presenting.regression.tables import regression_tables
from core.migration.regression.study import RegressionStudy
from core.migration.study import MigrationStudy
from core.result import Result

_DETAIL = frozenset(  # tables and figures
    {"expected", "moments", "published", "homogeneity", "groups"}
    | {"rootogram", "cumulative", "residuals", "profile", "shares", "groups_second"}
)
_UNUSED = "Covariates are not used here."


def with_regression(plain: Result, study: MigrationStudy, regressed: RegressionStudy) -> Result:
    tables = (replace(one, caption=f"{one.caption} {_UNUSED}", place=_place(one.name)) for one in plain.tables)
    figures = (replace(one, caption=f"{one.caption} {_UNUSED}", place=_place(one.name)) for one in plain.figures)
    return replace(
        plain,
        finding=f"{opening(study)} {association(regressed)}",
        summary=f"{regression_summary(regressed)} What follows uses no covariates. {plain.summary}",
        tables=(*regression_tables(regressed), *tables),
        figures=(*regression_figures(regressed, study), *figures),
        notes=(*(note for note in plain.notes if note.code != "boundary"), *regression_notes(regressed)),
    )


def _place(name: str) -> Place:
    return "json" if name in _DETAIL else "further"
