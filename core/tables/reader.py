"""From a file or a table's text to a data set, in one call: it is read as a Survey, whose columns then take roles."""

from collections.abc import Mapping
from pathlib import Path

from core.dataformat import DataFormat
from core.dataset import DataSet
from core.formulas.conditions import variables_in
from core.links.joining import JOIN_BY, join
from core.progress import Progress, unwatched
from core.reading.opening import Opened, open_table
from core.roles.deriving import dataset_from, derive
from core.roles.matching import in_use, match
from core.roles.settings import JOIN, checked_settings, conditions_among
from core.survey.survey import Survey
from core.tables.needing import MOST_LOADED_WHOLE, needed, recognised
from core.tables.preparing import Steps, opened_with_form, prepared


def read(
    source: Path | str,
    data: DataFormat,
    settings: Mapping[str, object] | None = None,
    progress: Progress = unwatched,
    *,
    steps: Steps | None = None,
) -> DataSet:
    """Read a file (a Path) or a table's text for an analysis. Raises InputError for what is wrong or in doubt."""
    checked = checked_settings(data, settings or {})
    if (steps and steps.form) or JOIN.name in checked:
        survey = _whole(source, data, checked, steps or Steps(), progress)
    elif (opened := open_table(source, checked)).is_export:
        survey = with_steps(opened.load(None, progress), data, checked, steps or Steps(), progress)
    elif steps or opened.repeats:
        survey = _prepared(opened, data, checked, steps or Steps(), progress)
    else:
        survey, checked = _needed(opened, data, checked, progress)
    return derive(dataset_from(survey, data, checked, progress), data, progress).dataset


def with_steps(
    survey: Survey, data: DataFormat, settings: Mapping[str, str], steps: Steps, progress: Progress = unwatched
) -> Survey:
    """Of each wide file that is linked, only what these settings and steps need is loaded."""

    def load(path: Path) -> Survey:
        opened = open_table(path, {})
        return opened.load(None if opened.is_export else needed(opened.preview, data, settings, steps), progress)

    return prepared(survey, steps, load)


def _whole(source: Path | str, data: DataFormat, settings: dict[str, str], steps: Steps, progress: Progress) -> Survey:
    """With all its columns, which a form and a join need."""
    if steps.form:
        survey, steps = opened_with_form(source, steps, settings, progress)
    else:
        survey = open_table(source, settings).load(None, progress)
    if JOIN.name in settings:
        second = open_table(Path(settings[JOIN.name]), {}).load(None, progress)
        survey = join(survey, second, settings.get(JOIN_BY.name, ""))
    return with_steps(survey, data, settings, steps, progress)


def _prepared(opened: Opened, data: DataFormat, settings: dict[str, str], steps: Steps, progress: Progress) -> Survey:
    preview = opened.preview
    if (names := needed(preview, data, settings, steps)) is not None:
        survey = with_steps(opened.load(names, progress), data, settings, steps, progress)
        with_roles = {each.name for role in match(survey, data, settings).variables.values() for each in role}
        # No column may take a role only because its rivals were not loaded.
        if with_roles & set(preview.names) <= recognised(preview, data, settings):
            return survey
    return with_steps(opened.load(None, progress), data, settings, steps, progress)


def _needed(
    opened: Opened, data: DataFormat, settings: dict[str, str], progress: Progress
) -> tuple[Survey, dict[str, str]]:
    """The survey, and settings that mean the same for it as those given did for the file."""
    preview = opened.preview
    found = match(preview, data, settings)
    if doubt := opened.doubt or found.doubt:  # asked now, and not after a long wait
        raise doubt
    by_letter = any(
        variable.name.casefold() not in text.casefold()
        for setting, text in conditions_among(settings, found.shape).items()
        for variable in variables_in(text, preview, setting)
    )
    if len(preview.variables) <= MOST_LOADED_WHOLE or by_letter or not found.shape.is_list:
        return opened.load(None, progress), settings
    names = {*in_use(preview, found), *found.offered.values(), *found.shape.companions(preview)}
    return opened.load(names, progress), dict(found.settings)
