"""A survey's rows and codes, for other programs."""

from pathlib import Path

from core.export.links import links_in_words
from core.export.survey.columns import columns_of
from core.export.survey.spss import spss_syntax
from core.export.survey.stata import do_file
from core.export.survey.text import write_rows
from core.export.survey.workbook import write_survey_workbook
from core.formulas.computing import Family
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.survey.survey import Survey
from core.system.files import replacing


def files_of(path: Path) -> list[Path]:
    """All that `write_survey` writes."""
    return [path] if path.suffix.lower() == ".xlsx" else [path, path.with_suffix(".sps"), path.with_suffix(".do")]


def write_survey(survey: Survey, path: Path, progress: Progress = unwatched) -> None:
    """A workbook, or else CSV with its SPSS syntax and Stata do-file. Raises InputError."""
    if not survey.variables:
        raise InputError("This survey has no variables to export.")
    family = Family(survey)
    for formula in survey.formulas:
        if error := family.computed(survey, formula).error:
            raise InputError(f"The formula of {quoted(formula.name)} has an error. Fix or delete it first. {error}")
    if len(files := files_of(path)) == 1:
        write_survey_workbook(survey, path, progress)
        return
    columns, links = columns_of(survey), links_in_words(survey)
    with replacing(files[0]) as rows, replacing(files[1]) as spss, replacing(files[2]) as stata:
        write_rows(columns, rows, progress)
        spss.write_text(spss_syntax(columns, path.name, links), encoding="utf-8-sig", errors="replace")
        stata.write_text(do_file(columns, path.name, links), encoding="utf-8", errors="replace")
