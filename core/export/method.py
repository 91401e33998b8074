"""What was done to a chapter's data, in sentences that can be handed in."""

import re
from collections.abc import Iterator

from core.analysis import Analysis
from core.dataset import DataSet
from core.entry.typed.totals import totals
from core.export.inputs import settings_in_force
from core.formulas.conditions import meeting
from core.notation.formats import COUNT, counted, listed
from core.problems import quoted
from core.project.chapter import Chapter
from core.records import Records
from core.result import Note
from core.roles.deriving import derive
from core.roles.resting import Resting
from core.roles.settings import KEEP, LABEL, MISSING, conditions_among

# Notes that tell what was done, and not what was found, in the order in which the method gives them.
_OF_READING = ("joined", "linked", "whole", "subdivided", "merged", "spellings", "percent", "dashes", "none", "spans")
_OF_ROWS = ("excluded", "filtered", "ungrouped", "verification")
_OF_DESIGN = ("design_recognised", "design", "fpc", "simple_sample", "weights")
_CODES = (*_OF_READING, *_OF_ROWS, *_OF_DESIGN)
_RETOLD = ("excluded", "filtered", "linked", "design_recognised")  # of a survey, these are told in full


def is_of_method(note: Note) -> bool:
    return note.level == "info" and note.code in _CODES


def method(chapter: Chapter) -> dict[str, str]:
    """Paragraphs under their names: the data and its design, the estimator and its settings, and the source."""
    analysis, result, (dataset, *compared) = chapter.analysis, chapter.result, chapter.datasets
    retold = [note for note in dataset.notes if dataset.survey and note.code in _RETOLD]
    told = [note for note in result.notes if is_of_method(note) and note not in retold]
    notes = [note.text for note in sorted(told, key=lambda note: _CODES.index(note.code))]
    data = [*_data(analysis, dataset, "The data are"), *notes]
    for other in compared:
        data += _data(analysis, other, "Set beside them is")
    return {
        "Data": " ".join(data),
        "Analysis": " ".join([result.summary or analysis.summary, *_settings(chapter)]),
        "Reference": result.citation or analysis.citation,
    }


def _data(analysis: Analysis, dataset: DataSet, opening: str) -> Iterator[str]:
    if records := derive(dataset, analysis.data).records:
        yield from _survey(analysis, records, opening)
    elif dataset.table.rows:
        yield from _table(analysis, dataset, opening)
    else:
        yield "No data were entered, so the results follow from the settings alone."
    if dataset.remarks:
        yield dataset.remarks


def _table(analysis: Analysis, dataset: DataSet, opening: str) -> Iterator[str]:
    layout, rows = analysis.layout_of(dataset), sum(map(any, dataset.table.rows))
    sums = [
        f"{COUNT(total)} {layout.column(name).label.lower()}"
        for name, total in totals(dataset.table, layout).items()
        if total
    ]
    holding = f" that holds {listed(sums)}" if sums else ""
    yield f"{opening} {quoted(dataset.name, 200)}, a table of {counted(rows, 'row', 'rows')}{holding}."
    yield _sentence(f"Source: {dataset.source}") if dataset.source else "No source was recorded."


def _survey(analysis: Analysis, records: Records, opening: str) -> Iterator[str]:
    survey, settings = records.survey, records.settings
    shape = next(shape for shape in analysis.data.shapes if shape.name == records.shape)
    origin = f"from {survey.origin.source}" if survey.origin.source else "entered in Popdesk"
    layout = shape.label.rpartition(": ")[2]
    yield f"{opening} the survey {quoted(survey.name, 200)}, {origin}, with {layout[0].lower()}{layout[1:]}."
    used, condition = int(records.kept.sum()), settings.get(KEEP.name, "")
    met = int(meeting(condition, survey).sum())
    codes = f" (the missing codes were {settings[MISSING.name]})" if MISSING.name in settings else ""
    reasons = {
        f"for not meeting {quoted(condition, 200)}": survey.size - met,
        f"for having no usable value{codes}": met - used,
    }
    if left_out := [f"{COUNT(count)} {reason}" for reason, count in reasons.items() if count]:
        size = counted(survey.size, "row", "rows")
        yield f"Of its {size}, the analysis took {COUNT(used)}, and left out {listed(left_out)}."
    else:
        yield f"The analysis took all its {counted(used, 'row', 'rows')}."
    columns = [
        f"{settings.get(field.column.name + LABEL, field.column.label).lower()} ({settings[field.setting]})"
        for field in shape.fields
        if records.variables.get(field.setting) or field.setting in records.numbers
    ]
    yield f"Columns used: {'; '.join(columns)}."
    yield from Resting(survey, records.variables, conditions_among(settings, shape)).sentences()
    if records.design.is_simple:
        yield "No weights, clusters or strata were used."


def _settings(chapter: Chapter) -> Iterator[str]:
    """Those that the form keeps in view, and any other that was changed."""
    in_view = {option.name for option in chapter.analysis.options}
    told = [
        f"{option.label} ({_grouped(option.show(text))})"
        for option, text in settings_in_force(chapter)
        if option.name not in chapter.result.unused_options
        and (option.name in in_view or option.show(text) != option.show(""))
    ]
    if told:
        yield f"Settings: {'; '.join(told)}."


def _grouped(text: str) -> str:
    """50,000,000 for a setting that was typed as 50000000."""
    return re.sub(r"^\d{5,15}\b", lambda digits: COUNT(int(digits[0])), text)


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."
