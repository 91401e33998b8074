"""A survey's rows and codes, for other programs."""

from contextlib import ExitStack
from pathlib import Path

from core.export.links import links_in_words
from core.export.survey.columns import columns_of
from core.export.survey.parts import parts_of
from core.export.survey.spss import spss_syntax
from core.export.survey.stata import write_stata
from core.export.survey.text import write_rows
from core.export.survey.workbook import write_survey_workbook
from core.formulas.computing import Family
from core.problems import InputError, quoted
from core.progress import Progress, part, unwatched
from core.survey.survey import Survey
from core.system.files import replacing

FORMATS = {".xlsx": "Workbook with a codebook", ".dta": "Stata, with labels", ".csv": "CSV with SPSS syntax"}


def files_of(path: Path) -> list[Path]:
    """Those that hold one table."""
    return [path] if path.suffix.lower() in (".xlsx", ".dta") else [path, path.with_suffix(".sps")]


def roster_files(survey: Survey, path: Path) -> list[Path]:
    """Those that `write_survey` writes beside the survey's own. A workbook holds its rosters itself."""
    return [] if _is_workbook(path) else [file for _, each in _tables(survey, path)[1:] for file in files_of(each)]


def write_survey(survey: Survey, path: Path, progress: Progress = unwatched, *, replace_rosters: bool = False) -> None:
    """With its rosters, in the format that the suffix names: a workbook, Stata, or else CSV. Raises InputError.

    The user did not choose the names of the `roster_files`, so they are replaced only with `replace_rosters`.
    """
    if not survey.variables:
        raise InputError("This survey has no variables to export.")
    for each in parts_of(survey):
        _check_formulas(each.survey)
    if _is_workbook(path):
        write_survey_workbook(survey, path, progress)
        return
    if not replace_rosters and (standing := next(filter(Path.exists, roster_files(survey, path)), None)):
        raise InputError(f"A roster would replace the file {quoted(standing.name, 80)}. Choose another name.")
    tables = _tables(survey, path)
    with ExitStack() as stack:  # no file takes its place until all are written
        for at, (table, file) in enumerate(tables):
            drafts = [stack.enter_context(replacing(each)) for each in files_of(file)]
            if file.suffix.lower() == ".dta":
                write_stata(table, drafts[0], part(progress, at, len(tables)))
                continue
            columns = columns_of(table)
            write_rows(columns, drafts[0], part(progress, at, len(tables)))
            syntax = spss_syntax(columns, file.name, links_in_words(table))
            drafts[1].write_text(syntax, encoding="utf-8-sig", errors="replace")


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _tables(survey: Survey, path: Path) -> list[tuple[Survey, Path]]:
    return [
        (each.survey, path.with_stem(f"{path.stem}_{each.name}") if each.roster else path) for each in parts_of(survey)
    ]


def _check_formulas(survey: Survey) -> None:
    family = Family(survey)
    for formula in survey.formulas:
        if error := family.computed(survey, formula).error:
            raise InputError(f"The formula of {quoted(formula.name)} has an error. Fix or delete it first. {error}")
