"""What a published table's column must be multiplied by. A unit that is in doubt is asked."""

from dataclasses import replace

from core.notation.numbers import Range, readings, written
from core.problems import InputError, question, quoted
from core.roles import units
from core.roles.cells import RoleColumn
from core.roles.settings import PERCENT, SCALE, takes_unit


def factor(cells: RoleColumn, allowed: Range) -> float:
    if not takes_unit(cells.shape, cells.field):
        return units.months_factor(units.heading(cells.variable)) if cells.field.duration else 1
    if given := cells.settings.get(cells.field.column.name + SCALE):
        return float(given)
    said = units.heading(cells.variable)
    if remark := units.unknown_unit(said):
        raise _which_unit(cells, f"Column {cells.name} is in {quoted(remark)}, which is not a unit that Popdesk knows.")
    if cells.field.unit_of and not units.is_share(cells.variable):
        return _factor_of_other(cells)
    if allowed.share:
        return _share_factor(cells, allowed) * (12 if allowed.most > 1 and units.is_monthly(said) else 1)
    in_years = units.years_factor(cells.field.column.label) == 1
    return _multiple(cells) * ((units.years_factor(said) or 1) if in_years else 1)


def _factor_of_other(cells: RoleColumn) -> float:
    """Beside shares such as 20%, a bare number is in percentage points."""
    role = next(each for each in cells.shape.fields if each.setting == cells.field.unit_of)
    other = replace(cells, field=role, variable=cells.survey[cells.settings[role.setting]])
    assert role.column.range
    return factor(other, role.column.range) if _bare_numbers(other) else 0.01


def _multiple(cells: RoleColumn) -> float:
    if own := units.multiple(units.heading(cells.variable)):
        return own
    for place, remarks in (("the title", cells.survey.origin.title), ("a footnote", cells.survey.origin.footnotes)):
        if stated := units.stated_multiple(remarks):
            word = {1e3: "thousands", 1e6: "millions"}.get(stated, f"units of {stated:,.0f}")
            cells.warn(
                f"title_unit_{cells.field.column.name}", f"Column {cells.name} was read in {word}, as {place} says."
            )
            return stated
    values = _bare_numbers(cells)
    fractions = sum(value % 1 != 0 for value in values)
    # Among counts that must be whole, a lone fraction is a slip, and is named as one.
    if cells.field.people and fractions > cells.shape.frequencies and max(values) < 10_000:
        example = written(next(value for value in values if value % 1))
        raise _which_unit(
            cells, f"Column {cells.name} has {example} people, so it may hold thousands, millions or shares."
        )
    if cells.shape.frequencies and units.share_factor(cells.survey.origin.title) and abs(sum(values) - 100) < 2:
        raise _which_unit(cells, f"Column {cells.name} adds up to 100 under a title of percentages, not counts.")
    return 1


def _share_factor(cells: RoleColumn, allowed: Range) -> float:
    if PERCENT.name in cells.settings:
        return 0.01 if cells.settings[PERCENT.name] == "true" else 1
    if cells.variable.unit == units.FRACTION:
        return 1
    values, origin = _bare_numbers(cells), cells.survey.origin
    own = units.share_factor(units.heading(cells.variable))
    stated = own or units.share_factor(origin.title)
    # A workbook may well hold 0.07 under "%", and a title may speak of another column.
    if stated and values and max(values) <= 1 and (not own or (stated == 0.01 and not origin.separator)):
        raise _fractions_or_percentages(f"Column {cells.name} is headed as percentages, but none is above 1.")
    if stated and not own and stated != 0.01:
        cells.warn("title_unit", f"Column {cells.name} was read per {1 / stated:,.0f}, as the title says.")
    if stated or sum(value > 1 for value in values) * 2 <= len(values):
        return stated or 1
    if allowed.most > 1:
        raise _which_unit(cells, f"Column {cells.name} is mostly above 1 a year, so it may be per 100 or per 1,000.")
    if min(values) < 1:
        raise _fractions_or_percentages(f"Column {cells.name} has shares both below and above 1.")
    if max(values) > 100:
        return 1
    cells.note("percent", f"Column {cells.name} is above 1, so it was read as percentages.")
    return 0.01


def _bare_numbers(cells: RoleColumn) -> list[float]:
    """Of each row, leaving out those that carry their own percent sign."""
    answers = set(cells.answers)
    texts = (cells.variable.level_text(code) for code in cells.variable.codes[cells.among].tolist() if code in answers)
    found = (readings(text) for text in texts if "%" not in text)
    # Where 1,500 people could be one and a half, they are not.
    return [
        (max if cells.field.people and cells.variable.kind == "text" else min)(each.values()) for each in found if each
    ]


def _which_unit(cells: RoleColumn, doubt: str) -> InputError:
    return question(cells.field.column.name + SCALE, f"{doubt} Give what to multiply it by, or 1 to take it as it is.")


def _fractions_or_percentages(doubt: str) -> InputError:
    return question(PERCENT.name, f"{doubt} Are they percentages? Choose true, or false for fractions.")
