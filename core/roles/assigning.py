"""Which column has which role in one shape. Guess only what cannot be wrong, and otherwise ask."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import permutations

import numpy as np

from core.dataformat import Field, Shape
from core.formulas.conditions import variables_in
from core.notation.formats import listed
from core.notation.lists import terms_of
from core.notation.numbers import readings
from core.notation.words import words
from core.options import NONE
from core.problems import InputError, question, quoted
from core.roles import clues, headers, units
from core.roles.linked_columns import columns_of, find_linked, linked_variables, takes_linked
from core.survey.survey import Survey, choices
from core.survey.variable import Variable, combined

_MOST_SIFTED = 100  # among more columns than this, there is always a spare one
IN_FUNCTION = re.compile(r"\w+\((.+)\)")
_DATE_PARTS = {"day": r"day|dd|d", "month": r"month|mm|m|mois", "year": r"year|yr|yy|yyyy|y|annee"}
_CODED_PARTS = {  # DHS's and MICS's names, and the usual short ones
    **dict.fromkeys(("b1", "bh4m", "mob", "bmonth", "birthmonth"), "birth month"),
    **dict.fromkeys(("b2", "bh4y", "yob", "byear", "birthyear"), "birth year"),
}


@dataclass
class Assignment:
    survey: Survey
    shape: Shape
    variables: dict[str, tuple[Variable, ...]] = field(default_factory=dict)  # by setting
    texts: dict[str, str] = field(default_factory=dict)  # the settings that would choose them
    named: set[str] = field(default_factory=set)  # the roles given by the user or by a known name
    hinted: set[str] = field(default_factory=set)  # those given by a vague word that is the whole header
    doubt: InputError | None = None  # what must be settled before the table can be read

    @property
    def free(self) -> list[Variable]:
        """A condition takes no column away from another role."""
        roles = (role for role in self.shape.fields if not role.is_condition)
        taken = {variable for role in roles for variable in self.variables.get(role.setting, ())}
        return [variable for variable in self.survey.variables if variable not in taken]

    def give(self, role: Field, variables: Sequence[Variable], text: str = "") -> None:
        self.variables[role.setting] = tuple(variables)
        self.texts[role.setting] = text or "+".join(variable.name for variable in variables)


def assign(survey: Survey, shape: Shape, settings: Mapping[str, str]) -> Assignment:
    found = Assignment(survey, shape)
    for role in shape.fields:
        if settings.get(role.setting, NONE).lower() != NONE:
            _give_chosen(found, role, settings[role.setting])
    wanted = [
        role
        for role in shape.fields
        if role.setting not in found.variables
        and (not role.optional or (role.recognised and role.setting not in settings))
    ]
    wanted = _not_replaced(found, wanted)
    if survey.origin.headed:
        for role in list(wanted):
            if role in wanted and _give_by_name(found, role):
                wanted = _not_replaced(found, [other for other in wanted if other is not role])
        wanted = [role for role in wanted if not _give_by_hint(found, role)]
    wanted = [role for role in wanted if not _give_only_dates(found, role)]
    wanted = [role for role in wanted if not role.optional or _is_worth_asking(found, role)]
    if wanted and not _give_what_is_left(found, wanted):
        found.doubt = found.doubt or which_column(found, min(wanted, key=lambda role: role.optional))
    return found


def _not_replaced(found: Assignment, wanted: list[Field]) -> list[Field]:
    """Of a role and its stand-in, only one is filled."""
    for role in (role for role in found.shape.fields if role.instead_of):
        pair = {role.setting, role.instead_of}
        if pair <= found.variables.keys():
            other = next(each.column.label for each in found.shape.fields if each.setting == role.instead_of)
            text = f"{quoted(role.column.label)} cannot be used with {quoted(other)}. Choose none for one of them."
            found.doubt = found.doubt or question(role.setting, text)
        if pair & found.variables.keys():
            wanted = [each for each in wanted if each.setting not in pair]
    return wanted


def _is_worth_asking(found: Assignment, optional: Field) -> bool:
    return not (found.shape.is_list or optional.named_only) and bool(candidates(found, optional))


def candidates(found: Assignment, role: Field) -> list[Variable]:
    """The free columns that could be confused with the role's own."""
    free = _could_hold(found, role)
    if len(free) > _MOST_SIFTED or role.column.range is None:
        return free
    free = [each for each in free if not clues.is_headed_as_id(found.survey, each)]
    if found.shape.is_list:  # a list's cells may be wrong anywhere, so they are too weak a reason to pass one over
        return free
    free = [each for each in free if not re.match(r"cum(?:ul\w*)?\b", words(each.name)) and not _is_constant(each)]
    if role.optional and role.people:
        free = [each for each in free if not clues.is_too_few_people(found.survey, each)]
    return [each for each in free if role.column.range.share or not units.is_share(each)]


