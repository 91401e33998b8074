"""What must hold of a project that has been read, beyond each value being of its kind. Each check raises Damage."""

from collections.abc import Mapping

import numpy as np

from core.analysis import Analysis
from core.dataset import DataSet
from core.notation.table import Table
from core.problems import quoted
from core.project.coding import Damage, known
from core.project.project import Project
from core.registry import ANALYSES
from core.roles.design import DESIGN
from core.survey.keys import NO_KEY
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable


def check_project(project: Project) -> None:
    if len({survey.id for survey in project.surveys}) < len(project.surveys):
        raise Damage("two surveys have one id")
    for survey in project.surveys:
        check_survey(survey)
        if any(project.survey(link.parent) is None for link in survey.links):
            raise Damage(f"a survey that {quoted(survey.name)} is linked to is missing")
    known(project.tabs, ANALYSES, "tab")
    for name, state in project.tabs.items():
        analysis = ANALYSES[name]
        if not 0 <= state.current < len(state.datasets):
            raise Damage(f"the {analysis.title} tab's current data set is missing")
        pinned = [(scenario.dataset, scenario.options) for scenario in state.scenarios]
        for dataset, options in [*((dataset, state.options) for dataset in state.datasets), *pinned]:
            _check_dataset(dataset, options, analysis)
            if dataset.survey and dataset.survey not in project.surveys:
                raise Damage(f"the survey of {quoted(dataset.name)} is missing")


def _check_dataset(dataset: DataSet, options: Mapping[str, str], analysis: Analysis) -> None:
    known({**options, **dict(dataset.options)}, analysis.all_options, "option")
    known([dataset.layout], [layout.name for layout in analysis.data.layouts], "layout")
    for table in (each for each in vars(dataset).values() if isinstance(each, Table)):
        if any(len(row) != len(table.columns) for row in table.rows):
            raise Damage(f"a row of {quoted(dataset.name)} has too few or too many cells")


def check_survey(survey: Survey) -> None:
    """All that does not depend on the others. A formula may have an error, which is shown where it is used."""
    names = [*survey.names, *(formula.name for formula in survey.formulas)]
    if len(set(names)) < len(names):
        raise Damage(f"two variables of {quoted(survey.name)} have one name")
    if any(variable.formula for variable in survey.variables):
        raise Damage(f"a variable of {quoted(survey.name)} has both stored values and a formula")
    if not all(link.keys and link.parent != survey.id for link in survey.links):
        raise Damage(f"a link of {quoted(survey.name)} cannot be followed")
    known(survey.design, [role.setting for role in DESIGN], "setting of the design")
    numbers = survey.file_rows
    if numbers is not None and survey.variables and (numbers.dtype.kind not in "iu" or len(numbers) != survey.size):
        raise Damage(f"the row numbers of {quoted(survey.name)} do not fit its rows")
    for variable in survey.variables:
        if len(variable) != survey.size or not (_has_sound_codes(variable) and _has_sound_levels(variable)):
            raise Damage(f"the values of {quoted(variable.name)} in {quoted(survey.name)} do not fit together")
    if not _has_sound_keys(survey):
        raise Damage(f"the records of {quoted(survey.name)} cannot be told apart")


def _has_sound_keys(survey: Survey) -> bool:
    register = survey.register
    if any(keys.dtype != np.int64 for keys in vars(register).values()) or len(register.twins) != len(register.twins_of):
        return False
    if not (survey.variables and len(register.stored)):
        return True
    keys = np.sort(survey.record_keys)
    return len(register.stored) <= survey.size and bool(keys[0] > NO_KEY and np.all(keys[1:] > keys[:-1]))


def _has_sound_codes(variable: Variable) -> bool:
    codes = variable.codes
    return codes.dtype.kind == "i" and bool(np.all((codes >= BLANK) & (codes < len(variable.levels))))


def _has_sound_levels(variable: Variable) -> bool:
    levels = variable.levels
    if variable.kind == "text" or not len(levels):
        return levels.dtype == object or not len(levels)
    if levels.dtype == object or not (np.isfinite(levels).all() and np.all(levels[1:] > levels[:-1])):
        return False
    try:
        return all(map(variable.level_text, (0, len(levels) - 1)))
    except OverflowError:  # a date beyond the calendar
        return False
