"""What the names in a form's cells stand for. A calculation becomes a computed variable when it is first needed."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from core.formulas.computing import Family
from core.formulas.cursor import as_name
from core.formulas.editing import all_names
from core.notation.words import words
from core.problems import quoted
from core.survey.definitions import Formula, Link
from core.survey.family import with_families
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.xlsform.comparing import may_be_missing
from core.xlsform.form import QUESTION_TYPES, REPEAT, Form, Row
from core.xlsform.terms import ALWAYS, Binding, Exact, Term, Test, all_of, as_number, made_of
from core.xlsform.translating import TODAY, is_test, only_where, test_of, value_of
from core.xlsform.xpath import OWN, Operation, Unreadable, parse

_LONGEST_CHAIN = 25  # of calculations, each of which uses the next
_TIMED = ("time", "datetime", "start", "end")


@dataclass
class Layout:
    """Where the form's rows are kept. Each repeat has a survey, and None stands for what is outside every repeat."""

    surveys: dict[Row | None, Survey] = field(default_factory=dict)
    stored: dict[Row, str] = field(default_factory=dict)  # the name of each row's variable
    lines: dict[Row, str] = field(default_factory=dict)  # by repeat, the variable that numbers its lines
    stand_ins: set[Row] = field(default_factory=set)  # stored rows that are typed only because a rule needs them
    others: list[Survey] = field(default_factory=list)  # that are linked with these, and are not of the form

    def whole(self, repeat: Row | None) -> Survey:
        """With the others as its `related`, as they are now."""
        rest = (survey for key, survey in self.surveys.items() if key is not repeat)
        return with_families([self.surveys[repeat], *rest, *self.others])[0]

    def link(self, repeat: Row | None) -> Link:
        """To the survey above. Raises Unreadable."""
        if repeat is None or repeat not in self.surveys or repeat.repeat not in self.surveys:
            raise Unreadable("It needs rows that are not in the export.")
        return next(link for link in self.surveys[repeat].links if link.parent == self.surveys[repeat.repeat].id)


def free_name(wanted: str, taken: list[str]) -> str:
    used = set(map(str.casefold, taken))
    names = (wanted, *(f"{wanted}_{at}" for at in range(2, len(used) + 3)))
    return next(name for name in names if name.casefold() not in used)