def which_column(found: Assignment, role: Field) -> InputError:
    if role.is_condition:
        return question(role.setting, f"Give the condition for {quoted(role.column.label)}. {role.column.help}")
    label, free = role.column.label, _could_hold(found, role)
    if not free and not role.many:
        return question(role.setting, f"The table has no column for {label}. Add one.")
    free.sort(key=lambda each: not headers.mentions(units.heading(each), role.column))
    if takes_linked(role) and (linked := next(linked_variables(found.survey), None)):
        example = f"{linked.link.rows_name}.NAME"
        return question(role.setting, f"Which variable holds {label}? For one of the linked rows, write {example}.")
    if role.many:
        stand_ins = [each for each in found.shape.fields if each.instead_of == role.setting]
        others = "".join(f" Or choose {each.setting}: {each.column.help}" for each in stand_ins)
        return question(role.setting, f"Which columns hold {label}? {role.column.help}{others}")
    if role.optional:
        return question(role.setting, f"Which column holds {label}? Choose {choices(free)}, or none.")
    if all(headers.belies(each.name, role.column) for each in free):
        doubt = f"Each column that is left seems to hold something else: {choices(free)}."
        return question(role.setting, f"Which column holds {label}? {role.column.help} {doubt}")
    return question(role.setting, f"Which column holds {label}? Choose {choices(free)}.")


def _could_hold(found: Assignment, role: Field) -> list[Variable]:
    if role.column.range is None and not role.dated:
        return [each for each in found.free if len(each.levels)]
    return [each for each in found.free if clues.has_numbers(each) or clues.suits(each, role)]


def _is_constant(variable: Variable) -> bool:
    return len(variable) > 3 and len(variable.levels) == 1


def _give_chosen(found: Assignment, role: Field, text: str) -> None:
    try:
        chosen = chosen_columns(found.survey, role, text)
        if _needs_own_column(role) and (twice := [each for each in chosen if each in _needed(found)]):
            raise question(
                role.setting, f"Column {quoted(twice[0].name)} is chosen twice. Choose another for {role.column.label}."
            )
    except InputError as error:
        found.doubt = found.doubt or error
    else:
        found.give(role, chosen, text if role.many or role.is_condition or not chosen else "")
        found.named.add(role.setting)


def _needed(found: Assignment) -> list[Variable]:
    """A column may be a group and a covariate at once, but not two of the things that a table is made of."""
    needed = filter(_needs_own_column, found.shape.fields)
    return [variable for role in needed for variable in found.variables.get(role.setting, ())]


def _needs_own_column(role: Field) -> bool:
    return not (role.optional or role.is_condition)


def chosen_columns(survey: Survey, role: Field, text: str) -> list[Variable]:
    """A name, or for a date its parts as "month+year", or for many columns a comma list of names and patterns."""
    if role.is_condition:
        return variables_in(text, survey, role.setting)
    if text in survey.names:
        return [survey[text]]
    if role.takes_number and readings(text):  # which is never a column's position
        return []
    if not role.many:
        return [survey.find(name.strip(), role.setting) for name in (text.split("+") if role.dated else [text])]
    if takes_linked(role) and (linked := find_linked(survey, text, role.setting)):
        return list(columns_of(linked, survey, role.setting))
    if role.nests:
        return [variable for block in nested_columns(survey, role, text) for variable in block]
    chosen: list[Variable] = []
    for name in terms_of(text, survey.names):
        if name not in survey.names and (inner := IN_FUNCTION.fullmatch(name)):
            name = inner[1].strip()
        chosen += _matching(survey, name) or [survey.find(name, role.setting)]
    return chosen


