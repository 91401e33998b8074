"""A survey's rows read by their roles, with an account of every row that is left out."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.dataformat import Field
from core.formulas.conditions import meeting, truth_of
from core.formulas.doubts import doubts as doubts_about
from core.notation.formats import COUNT
from core.problems import InputError, question
from core.progress import Progress
from core.records import Records
from core.result import Note
from core.roles import dates, design, doubts, groups, rosters, totals
from core.roles.cells import RoleColumn
from core.roles.linked_columns import LinkedColumn
from core.roles.matching import Match
from core.roles.population import Sampled
from core.roles.quantities import quantities
from core.roles.resting import undated_rows, without_known_rows
from core.roles.settings import BLANKS, KEEP, LABEL, conditions_among
from core.stats.design import Design
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

Array = NDArray[np.float64]


def read_rows(survey: Survey, found: Match, progress: Progress) -> tuple[Records, list[Note]]:
    """Raises InputError for a wrong cell, and for a doubt that only the cells show."""
    rows = _Rows(survey, found)
    rows.read_conditions()
    for done, field in enumerate(rows.fields):
        progress(done / len(rows.fields))
        rows.read(field)
    return rows.records(), list(rows.notes.values())


class _Rows:
    def __init__(self, survey: Survey, found: Match) -> None:
        self._survey, self._found, self._shape = survey, found, found.shape
        self.fields = [
            field for field in found.shape.fields if found.variables.get(field.setting) and not field.is_condition
        ]
        self.notes: dict[str, Note] = {}
        self._numbers: dict[str, Array] = {}
        self._days: dict[str, Array] = {}
        self._open_ended: dict[str, Mask] = {}
        self._absent = np.zeros(survey.size, bool)
        self._among = meeting(found.settings.get(KEEP.name, ""), survey)
        self._filtered = survey.size - int(self._among.sum())
        if self._filtered and not self._among.any():
            reasons = " ".join(doubts_about(found.settings[KEEP.name], survey)) or "Check its column names and values."
            raise question(KEEP.name, f"No row meets the condition. {reasons}")
        self._is_data = ~self._not_data()
        self._among &= self._is_data

    def read_conditions(self) -> None:
        for setting, text in conditions_among(self._found.settings, self._shape).items():
            if setting != KEEP.name:
                self._numbers[setting] = truth_of(text, self._survey, setting)

    def read(self, field: Field) -> None:
        columns = [self._cells(field, variable) for variable in self._found.variables[field.setting]]
        if field.dated:
            self._read_dates(field, columns)
        elif field.column.range and field.many:
            self._numbers[field.setting] = _side_by_side([quantities(each, field.column.range)[0] for each in columns])
        elif field.column.range:
            self._numbers[field.setting], open_ended = quantities(columns[0], field.column.range)
            if open_ended.any():
                self._open_ended[field.setting] = open_ended
            self._settle_blanks(columns[0])
        if isinstance(first := columns[0].variable, LinkedColumn):
            self._absent |= first.matches.doubtful  # it is not known which rows are theirs
            if field.dated:
                self.notes |= {note.code: note for note in undated_rows(first)}
        if field.column.required and not field.many and (field.summed or not field.section):
            values = self._numbers.get(field.setting)
            self._absent |= first.spread(columns[0].missing, True) if values is None else np.isnan(values)

    def records(self) -> Records:
        if self._shape.frequencies:
            grouping = [self._cells(field).variable for field in self.fields if field.grouping]
            parts = [*grouping, *self._found.dividers]
            self._among &= ~totals.wholes(self._cells(self.fields[0]), self._numbers[self.fields[1].setting], parts)
        kept = self._among & ~self._absent
        if not self._survey.size:
            raise InputError("The survey is empty. Enter or import its rows.")
        if not kept.any():
            raise InputError("The table is empty once missing values are left out. Check the columns and the codes.")
        self._check_households(kept)
        self._account(kept)
        grouped = next((groups.groups(self._cells(field), kept) for field in self.fields if field.grouping), None)
        found = self._found
        return Records(
            self._survey,
            self._shape.name,
            found.settings,
            found.variables,
            self._numbers,
            self._open_ended,
            kept,
            self._design(kept),
            grouped,
            self._days,
        )

    def _cells(self, field: Field, variable: Variable | None = None) -> RoleColumn:
        variable = self._found.variables[field.setting][0] if variable is None else variable
        cells = RoleColumn(self._survey, self._shape, field, variable, self._found.settings, self._among, self.notes)
        return groups.with_merged_cells_filled(cells) if field.grouping else cells

    def _not_data(self) -> Mask:
        if not self.fields:  # its roles are all conditions
            return np.zeros(self._survey.size, bool)
        first = self._cells(self.fields[0])
        if self._shape.is_list:
            return totals.sum_rows(first) if first.field.column.range else np.zeros(self._survey.size, bool)
        needed = [self._found.variables[field.setting][0] for field in self.fields if not field.grouping]
        empty: Mask = np.all([variable.codes == BLANK for variable in needed], axis=0)
        return empty | totals.unnamed_totals(first, self._cells(self.fields[1])) if self._shape.frequencies else empty

    def _read_dates(self, field: Field, columns: list[RoleColumn]) -> None:
        if len(columns) > 1 and not field.many:
            read = [dates.from_parts(columns)]
        else:
            company = [each for role in self.fields if role.dated for each in self._found.variables[role.setting]]
            read = [dates.times(cells, company) for cells in columns]
        self._numbers[field.setting] = _side_by_side([each.months for each in read]) if field.many else read[0].months
        if not field.many and read[0].days is not None:
            self._days[field.setting] = read[0].days

    def _settle_blanks(self, cells: RoleColumn) -> None:
        field, values = cells.field, self._numbers[cells.field.setting]
        if self._shape.is_list and field is self.fields[0] and field.column.range and 0 in field.column.range:
            if self._found.settings.get(BLANKS.name) == "zero":
                values[doubts.skipped(cells.variable) & ~without_known_rows(self._survey, cells.variable)] = 0
            elif BLANKS.name not in self._found.settings:
                doubts.warn_of_skips(cells, values)
        elif self._shape.frequencies and field is self.fields[0]:
            # A last row with no class is how programs print the missing values. Above it, one is a slip.
            for row in np.flatnonzero((cells.variable.codes == BLANK) & self._among)[:1].tolist():
                if not np.isnan(values[row:]).all() and not self._found.dividers and len(self.fields) == 2:
                    raise cells.error(row, f"The cell is empty. Enter {field.column.range}, or remove the row.")
        elif not self._shape.is_list and field.column.required and not field.coded:
            for row in np.flatnonzero(np.isnan(values) & self._among & ~self._absent)[:1].tolist():
                raise cells.error(row, f"The cell is empty. Enter {field.column.range}, or remove the row.")

    def _check_households(self, kept: Mask) -> None:
        """Unless the user has said what a row is."""
        settings, units = self._found.settings, self._shape.households_column
        if units and rosters.EACH_ROW.name not in settings and settings.get(units + LABEL, units).lower() == units:
            count = self._found.variables[self.fields[0].setting][0]
            found = rosters.check_households(self._survey, count, self._found.variables, kept)
            self.notes |= {note.code: note for note in found}

    def _account(self, kept: Mask) -> None:
        sizes = np.nan_to_num(self._numbers[self.fields[1].setting]) if self._shape.frequencies else self._among
        used, excluded = int(sizes[kept].sum()), int(sizes[self._among & ~kept].sum())
        if excluded:
            self._note("excluded", f"Left out as missing: {COUNT(excluded)} of {COUNT(excluded + used)}.")
        if self._filtered:
            self._note("filtered", f"Rows left out by the condition: {COUNT(self._filtered)}.")
        if self.fields:
            self._check_values(kept, sizes, [used, used + excluded])

    def _note(self, code: str, text: str) -> None:
        self.notes.setdefault(code, Note("info", code, text))

    def _check_values(self, kept: Mask, sizes: NDArray[Any], counts: list[int]) -> None:
        first = self._cells(self.fields[0])
        counted = (self._shape.is_list or self._shape.frequencies) and first.field.column.range is not None
        if counted:
            closed = ~self._open_ended.get(first.field.setting, np.zeros_like(kept))
            values = self._numbers[first.field.setting][kept & closed & (sizes > 0)]
            doubts.warn_of_codes(first, values)
            doubts.warn_of_flags(first, values)
        elif not self._shape.is_list:
            used_variables = {each for variables in self._found.variables.values() for each in variables}
            doubts.ask_of_series(first, kept, [each for each in self._survey.variables if each not in used_variables])
        for field in filter(_holds_answers, self.fields[1:] if self._shape.is_list else ()):
            for variable in (each for each in self._found.variables[field.setting] if each.kind == "number"):
                doubts.warn_of_codes_beside(self._cells(field, variable), kept)
        if not counted:
            totals.warn_of_unchecked(first)
        if self._survey.origin.totals and not (self._filtered or self._survey.edited):
            for field in self.fields:
                if field.column.totalled or (field is first.field and counted and self._shape.is_list):
                    values = np.where(self._among, self._numbers[field.setting], np.nan)
                    totals.check_totals(self._cells(field), values, counts, first.variable)

    def _design(self, kept: Mask) -> Design:
        units = []
        for field in (design.CLUSTER, design.STRATUM):
            variable = self._found.variables.get(field.setting, [None])[0]
            for row in np.flatnonzero(variable.absent & kept)[:1].tolist() if variable else ():
                mend = "Fill it in, or leave such rows out with a condition."
                raise self._cells(field).error(row, f"The row has no {field.setting}. {mend}", field.setting)
            units.append(variable)
        weights = self._numbers.get(design.WEIGHT.setting)
        plain = _unweighted(self._survey.size, *units)
        if design.FPC.setting in self._found.variables:
            plain = replace(plain, fractions=self._fractions(plain, units[0], units[1], kept))
        return plain if weights is None else replace(plain, weights=np.nan_to_num(weights), weighted=True)

    def _fractions(self, plain: Design, clusters: Variable | None, strata: Variable | None, kept: Mask) -> Array:
        sampled = Sampled(plain, strata, self._is_data & _placed(self._survey.size, clusters, strata), kept)
        if (counts := self._numbers.get(design.FPC.setting)) is None:
            return sampled.fractions_of_number(self._found.settings[design.FPC.setting])
        return sampled.fractions_of_column(self._cells(design.FPC), counts)


def _holds_answers(field: Field) -> bool:
    """And not identifiers, dates, or a column for each birth."""
    is_for_each_birth = field.many and field.recognised
    return bool(field.many or field.grouping or field.column.range) and not (field.dated or is_for_each_birth)


@lru_cache(maxsize=2)
def _unweighted(size: int, clusters: Variable | None, strata: Variable | None) -> Design:
    """A row with no cluster has no influence, and must not count as one: it joins the first row that has."""
    placed = _placed(size, clusters, strata)
    rows = np.where(placed, np.arange(size), np.argmax(placed))
    return Design.of(size, None, *(each.codes[rows] if each else None for each in (clusters, strata)))


def _placed(size: int, clusters: Variable | None, strata: Variable | None) -> Mask:
    return np.asarray(~np.any([np.zeros(size, bool), *(each.absent for each in (clusters, strata) if each)], axis=0))


def _side_by_side(columns: list[Array]) -> Array:
    return np.stack(columns).T
