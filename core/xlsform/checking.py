"""The result of `popdesk check`: the records that break a rule, and the rules that could not be tried."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.entry.checks import check_question, faults
from core.notation.formats import COUNT, counted, listed
from core.problems import InputError, quoted
from core.result import Cell, Heading, Note, Result, ResultTable, Value
from core.survey.family import relative, with_families
from core.survey.fieldwork import ROSTER_FORMULAS, RULES, Question
from core.survey.matching import matches_of, which_rows
from core.survey.rosters import questionnaire_of, rosters_of
from core.survey.survey import Survey
from core.xlsform.outcome import DETAIL, SUMMARY, Omission, Outcome

_FAULT_HEADINGS = (
    Heading("survey", "Survey"),
    Heading("record", "Record"),
    Heading("line", "Line", COUNT),
    Heading("row", "Row", COUNT, hidden=True),
    Heading("variable", "Variable"),
    Heading("answers", "Answers"),
    Heading("rule", "Rule"),
    Heading("level", "Level", hidden=True),
)
_OMISSION_HEADINGS = (
    Heading("row", "Row", COUNT),
    Heading("name", "Name"),
    Heading("column", "Column"),
    Heading("reason", "Reason"),
    Heading("text", "Cell"),
)


def form_checked(outcome: Outcome) -> Result:
    """Of an export with its form, or of the form alone."""
    surveys = with_families([outcome.survey, *outcome.survey.related])
    source = "; ".join(filter(None, (outcome.survey.origin.source, f"form {outcome.form.source}")))
    return _result(surveys, outcome.questions, outcome.rules, outcome.omissions, source)


def surveys_checked(surveys: Sequence[Survey], source: str) -> Result:
    """By their own rules. Each skip and each check counts as one."""
    asked = [each.question(name) for each in surveys for name in each.names if name in each.fieldwork.questions]
    rules = sum(bool(getattr(question, part)) for question in asked for part in RULES)
    rosters = (roster.rules for each in surveys for roster in rosters_of(each))
    rules += sum(bool(getattr(roster, part)) for roster in rosters for part in ROSTER_FORMULAS)
    omissions: list[Omission] = []
    sound = with_families([_without_broken_rules(each, omissions) for each in surveys])
    return _result(sound, len(asked), rules, omissions, source)


def _without_broken_rules(survey: Survey, omissions: list[Omission]) -> Survey:
    """So that one which names a deleted variable does not stop the others. Adds them to `omissions`."""
    questions = dict(survey.fieldwork.questions)
    for name in (name for name in survey.names if name in questions):
        for part in (part for part in RULES if getattr(questions[name], part)):
            text = getattr(questions[name], part)
            try:
                check_question(survey.with_fieldwork(questions={name: Question(**{part: text})}), name)
            except InputError as error:
                omissions.append(Omission(None, name, part, text, str(error)))
                changes: dict[str, Any] = {part: "", "required": questions[name].required and part != "only_if"}
                questions[name] = replace(questions[name], **changes)
    return survey.with_fieldwork(questions=questions)


def _result(
    surveys: Sequence[Survey], questions: int, rules: int, omissions: Sequence[Omission], source: str
) -> Result:
    notes = [note for each in surveys for note in each.origin.notes if note.code not in (SUMMARY, DETAIL)]
    found: list[tuple[Cell, ...]] = []
    for survey in surveys:
        notes += (*_unmatched(survey), *_not_tried(survey))
        try:
            found += _fault_rows(survey)
        except InputError as error:
            notes.append(Note("warning", "not_checked", f"{quoted(survey.name)} was not checked. {error}"))
    unread = [each for each in omissions if each.is_rule]
    left_out = [each for each in omissions if not each.is_rule]
    if unread:
        text = f"Rules that were not read, and so were not tried: {COUNT(len(unread))}."
        notes.append(Note("warning", "rules_not_read", text))
    if not questions:
        notes.append(Note("warning", "no_rules", "These data have no form. Give their XLSForm with --form."))
    records = sum(each.size for each in surveys if questionnaire_of(each) is each and not _is_nested(each))
    values = (
        Value("questions", "Questions", questions, COUNT),
        Value("rules", "Rules", rules, COUNT),
        Value("rules_read", "Rules read", rules - len(unread), COUNT),
        Value("faults", "Faults", len(found), COUNT),
        Value("records", "Records", records, COUNT),
    )
    tables = (
        _table("faults", "Faults", "The answers that break a rule.", _FAULT_HEADINGS, found),
        _omissions("rules_not_read", "Rules not read", "They are taken as neither met nor failed.", unread),
        _omissions("left_out", "Left out", "The form's other rows and cells that are not used.", left_out),
    )
    finding = _finding(records, len(found), questions, rules, len(unread))
    return Result("check", finding, values, tables, notes=tuple(notes), source=source)


def _finding(records: int, found: int, questions: int, rules: int, unread: int) -> str:
    form = f"The form has {counted(questions, 'question', 'questions')} and {counted(rules, 'rule', 'rules')}."
    read = f"Popdesk read {COUNT(rules - unread)} of the rules." if rules else ""
    checked = f"Popdesk checked {counted(records, 'record', 'records')} and found {counted(found, 'fault', 'faults')}."
    return " ".join(filter(None, (checked if records else "There are no records to check.", form, read)))


def _fault_rows(survey: Survey) -> list[tuple[Cell, ...]]:
    """In the order of the records, and then of the form."""
    roster = next((each for each in rosters_of(questionnaire_of(survey)) if each.survey.id == survey.id), None)
    broken = [(row, fault) for fault in faults(survey) for row in np.flatnonzero(fault.rows).tolist()]
    rows: list[tuple[Cell, ...]] = []
    for row, fault in sorted(broken, key=lambda each: each[0]):
        record, line = survey.record_name(row), None
        if roster and roster.line:
            record, line = "-".join(survey[key].text(row) for key in roster.keys), roster.line.text(row)
        place = survey.name, record, float(line) if line else None, survey.row_number(row)
        name = fault.variables[0].name if fault.variables else ""
        rows.append((*place, name, fault.answers(row), fault.rule, "error" if fault.blocks else "unusual"))
    return rows


def _is_nested(survey: Survey) -> bool:
    """A repeat inside a repeat holds lines, and not records."""
    parents = (relative(survey, link.parent) for link in survey.links)
    return any(questionnaire_of(each) is not each or _is_nested(each) for each in parents)


def _not_tried(survey: Survey) -> Iterator[Note]:
    dated = [
        name for name, rules in survey.fieldwork.questions.items() if any("today(" in getattr(rules, x) for x in RULES)
    ]
    if dated and survey.size:
        names = listed(list(map(quoted, dated)))
        text = f"Rules that use today() are tried only while keying. They were not tried for {names}."
        yield Note("warning", "rules_not_tried", text)
    for total in survey.origin.totals:
        yield Note(
            "warning", "total_rows", f"Row {total.row} of {quoted(survey.name)} was taken as a total, and not checked."
        )


def _unmatched(survey: Survey) -> Iterator[Note]:
    parents = {each.id: each for each in survey.related}
    for link in (link for link in survey.links if link.parent in parents):
        if len(rows := matches_of(link, survey, parents[link.parent]).unmatched):
            names = quoted(survey.name), quoted(parents[link.parent].name)
            text = f"Rows of {names[0]} that belong to no single record of {names[1]}: {which_rows(survey, rows)}."
            yield Note("warning", "unmatched_rows", text)


def _omissions(name: str, title: str, caption: str, omissions: Sequence[Omission]) -> ResultTable:
    rows: list[tuple[Cell, ...]] = [(each.row, each.name, each.header, each.reason, each.text) for each in omissions]
    return _table(name, title, caption, _OMISSION_HEADINGS, rows)


def _table(
    name: str, title: str, caption: str, headings: tuple[Heading, ...], rows: Sequence[tuple[Cell, ...]]
) -> ResultTable:
    return ResultTable(name, title, caption, headings, tuple(rows), in_report=bool(rows))