def nested_columns(survey: Survey, role: Field, text: str) -> list[tuple[Variable, ...]]:
    """For "sex, division*rural": sex alone, and then division with rural."""
    parts = [text] if text in survey.names else terms_of(text, survey.names)
    names = [[part] if part in survey.names else part.split("*") for part in parts]
    if not all(name.strip() for each in names for name in each):
        raise question(
            role.setting, "Write a name on each side of *, as in division*rural. A pattern is not taken here."
        )
    return [tuple(survey.find(name.strip(), role.setting) for name in each) for each in names]


def _matching(survey: Survey, pattern: str) -> list[Variable]:
    """SPSS writes a DHS file's b3_01 as B3$01."""
    if "*" not in pattern and "?" not in pattern:
        return []
    plain = pattern.casefold().replace("$", "_")
    return [each for each in survey.variables if fnmatchcase(each.name.casefold().replace("$", "_"), plain)]


def _numbered(survey: Survey, pattern: str) -> list[Variable]:
    """A known pattern is trusted only if all that it takes are numbered: birth_01, and not birth_order."""
    matching = _matching(survey, pattern)
    return matching if all(each.name[len(pattern) - 1 :].isdecimal() for each in matching) else []


def _give_by_name(found: Assignment, role: Field) -> bool:
    """Whether the role is settled, or else disputed."""
    if role.is_condition:
        return _give_usual_condition(found, role)
    if role.many:
        for pattern in role.column.headers:
            if matching := _numbered(found.survey, pattern):
                found.give(role, matching, pattern)
                found.named.add(role.setting)
                return True
        return takes_linked(role) and _give_linked(found, role)
    claims = [each for each in headers.named(found.free, role.column) if not headers.belies(each.name, role.column)]
    # The UN's "Population" says in words which women were asked. Such a role is left out.
    if claims and role.optional and role.column.range:
        claims = [each for each in claims if not _holds_only_words(each)]
        if not claims:
            return True
    if len(claims) > 1:
        claims = [each for each in claims if clues.suits(each, role)] or claims
    if role.column.range and not role.column.range.share:
        claims = [each for each in claims if not units.is_share(each)]
    if len(claims) > 1 and not _say_the_same(claims, role):
        found.doubt = found.doubt or question(role.setting, f"Which is {role.column.label}: {choices(claims)}?")
        return True
    if chosen := claims[:1] or (_date_parts(found, role) if role.dated else []):
        found.give(role, chosen)
        found.named.add(role.setting)
    return bool(chosen)


def _holds_only_words(variable: Variable) -> bool:
    """A quantity that is written wrongly, as "2 million" is, must be pointed out."""
    answers = variable.levels[~variable.missing_levels] if variable.kind == "text" else ()
    return bool(len(answers)) and not any(re.match(r"\W*\d", text) for text in answers)


def _give_usual_condition(found: Assignment, role: Field) -> bool:
    """The variable must hold codes. A file may have their labels instead, or leave it blank if it was not asked."""
    name = role.usual_condition.partition(" ")[0]
    known = any(each.name.casefold() == name and clues.has_numbers(each) for each in found.survey.variables)
    if known:
        _give_chosen(found, role, role.usual_condition)
    return known


def _give_linked(found: Assignment, role: Field) -> bool:
    """Where b3_* is known, so is a variable b3 of linked rows."""
    known = {pattern.removesuffix("_*") for pattern in role.column.headers}
    claims = [each.name for each in linked_variables(found.survey) if each.variable.name.casefold() in known]
    if len(claims) > 1:
        names = listed(list(map(quoted, claims)), "or")
        found.doubt = found.doubt or question(role.setting, f"Which is {role.column.label}: {names}?")
    elif claims:
        _give_chosen(found, role, claims[0])
    return bool(claims)


def _say_the_same(claims: Sequence[Variable], role: Field) -> bool:
    """Two identifiers that part the rows alike leave nothing to choose."""
    parts = combined(each.codes for each in claims).max(initial=0) + 1
    return role.column.range is None and not role.dated and all(len(np.unique(each.codes)) == parts for each in claims)


