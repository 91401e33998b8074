"""An XLSForm as an empty form, to key paper questionnaires into."""

from dataclasses import replace

from core.survey.definitions import Link
from core.survey.fieldwork import Fieldwork, Question
from core.survey.survey import Survey
from core.survey.types import KINDS, SEVERAL
from core.survey.variable import Variable
from core.xlsform.answers import has_number_codes
from core.xlsform.form import CALCULATE, END, GROUP, NOTE, QUESTION_TYPES, REPEAT, Form, Row
from core.xlsform.outcome import Outcome
from core.xlsform.rules import with_rules
from core.xlsform.scopes import Layout, free_name
from core.xlsform.xpath import names_in

HOME = "home"
ID = Question(type="whole", least="1", identifies=True)

_MEDIA = ("image", "photo", "audio", "video", "file", "background-audio")
_GPS = ("geopoint", "geotrace", "geoshape", "gps", "start-geopoint")
_DEVICE = (
    "start",
    "end",
    "today",
    "deviceid",
    "simserial",
    "subscriberid",
    "phonenumber",
    "username",
    "email",
    "audit",
)
_KINDS_OF_ROW = {
    NOTE: "It is a note, and takes no answer.",
    "hidden": "It is hidden from the interviewer.",
    CALCULATE: "It has no calculation.",
    **dict.fromkeys(_MEDIA, "It is a picture, a recording or a file."),
    **dict.fromkeys(_GPS, "It is a GPS position."),
    **dict.fromkeys(_DEVICE, "The tablet fills it in."),
}


def empty_form(form: Form) -> Outcome:
    """With a roster for each repeat, and a serial number as the ID."""
    needed = _needed_names(form)
    given = (*_MEDIA, *_GPS, "hidden", CALCULATE)
    stand_ins = {row for row in form.rows if row.type in given and not row.calculation and row.name in needed}
    typed = {row for row in form.rows if row.is_question and not row.calculation} | stand_ins

    def reason(row: Row) -> str:
        if row in stand_ins:
            return "A rule needs it, so it is asked as a text that may stay blank."
        if row in typed:
            return "Its calculation was not read, so it is typed." if row.calculation else ""
        return why_left_out(row)

    outcome = with_rules(form, _layout(form, typed), reason)
    unread = {each.row for each in outcome.omissions if each.header == "calculation"}
    # What the tablet would calculate and show is on the paper too.
    if shown := {row for row in form.rows if row.is_question and row.number in unread}:
        typed |= shown
        outcome = with_rules(form, _layout(form, typed), reason)
    return outcome


def why_left_out(row: Row) -> str:
    """Blank for a row that only gives the form its shape."""
    return "" if row.type in (GROUP, REPEAT, END, "") else _KINDS_OF_ROW.get(row.type, "Popdesk has no such type.")


def _needed_names(form: Form) -> set[str]:
    """Those that a rule uses, directly or through calculations."""
    calculations = {row.name: row.calculation for row in form.rows}
    texts = [text for row in form.rows for text in (row.relevant, row.constraint, row.repeat_count)]
    names: set[str] = set()
    for text in texts:  # which grows
        new = set(names_in(text)) - names
        names |= new
        texts += [calculations.get(name, "") for name in new]
    return names


def _layout(form: Form, typed: set[Row]) -> Layout:
    layout = Layout(stand_ins={row for row in typed if not row.is_question})
    taken = [row.name for row in form.rows if row.holds_value]
    for repeat in (None, *form.repeats):
        above = layout.surveys[repeat.repeat] if repeat else None
        keys = above.identifiers if above else []
        name = free_name("line" if repeat else "serial", [*taken, *(each.name for each in keys)])
        variables = [*keys, Variable.of_numbers(name, [], label="Line" if repeat else "Questionnaire number")]
        questions = {each.name: ID for each in variables}
        for row in form.rows_in(repeat):
            if row in typed:
                layout.stored[row] = free_name(row.name, [each.name for each in variables])
                variables.append(_variable(row, layout.stored[row]))
        survey = Survey(form.title, tuple(variables), fieldwork=Fieldwork(questions))
        if repeat and above:
            siblings = [link.rows_name for each in layout.surveys.values() for link in each.links]
            pairs = tuple((each.name, each.name) for each in keys)
            link = Link(above.id, pairs, HOME, free_name(repeat.name, [HOME, *siblings]))
            survey = replace(survey, name=f"{form.title}, {link.rows_name}", links=(link,))
            layout.lines[repeat] = name
        layout.surveys[repeat] = survey
    return layout


def _variable(row: Row, name: str) -> Variable:
    type, labels = QUESTION_TYPES.get(row.type, "text"), row.value_labels
    kind = KINDS.get(type, "number" if labels and has_number_codes(labels) else "text")
    if kind == "text":
        return Variable.of_texts(name, [], label=row.label, value_labels=labels, several=type == SEVERAL)
    return Variable.of_numbers(name, [], kind, label=row.label, value_labels=labels)