class Values:
    """Those of a whole form. It adds computed variables to the layout's surveys."""

    def __init__(self, form: Form, layout: Layout) -> None:
        self.layout = layout
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for row in form.rows:
            if row.holds_value or row.type == REPEAT:
                self._rows[row.name].append(row)
        self._computed: dict[Row, Term | Unreadable] = {}
        self._added: dict[tuple[Row | None, str], Term] = {}
        self._under_way: list[Row] = []

    def row(self, name: str) -> Row:
        found = self._rows.get(name, [])
        if len(found) != 1:
            raise Unreadable(f"The form has {'several questions' if found else 'no question'} called {quoted(name)}.")
        return found[0]

    def of(self, row: Row) -> Term:
        """As its own survey's formulas write it. Raises Unreadable."""
        if row in self.layout.stored:
            return self._stored(row)
        if row.type == "today":
            return TODAY
        if not row.calculation or row.repeat not in self.layout.surveys:
            raise Unreadable(f"It needs {quoted(row.name)}, which was left out.")
        if row in self._under_way or len(self._under_way) > _LONGEST_CHAIN:
            raise Unreadable(f"{quoted(row.name)} is calculated from itself, or in too many steps.")
        if row not in self._computed:
            self._under_way.append(row)
            try:
                self._computed[row] = self._compute(row)
            except Unreadable as error:
                self._computed[row] = error
            finally:
                self._under_way.pop()
        if isinstance(found := self._computed[row], Unreadable):
            raise found
        return found

    def calculation(self, row: Row, repeat: Row | None) -> Term:
        """Written out for the formulas of this repeat. It is blank where its row is not relevant."""
        term = value_of(parse(row.calculation), Cell(self, row, repeat))
        if row.type == "integer" and not term.is_whole:
            term = value_of(Operation("int", (parse(row.calculation),)), Cell(self, row, repeat))
        return replace(only_where(self.asked(row, repeat), term), is_answer=True)

    def asked(self, row: Row, repeat: Row | None) -> Test:
        return all_of([self.relevance(each, repeat) for each in (*row.groups, row) if each.relevant])

    def relevance(self, row: Row, repeat: Row | None) -> Test:
        return test_of(parse(row.relevant), Cell(self, row, repeat), Exact.TRUE)

    def variable_for(self, term: Term, repeat: Row | None, name: str) -> Term:
        """A computed variable that the form does not have, since a line cannot reach it in another way."""
        if (repeat, term.text) not in self._added:
            self._added[repeat, term.text] = self._with_formula(term, repeat, Formula(name, term.text))
        return self._added[repeat, term.text]

    def _compute(self, row: Row) -> Term:
        term = self.calculation(row, row.repeat)
        if TODAY.text in term.text:  # a variable would never have a value, so the rules spell it out
            return term
        return self._with_formula(term, row.repeat, Formula(row.name, term.text, row.label, row.value_labels))

    def _with_formula(self, term: Term, repeat: Row | None, formula: Formula) -> Term:
        before = self.layout.whole(repeat)
        formula = replace(formula, name=free_name(formula.name, all_names(before)))
        survey = replace(before, formulas=(*before.formulas, formula))
        computed = Family(survey).computed(survey, formula)
        if computed.error:
            raise Unreadable(str(computed.error))
        self.layout.surveys[repeat] = survey
        if term.fixed is not None:
            return term
        own = _term(computed.variable, as_name(formula.name))
        return replace(
            own, kind=term.kind, may_be_blank=term.may_be_blank, is_whole=term.is_whole, has_time=term.has_time
        )

    def _stored(self, row: Row) -> Term:
        survey = self.layout.surveys[row.repeat]
        variable = survey[self.layout.stored[row]]
        if QUESTION_TYPES.get(row.type) == "date" and variable.kind != "date":
            raise Unreadable(f"The column {quoted(variable.name)} does not hold dates.")
        term = _term(variable, _short_name(variable.name, survey))
        if _is_test(row) and variable.kind == "text":  # a browser writes true and false, and a tablet 1 and 0
            return Term(f'{term.name} in ("true", "1")', "test", Binding.COMPARISON, True, is_answer=True)
        is_whole = variable.kind == "number" and row.type in ("integer", "select_one")
        return replace(term, is_whole=is_whole and not (variable.levels % 1).any(), has_time=row.type in _TIMED)