def _date_parts(found: Assignment, role: Field) -> list[Variable]:
    """A date in two or three columns, such as "birth_month" and "birth_year"."""
    parts = {}
    said = {each: _CODED_PARTS.get(each.name.lower()) or words(each.name) for each in found.free}
    for part, word in _DATE_PARTS.items():
        rests = {each: re.subn(rf"\b(?:{word})\b", "", header) for each, header in said.items()}
        claims = [each for each, (rest, cuts) in rests.items() if cuts and _names_date(rest, role)]
        if len(claims) == 1:
            parts[part] = claims[0]
    return list(parts.values()) if {"month", "year"} <= parts.keys() else []


def _names_date(event: str, role: Field) -> bool:
    spellings = (event, f"date {event}", f"{event} date")
    return any(headers.is_name(each, role.column) or headers.is_hint(each, role.column) for each in spellings)


def _give_by_hint(found: Assignment, role: Field) -> bool:
    """In a list nothing else would show that "count" or "value" was some other number."""
    if found.shape.is_list and (role.column.range or role.dated or role.many):
        return False
    claims = [each for each in found.free if headers.is_hint(each.name, role.column) and clues.suits(each, role)]
    if role.column.totalled:  # in a frequency table, what SPSS calls the weight is the frequency
        claims = [each for each in found.free if each.name == found.survey.origin.weight] or claims
    if role.column.range:
        claims = [each for each in claims if not clues.is_headed_as_id(found.survey, each)]
    if len(claims) == 1:
        found.give(role, claims)
        found.hinted.add(role.setting)
    return len(claims) == 1


def _give_only_dates(found: Assignment, role: Field) -> bool:
    sole = role.dated and not role.optional and sum(each.dated for each in found.shape.fields) == 1
    dated = list(filter(clues.has_dates, found.free)) if sole and len(found.free) <= _MOST_SIFTED else []
    if len(dated) == 1:
        found.give(role, dated)
        found.hinted.add(role.setting)
    return len(dated) == 1


def _give_what_is_left(found: Assignment, roles: list[Field]) -> bool:
    """If no column is spare. They go in order, unless their cells or their headers' words say otherwise."""
    if any(role.many or role.dated or role.known_by or role.is_condition or role.named_only for role in roles):
        return False
    pools = {role.setting: candidates(found, role) for role in roles}
    free = [each for each in found.free if any(each in pool for pool in pools.values())]
    if len(roles) < len(free) <= _MOST_SIFTED and not found.shape.is_list:
        free = [each for each in free if any(clues.suits(each, role) for role in roles)]
    if len(free) < len(roles):
        roles = [role for role in roles if not role.optional]
    if len(free) != len(roles):
        return False

    def agreement(order: Sequence[Variable]) -> tuple[int, int]:
        pairs = list(zip(order, roles, strict=True))
        return (
            sum(clues.suits(each, role) for each, role in pairs),
            sum(headers.mentions(_counted(clues.header_of(found.survey, each)), role.column) for each, role in pairs),
        )

    possible = [
        order for order in permutations(free) if all(map(lambda each, role: each in pools[role.setting], order, roles))
    ]
    pairs = list(zip(max(possible, key=agreement), roles, strict=True)) if possible else []
    if not pairs or any(_is_unlikely(found, each, role) for each, role in pairs):
        return False
    for variable, role in pairs:
        found.give(role, [variable])
    return True


def _counted(header: str) -> str:
    """Classes are a "number of" something as often as frequencies are."""
    return words(header).removeprefix("number of ")


def _is_unlikely(found: Assignment, variable: Variable, role: Field) -> bool:
    survey, header = found.survey, clues.header_of(found.survey, variable)
    # What heads the columns of a table that runs across is its classes or its years, and nothing else is.
    if survey.origin.across and role is found.shape.fields[0] and variable is not survey.variables[0]:
        return True
    # A role that can be done without is not worth a guess at "N", nor at a header that speaks of another role.
    vague = not headers.stem(header) or any(headers.mentions(header, other.column) for other in found.shape.fields)
    needless = role.optional and bool(header) and vague and not headers.mentions(header, role.column)
    return needless or headers.belies(header, role.column)
