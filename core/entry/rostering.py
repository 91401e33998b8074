"""Adding a roster to a form, and changing how it is asked."""

from dataclasses import replace

from core.entry.checks import check_roster
from core.entry.identity import needs_id
from core.links.making import checked_name
from core.notation.formats import counted
from core.problems import InputError, quoted
from core.survey.definitions import Link
from core.survey.fieldwork import Fieldwork, Question, RosterRules
from core.survey.rosters import Roster, rosters_of, taken, with_parts
from core.survey.survey import Survey
from core.survey.variable import Variable


def with_new_roster(survey: Survey, name: str, *, parent_name: str = "questionnaire") -> tuple[Survey, Roster]:
    """After its last question, and with no question of its own yet. Raises InputError.

    `name` and `parent_name` are what formulas call the lines, and what the lines' formulas call the questionnaire.
    """
    needs_id(survey)
    name = checked_name(survey, name)
    ids = [replace(taken(part, []), value_labels={}) for part in survey.identifiers]  # a copy of them could go stale
    line = Variable.of_numbers("line_number" if "line" in survey.names else "line", [], label="Line")
    questions = {part.name: Question(type=survey.question(part.name).type, identifies=True) for part in ids}
    lines = Survey(
        name[0].upper() + name[1:],
        (*ids, line),
        fieldwork=Fieldwork(questions | {line.name: Question(type="whole", identifies=True)}),
        links=(Link(survey.id, tuple((part.name, part.name) for part in ids), parent_name, name),),
    )
    rosters = {**survey.fieldwork.rosters, lines.id: RosterRules(after=survey.names[-1])}
    whole = with_parts(survey.with_fieldwork(rosters=rosters), [lines])
    if not (made := rosters_of(whole)):
        raise InputError("A roster cannot hold another roster.")
    return whole, made[-1]


def with_roster_rules(survey: Survey, roster: Roster, **parts: str) -> Survey:
    """With these parts of its RosterRules. The error's option names the part that is wrong."""
    rules = roster.rules.changed(**parts)
    changed = survey.with_fieldwork(rosters={**survey.fieldwork.rosters, roster.survey.id: rules})
    check_roster(changed, roster._replace(rules=rules))
    return changed


def roster_in_words(roster: Roster) -> str:
    rules, questions = roster.rules, counted(len(roster.asked), "question", "questions")
    said = (
        f"after {rules.after}" if rules.after else "last",
        f"as many lines as {rules.lines}" if rules.lines else "until an empty line",
        rules.only_if and f"only if {rules.only_if}",
        rules.must,
        rules.should and f"usually {rules.should}",
    )
    return f"Roster {quoted(roster.name)}, with {questions} on each line: {'; '.join(filter(None, said))}."