@dataclass(frozen=True)
class Cell:
    """The scope of one row's cell, for a formula of this repeat's survey."""

    values: Values
    row: Row
    repeat: Row | None
    is_check: bool = False  # and so is tried only where the row has an answer

    def value(self, name: str) -> Term:
        row = self.row if name == OWN else self.values.row(name)
        if self._is_repeated(row):
            raise Unreadable(f"{quoted(row.name)} has a value in each line of a repeat, and no line is named.")
        term = self._seen_from(self.repeat, row)
        return replace(term, may_be_blank=False, needs_own=True) if self.is_check and row is self.row else term

    def is_repeated(self, name: str) -> bool:
        return name != OWN and self._is_repeated(self.values.row(name))

    def over_lines(self, function: str, name: str) -> Term:
        row = self.values.row(name)
        repeat, rows = self._lines_of(row)
        if function == "count":
            asked = ALWAYS if row is repeat else self.values.asked(row, repeat)
            text = f"count({rows})" if asked == ALWAYS else f"count({rows}, {asked.text})"
            term = Term(text, "number", is_whole=True)
        else:
            value = self._seen_from(repeat, row)
            value = value if value.kind == "date" and function != "sum" else as_number(value)
            term = made_of(f"{function}({rows}, {value.text})", "date" if value.kind == "date" else "number")
            term = replace(term, may_be_blank=function != "sum", is_whole=value.is_whole)
        return self._lowered(term, repeat.repeat, self.repeat, f"{function}_{name}")

    def in_line(self, name: str, repeat: str, line: Term) -> Term:
        row, lines = self.values.row(name), self.values.row(repeat)
        if row.repeat is not lines:
            raise Unreadable(f"{quoted(name)} is not in the repeat {quoted(repeat)}.")
        if lines.repeat not in (self.repeat, self.repeat and self.repeat.repeat):
            raise Unreadable(f"The repeat {quoted(repeat)} is too far from this row.")
        rows, value = as_name(self.values.layout.link(lines).rows_name), self._seen_from(lines, row)
        text = f"lookup({rows}, {value.text}, {as_name(self.values.layout.lines[lines])}, {line.text})"
        return Term(text, value.kind, may_be_blank=True, is_whole=value.is_whole, is_answer=True)

    def line(self) -> Term:
        repeat, layout = self.row.repeat, self.values.layout
        if repeat is None or repeat is not self.repeat or repeat not in layout.lines:
            raise Unreadable("position(..) is read only inside a repeat that is linked to its questionnaire.")
        if self.row.groups:
            raise Unreadable("Inside a group, position(..) is the place of the group, and not the line.")
        return Term(as_name(layout.lines[repeat]), "number", is_whole=True)

    def _is_repeated(self, row: Row) -> bool:
        return row.type == REPEAT or not self._is_inside(row.repeat)

    def _is_inside(self, repeat: Row | None) -> bool:
        return repeat is None or (self.repeat is not None and repeat in (self.repeat, *self.repeat.within))

    def _lines_of(self, row: Row) -> tuple[Row, str]:
        repeat = row if row.type == REPEAT else row.repeat
        assert repeat
        if not self._is_inside(repeat.repeat):
            raise Unreadable(f"The repeat {quoted(repeat.name)} is too far from this row.")
        return repeat, as_name(self.values.layout.link(repeat).rows_name)

    def _seen_from(self, repeat: Row | None, row: Row) -> Term:
        try:
            term = self.values.of(row)
        except Unreadable:
            if not row.calculation:
                raise
            raise Unreadable(f"It needs {quoted(row.name)}, whose calculation was not read.") from None
        if row.repeat is repeat or term is TODAY:
            return term
        if TODAY.text in term.text:
            return self.values.calculation(row, repeat)
        return self._lowered(term, row.repeat, repeat, row.name)

    def _lowered(self, term: Term, source: Row | None, repeat: Row | None, name: str) -> Term:
        """A value of a survey above, as this repeat's formulas write it."""
        if source is repeat or term.fixed is not None:
            return term
        link = self.values.layout.link(repeat)
        assert repeat
        if TODAY.text in term.text:
            raise Unreadable("It needs today’s date over the lines of another repeat.")
        if source is not repeat.repeat:
            term = self._lowered(term, source, repeat.repeat, name)
        if source is not repeat.repeat or not term.variable:
            term = self.values.variable_for(term, repeat.repeat, name)
        assert term.variable
        own = _term(term.variable, f"{as_name(link.parent_name)}.{term.name}")
        return replace(term, text=own.text, name=own.name)


def _term(variable: Variable, name: str) -> Term:
    if variable.kind == "month":
        raise Unreadable(f"{quoted(variable.name)} holds months, which a form does not have.")
    text = f"code({name})" if may_be_missing(variable) else name
    return Term(text, variable.kind, may_be_blank=True, is_answer=True, variable=variable, name=name)


def _short_name(name: str, survey: Survey) -> str:
    """The last part of an export's name, where that can mean nothing else."""
    last = re.split(r"[/.-]", name)[-1]
    said = words(last)
    rivals = (each for each in all_names(survey) if said in (words(each), words(re.split(r"[/.-]", each)[-1])))
    return as_name(last if last != name and list(rivals) == [name] else name)


def _is_test(row: Row) -> bool:
    try:
        return bool(row.calculation) and is_test(parse(row.calculation))
    except Unreadable:
        return False
