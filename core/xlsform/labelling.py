"""Giving one table of an export the labels and types of its form's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.formulas.editing import all_names
from core.notation.formats import COUNT, listed
from core.problems import quoted
from core.result import Note
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.xlsform import answers
from core.xlsform.columns import Columns
from core.xlsform.form import QUESTION_TYPES, Row
from core.xlsform.scopes import free_name

_MOST_NAMED = 4
_DOUBTS = {
    "not_numbers": "The form asks for numbers, but these columns hold other values too, and are kept as text",
    "not_dates": "The form asks for dates, but these columns are kept as text. Write their dates as 2019-03-25",
    "not_choices": "These columns hold answers that are not one clear choice of the form, which are kept as they are",
    "blanked": "Cells such as NA, which are not among the choices, were read as blank in these columns",
    "flags_differ": "The columns of 0 and 1 for these questions are kept, because they do not agree with the question",
}


class Labelling:
    """`written` has the same cells as text, which keeps a code such as 01 or NA as it is."""

    def __init__(self, table: Survey, written: Survey, columns: Columns) -> None:
        self._table, self._written, self._columns = table, written, columns
        self._variables = {each.name: [each] for each in table.variables}  # what takes each column's place
        self._doubts: dict[str, list[str]] = {code: [] for code in _DOUBTS}
        self.stored: dict[Row, str] = {}

    @property
    def cells(self) -> dict[Row, Variable]:
        return {row: answers.as_texts(self._written[name]) for row, name in self._columns.own.items()}

    def survey(self, rows: Sequence[Row], *, labelled: bool) -> Survey:
        """Its questions are put in the form's order, since a skip may rest only on earlier answers."""
        cells, places = self.cells, []
        for row in rows:
            if row in cells:
                place, found = self._columns.own[row], self._typed(row, cells[row], labelled)
            elif row in self._columns.flags and (made := answers.from_flags("", self._flags(row))):
                place, found = next(iter(self._columns.flags[row].values())), [made]
            else:
                continue
            is_named = row in cells and row not in self._columns.labelled
            name = place if is_named else self._free_name(row.name, place)
            labels = {**found[0].value_labels, **row.value_labels}  # a Stata or SPSS file may have some of its own
            own = replace(found[0], name=name, label=row.label or found[0].label, value_labels=labels)
            self._drop_flags(row, own)
            self._variables[place] = [own, *(replace(x, name=self._free_name(f"{name}_with_time")) for x in found[1:])]
            self.stored[row] = name
            places.append(place)
        in_order = iter(places)
        order = [next(in_order) if name in places else name for name in self._table.names]
        variables = tuple(each for name in order for each in self._variables[name])
        origin = replace(self._table.origin, notes=(*self._table.origin.notes, *self._notes()))
        return replace(self._table, variables=variables, origin=origin)

    def _typed(self, row: Row, cells: Variable, labelled: bool) -> list[Variable]:
        """The answers, and then the cells as they were if a date has lost its time."""
        column, type = self._table[cells.name], QUESTION_TYPES.get(row.type)
        if row.choices:
            coded = answers.Coding(row).coded(cells, labelled=labelled)
            given = (
                code for text in answers.as_texts(coded).levels for code in (text.split() if coded.several else [text])
            )
            self._doubt("not_choices", row, not row.choices.keys() >= set(given))
            self._doubt("blanked", row, coded.counts.sum() < cells.counts.sum())
            return [coded]
        if type in ("whole", "decimal"):
            numbers = column if column.kind == "number" else answers.as_numbers(cells)
            self._doubt("not_numbers", row, numbers is None)
            return [numbers or cells]
        if type == "date" or (type is None and answers.are_iso_days(cells)):
            dates = answers.as_dates(cells)
            self._doubt("not_dates", row, dates is None)
            return [dates, cells] if dates and answers.has_times(cells) else [dates or cells]
        return [replace(cells, several=row.type == "select_multiple") if type else column]

    def _flags(self, row: Row) -> dict[str, Variable]:
        return {code: self._written[name] for code, name in self._columns.flags.get(row, {}).items()}

    def _drop_flags(self, row: Row, own: Variable) -> None:
        flags = self._flags(row)
        if flags and answers.agree(own, flags):
            self._variables |= {each.name: [] for each in flags.values()}
        else:
            self._doubt("flags_differ", row, bool(flags))

    def _free_name(self, wanted: str, instead_of: str = "") -> str:
        taken = [*all_names(self._table), *(each.name for own in self._variables.values() for each in own)]
        return free_name(wanted, [name for name in taken if name != instead_of])

    def _doubt(self, code: str, row: Row, applies: object) -> None:
        if applies:
            self._doubts[code].append(quoted(row.name))

    def _notes(self) -> Iterator[Note]:
        for code, names in self._doubts.items():
            more = [f"{COUNT(len(names) - _MOST_NAMED)} more"] if len(names) > _MOST_NAMED else []
            if names:
                yield Note("warning", code, f"{_DOUBTS[code]}: {listed([*names[:_MOST_NAMED], *more])}.")
