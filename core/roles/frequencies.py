"""Telling a frequency table from a list with a row for each household, when their columns could be either."""

from collections.abc import Sequence

import numpy as np

from core.problems import InputError, question, quoted
from core.roles import clues, units
from core.roles.assigning import Assignment, candidates
from core.survey.survey import Survey, choices
from core.survey.variable import BLANK, Codes, Variable, combined


def is_table(found: Assignment) -> bool:
    """Raises InputError if it cannot be told."""
    survey, (class_role, frequency_role) = found.survey, found.shape.fields[:2]
    known = found.named | found.hinted
    if survey.identifiers:  # it was keyed a questionnaire at a time
        return False
    if not {class_role.setting, frequency_role.setting} <= found.variables.keys():
        return frequency_role.setting in found.named or _is_cross_table(found)
    (classes,), (frequencies,) = found.variables[class_role.setting], found.variables[frequency_role.setting]
    repeats = repeated_rows(_keys(found))
    if clues.numbers_rows(frequencies) and (repeats or frequency_role.setting not in known):
        return False
    if frequency_role.setting not in known:
        verdict = _by_cells_alone(survey, classes, frequencies, repeats)
    elif repeats <= max(1, survey.size // 5) or dividers(found):  # a few are slips, which the analysis will point to
        verdict = True
    else:
        verdict = None if frequency_role.setting in found.named or _counts_up(classes) else False
    if verdict is None:
        text = f"Does column {quoted(frequencies.name)} say how many there are of each class?"
        raise question("layout", f"{text} Choose the layout: frequencies, or records if not.")
    return verdict


def rival_classes(found: Assignment) -> InputError | None:
    """A question if the classes are out of order beside a column that is not, as total migrants are beside a size."""
    role = found.shape.fields[0]
    (classes,) = found.variables[role.setting]
    if _counts_up(classes):
        return None
    rivals = [each for each in candidates(found, role) if _counts_up(each) and clues.first_numbers(each)[0] <= 1]
    text = f"Which column holds {role.column.label}? Choose {choices([*rivals, classes])}."
    return question(role.setting, text) if rivals else None


def dividers(found: Assignment) -> list[Variable]:
    """The unused columns that split the classes, as a village's name does, if each class stands once in each part."""
    keys = _keys(found)
    if not repeated_rows(keys):
        return []
    used = {each for variables in found.variables.values() for each in variables}
    spare = [each for each in found.survey.variables if each not in used and not units.is_share(each)]
    few = [each for each in spare if 1 < len(each.levels) <= found.survey.size / 2]
    for chosen in (*([each] for each in few), [each for each in few if not clues.has_numbers(each)], few):
        codes = [filled_down(each.codes) for each in chosen]
        if codes and not repeated_rows([*keys, *codes]) and combined(codes).max() < found.survey.size / 2:
            return chosen
    return []


def repeated_rows(columns: Sequence[Codes]) -> int:
    """How many rows are the same in these columns as a row above them. One that has no class is not counted."""
    rows = combined(columns)[columns[0] != BLANK]
    return len(rows) - len(np.unique(rows))


def filled_down(codes: Codes) -> Codes:
    """Printed and pivot tables name a group only in its first row."""
    return codes[np.maximum.accumulate(np.where(codes == BLANK, 0, np.arange(len(codes))))]


def _keys(found: Assignment) -> list[Codes]:
    grouping = (role.setting for role in found.shape.fields if role.grouping and role.setting in found.variables)
    groups = [filled_down(found.variables[setting][0].codes) for setting in grouping]
    return [found.variables[found.shape.fields[0].setting][0].codes, *groups]


def _counts_up(classes: Variable) -> bool:
    """As a table's classes do, perhaps starting again for each village."""
    rises = clues.steps(classes)
    return bool(rises) and (min(rises) > 0 or (len(rises) > 4 and rises.count(1) * 3 >= len(rises) * 2))


def _is_cross_table(found: Assignment) -> bool:
    """Whether classes in order stand beside columns that may count them, such as one for each village."""
    class_role, frequency_role = found.shape.fields[:2]
    classes = found.variables.get(class_role.setting)
    if not classes or len(clues.first_numbers(classes[0])) < min(3, found.survey.size) or not _counts_up(classes[0]):
        return False
    counting = (each for each in found.free if units.is_share(each) or clues.suits(each, frequency_role))
    # A program may head a count with the identifier that it counted, and no list runs 0, 1, 2, 3 by chance.
    unbroken = found.survey.size > 3 and set(clues.steps(classes[0])) == {1}
    counting = (each for each in counting if unbroken or not clues.is_headed_as_id(found.survey, each))
    return not all(map(clues.numbers_rows, counting))


def _by_cells_alone(survey: Survey, classes: Variable, frequencies: Variable, repeats: int) -> bool | None:
    values, rises = clues.first_numbers(classes), clues.steps(classes)
    if repeats:  # a list, unless the classes count up as a table's do
        return None if len(rises) > 2 and rises.count(1) * 3 >= len(rises) * 2 else False
    numbered = set(rises) == {1} and max(clues.first_numbers(frequencies), default=0) < len(values)
    # Measurements, unlike counts, need not repeat in a list either.
    measured = len({value % 1 for value in values}) > 2 and min(rises) < 0
    in_order = survey.variables.index(classes) < survey.variables.index(frequencies)
    return (in_order and not measured and not (numbered and not clues.header_of(survey, classes))) or None
