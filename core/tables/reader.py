"""From a file or a table's text to a data set, in one call: it is read as a Survey, whose columns then take roles."""

from collections.abc import Mapping
from pathlib import Path

from core.dataformat import DataFormat
from core.dataset import DataSet
from core.formulas.conditions import variables_in
from core.progress import Progress, unwatched
from core.reading.opening import Opened, open_table
from core.roles.deriving import dataset_from, derive
from core.roles.matching import in_use, match
from core.roles.settings import JOIN, KEEP, checked_settings
from core.survey.joining import JOIN_BY, join
from core.survey.survey import Survey

_MOST_LOADED_WHOLE = 200  # columns. Of a wider file, only those with a role are loaded


def read(
    source: Path | str, data: DataFormat, settings: Mapping[str, object] | None = None, progress: Progress = unwatched
) -> DataSet:
    """Read a file (a Path) or a table's text for an analysis. Raises InputError for what is wrong or in doubt."""
    checked = checked_settings(data, settings or {})
    opened = open_table(source, checked)
    if JOIN.name in checked:
        second = open_table(Path(checked[JOIN.name]), {}).load(None, progress)
        survey = join(opened.load(None, progress), second, checked.get(JOIN_BY.name, ""))
    else:
        survey, checked = _needed(opened, data, checked, progress)
    return derive(dataset_from(survey, data, checked, progress), data, progress).dataset


def _needed(
    opened: Opened, data: DataFormat, settings: dict[str, str], progress: Progress
) -> tuple[Survey, dict[str, str]]:
    """The survey, and settings that mean the same for it as those given did for the file."""
    preview = opened.preview
    found = match(preview, data, settings)
    if doubt := opened.doubt or found.doubt:  # asked now, and not after a long wait
        raise doubt
    keep = settings.get(KEEP.name, "")
    by_letter = any(variable.name.casefold() not in keep.casefold() for variable in variables_in(keep, preview))
    if len(preview.variables) <= _MOST_LOADED_WHOLE or by_letter or not found.shape.is_list:
        return opened.load(None, progress), settings
    names = {*in_use(preview, found), *found.offered.values(), *found.shape.companions(preview)}
    return opened.load(names, progress), dict(found.settings)
