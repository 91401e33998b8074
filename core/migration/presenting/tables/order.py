"""Which tables a run has, with the plain results first."""

from dataclasses import replace

from core.migration.presenting.published import published_table
from core.migration.presenting.tables.estimates import moments_table, parameters_table
from core.migration.presenting.tables.expected import expected_table
from core.migration.presenting.tables.groups import groups_table, homogeneity_table
from core.migration.presenting.tables.observed import group_means_table, overall_table
from core.migration.presenting.tables.planning import group_plans_table, planning_table
from core.migration.presenting.tables.ranking import ranking_table
from core.migration.study import MigrationStudy
from core.result import ResultTable


def tables(study: MigrationStudy) -> tuple[ResultTable, ...]:
    fitted = ranking_table(study), parameters_table(study)
    if comparison := study.comparison:
        main = [
            group_means_table(study, comparison),
            *fitted,
            planning_table(study),
            group_plans_table(study, comparison),
        ]
        further = [groups_table(study, comparison), expected_table(study)]
        if comparison.tests:
            further.insert(0, homogeneity_table(study, comparison))
    else:
        main, further = [*fitted, expected_table(study), planning_table(study)], []
        if study.sample.design:
            main.insert(0, overall_table(study))
    further += [moments_table(study), published_table(study.sample)]
    return *main, *(replace(table, place="further") for table in further)
