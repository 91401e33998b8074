"""Giving the tables of an exported workbook their links, rules and formulas again, as far as they still fit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.formulas.computing import Family
from core.formulas.tree import FormulaError
from core.notation.formats import listed
from core.problems import quoted
from core.reading.exported import layout
from core.reading.exported.codebook import Description, Entry, rules_in
from core.result import Note
from core.survey.definitions import Formula, Link
from core.survey.family import with_families
from core.survey.fieldwork import ROSTER_FORMULAS, Question, RosterRules
from core.survey.matching import matches_of, which_rows
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

_LONGEST_RULE = 200


class Assembly:
    """`tables` and `descriptions` are by the codebook's names for the sheets. Rows are compared only if `whole`."""

    def __init__(self, tables: Mapping[str, Survey], descriptions: Mapping[str, Description], *, whole: bool) -> None:
        self._read, self._descriptions, self._whole = tables, descriptions, whole
        self.surveys = dict(tables)
        self.notes: list[Note] = []
        for sheet in tables:
            self._link(sheet)
        self._restore_formulas()
        for sheet in tables:
            self._restore_rules(sheet)
        self.surveys = dict(zip(self.surveys, with_families(self.surveys.values()), strict=True))

    def _warn(self, text: str) -> None:
        self.notes.append(Note("warning", "codebook", text))

    def _entries(self, sheet: str) -> dict[str, Entry]:
        """Of the columns that are there."""
        names = set(self._read[sheet].names)
        return {name: entry for name, entry in self._descriptions[sheet].entries.items() if name in names}

    def _family(self) -> Family:
        first, *others = self.surveys.values()
        return Family(replace(first, related=tuple(others)))

    def _link(self, sheet: str) -> None:
        description, lines = self._descriptions[sheet], self.surveys[sheet]
        settings = description.settings
        if (above := settings.get(layout.PARENT, "")) == sheet or (parent := self.surveys.get(above)) is None:
            return
        keys = keys_of(description)
        absent = [x for ours, theirs in keys for x, side in ((ours, lines), (theirs, parent)) if x not in side.names]
        if absent or not keys:
            lacking = listed([quoted(name) for name in dict.fromkeys(absent)]) if absent else "its ID"
            self._warn(f"The roster {quoted(sheet)} cannot be linked without {lacking}.")
            return
        names = settings.get(layout.PARENT_NAME) or "home", settings.get(layout.ROWS_NAME) or sheet
        link = Link(parent.id, keys, *names)
        self.surveys[sheet] = replace(lines, links=(link,))
        rosters = {**parent.fieldwork.rosters, lines.id: rules_in(settings, RosterRules)}
        self.surveys[above] = parent.with_fieldwork(rosters=rosters)
        if self._whole and len(strays := matches_of(link, lines, parent).unmatched):
            self._warn(
                f"Lines of {quoted(sheet)} whose ID matches no questionnaire, or more than one: "
                f"{which_rows(lines, strays)}. They were kept. Correct their IDs."
            )

    def _restore_formulas(self) -> None:
        """One that has an error stays a column of values, and so does whatever is computed from it."""
        linked = dict(self.surveys)
        names = {sheet: [name for name, x in self._entries(sheet).items() if x.formula] for sheet in linked}
        self.surveys = {sheet: self._computing(sheet, linked[sheet], names[sheet]) for sheet in linked}
        family = self._family()
        for sheet, survey in self.surveys.items():
            for formula in survey.formulas:
                if error := family.computed(survey, formula).error:
                    names[sheet].remove(formula.name)
                    self._warn(
                        f"The formula of {quoted(formula.name)} does not work here, so its values were kept in its "
                        f"place. They will not follow any change. {error}"
                    )
        self.surveys = {sheet: self._computing(sheet, linked[sheet], names[sheet]) for sheet in linked}
        family = self._family()
        self.surveys = {sheet: self._settled(sheet, family) for sheet in linked}

    def _computing(self, sheet: str, survey: Survey, names: list[str]) -> Survey:
        """With formulas in place of these columns. A survey needs one stored variable, to have rows."""
        stored = tuple(each for each in survey.variables if each.name not in names)
        entries = self._descriptions[sheet].entries
        formulas = (
            Formula(each.name, entries[each.name].formula, each.label, each.value_labels, each.missing)
            for each in survey.variables
            if each.name in names
        )
        return replace(survey, variables=stored, formulas=tuple(formulas)) if stored else survey

    def _settled(self, sheet: str, family: Family) -> Survey:
        """A column that differs from its formula may have been edited, so it is kept too."""
        survey, formulas, copies = self.surveys[sheet], [], []
        taken = set(self._read[sheet].names)
        for formula in survey.formulas:
            given = family.computed(survey, replace(formula, value_labels={})).variable.value_labels
            own = {code: label for code, label in formula.value_labels.items() if given.get(code) != label}
            formulas.append(replace(formula, value_labels=own))
            column = self._read[sheet][formula.name]
            differing = np.flatnonzero(_differ(column, family.computed(survey, formula).variable))
            if self._whole and len(differing):
                name = f"{formula.name}_in_file"
                while name in taken:
                    name += "_"
                copies.append(replace(column, name=name))
                self._warn(
                    f"{quoted(formula.name)} was computed again. Rows in which the sheet has another value: "
                    f"{which_rows(survey, differing)}. The sheet's values were kept as {quoted(name)}."
                )
        return replace(survey, variables=(*survey.variables, *copies), formulas=tuple(formulas))

    def _restore_rules(self, sheet: str) -> None:
        survey, family, questions = self.surveys[sheet], self._family(), {}
        for name, entry in self._entries(sheet).items():
            if name in survey.names and (rules := rules_in(entry.settings, Question)) != Question():
                questions[name] = replace(rules, type=rules.type and entry.type)
                self._check(rules, name, survey, family)
        for id, roster in survey.fieldwork.rosters.items():
            self._check(roster, family.surveys[id].name, survey, family)
        self.surveys[sheet] = survey.with_fieldwork(questions=questions)

    def _check(self, rules: Question, owner: str, survey: Survey, family: Family) -> None:
        """A rule that does not work is kept, as when a variable is deleted, so that the user can fix it."""
        for text in _formulas(rules):
            try:
                family.parse(text, survey)
            except FormulaError as error:
                rule = quoted(text, _LONGEST_RULE)
                self._warn(f"The rule {rule} of {quoted(owner)} does not work here. Fix it before entry. {error}")


def keys_of(description: Description) -> tuple[tuple[str, str], ...]:
    """Of a roster: each identifier's name in it, and in its questionnaire."""
    linked = ((name, entry.settings.get(layout.LINKED_TO, "")) for name, entry in description.entries.items())
    return tuple((ours, theirs) for ours, theirs in linked if theirs)


def _formulas(rules: Question) -> Iterator[str]:
    return filter(None, (getattr(rules, part, "") for part in ROSTER_FORMULAS))


def _differ(column: Variable, computed: Variable) -> Mask:
    """A blank cell, as in a row that was added, says nothing."""
    if column.kind == computed.kind == "number":
        ours, theirs = (each.spread(each.levels, np.nan) for each in (column, computed))
        same = np.isclose(ours, theirs, rtol=1e-9, atol=1e-9)
    else:
        texts = (np.array([*map(x.level_text, range(len(x.levels))), ""], object)[x.codes] for x in (column, computed))
        same = np.equal(*texts)
    return np.asarray(~same & (column.codes != BLANK))
