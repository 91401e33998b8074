"""Two people key, correct, merge, undo, save and crash at random. The oracle is a plain dictionary of records.

The form has a formula and a roster. It is linked by its ID to a list of the serial numbers, whose formulas read its
answers.

POPDESK_HISTORIES=2000 gives the long trial.
"""

import copy
import itertools
import os
import random
from dataclasses import dataclass, field, replace

import pytest

from core.entry import templates
from core.entry.answers import answers_in
from core.entry.drafting import Draft as Row
from core.entry.drafting import with_variables
from core.entry.form import moved, with_new_variable, with_type
from core.entry.keying import Keying, new_sitting
from core.entry.pairing import Pairing
from core.entry.prepared import PreparedForm
from core.entry.reconciling import merged
from core.formulas.computing import with_computed
from core.problems import InputError
from core.project.draft import Draft
from core.project.file import load, read, save, write
from core.project.project import Project
from core.project.surveys import renaming_variable, without_variable
from core.survey.definitions import Formula, Link
from core.survey.editing import with_cells, without_rows
from core.survey.family import relative
from core.survey.rosters import parts_of_whole, rosters_of
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.project.session import Session

ID = "serial"
LISTED = 150  # serial numbers, so that the later records match none


@dataclass
class Model:
    """Records are by the number of their paper questionnaire, which the program never sees."""

    types: dict = field(default_factory=lambda: {ID: "whole"})
    records: dict = field(default_factory=dict)
    lines: dict = field(default_factory=dict)  # the one answer of each, by questionnaire
    deleted: set = field(default_factory=set)
    log: set = field(default_factory=set)  # of a questionnaire's number, an old answer and a new one
    used: str | None = ID  # the present name of the variable that the formulas use, until it is deleted


class Person:
    def __init__(self, folder, form_file, draw, numbers):
        self.path, self.draft = folder / "own.popdesk", Draft(folder / "draft.popdesk")
        self.draw, self.numbers = draw, numbers
        self.session, self.model, self.half_typed = Session(), Model(), None
        self.session.begin(load(form_file))
        self.past, self.future = [], []
        self.save()

    @property
    def survey(self):
        return self.session.project.surveys[-1]

    @property
    def questions(self):
        return [name for name in self.model.types if name != ID]

    def fresh(self):
        """A value that no answer has had, so that one which lands in the wrong place is seen."""
        return str(next(self.numbers))

    def any_record(self):
        row = self.draw.randrange(self.survey.size)
        return row, list(self.model.records)[row]

    def edit(self, changed, model):
        project = (
            changed if isinstance(changed, Project) else self.session.project.with_surveys(parts_of_whole(changed))
        )
        if project != self.session.project:
            self.past, self.future = [*self.past, self.model], []
        self.session.history.edit(project, self.survey.id, "Edit")
        self.model = model

    def finish(self, keying):
        while objection := keying.go_to(self.survey, len(keying.form.names)):
            assert not objection.blocks
            keying.confirm(objection)

    def corrected_model(self, paper, name, text):
        model = copy.deepcopy(self.model)
        model.log.add((paper, model.records[paper][name], text))
        model.records[paper][name] = text
        return model

    def enter(self):
        model, keying = copy.deepcopy(self.model), Keying(PreparedForm(self.survey), "enter", {})
        answers = {name: self.fresh() if name == ID or self.draw.random() < 0.8 else "" for name in model.types}
        model.records[paper := self.fresh()], keying.typed = answers, dict(answers)
        model.lines[paper] = [self.fresh() for _ in range(self.draw.randrange(4))]
        self.go_to_line(keying, 0)
        for text in model.lines[paper]:
            keying.type(keying.name, text)
            keying.advance(self.survey)
        self.finish(keying)
        self.edit(keying.entered(self.survey, new_sitting()), model)

    def go_to_line(self, keying, line):
        (step,) = keying.rosters
        assert keying.go_to(self.survey, keying.form.names.index(step), line) is None

    def correct_the_lines(self):
        if self.survey.size:
            (row, paper), model = self.any_record(), copy.deepcopy(self.model)
            keying, lines = Keying.correcting(PreparedForm(self.survey), self.survey, row), model.lines[paper]
            self.go_to_line(keying, at := self.draw.randint(0, len(lines)))
            how = self.draw.choice(["insert", "remove", "change"]) if at < len(lines) else "insert"
            if how != "change":
                getattr(keying.lines, how)(self.survey)
            lines[at : at + (how != "insert")] = [] if how == "remove" else [self.fresh()]
            if how != "remove":
                keying.type(keying.name, lines[at])
            keying = Keying.resumed(keying.form, self.survey, keying.saved(self.survey))
            self.finish(keying)
            self.edit(keying.corrected(self.survey), model)

    def correct_in_the_sheet(self):
        if self.survey.size:
            (row, paper), name, text = self.any_record(), self.draw.choice(list(self.model.types)), self.fresh()
            self.past, self.future = [*self.past, self.model], []
            self.session.survey_document.correct(with_cells(self.survey, {(row, name): text}), "Edit Cell")
            self.model = self.corrected_model(paper, name, text)

    def delete(self):
        if self.survey.size:
            (row, paper), model = self.any_record(), copy.deepcopy(self.model)
            del model.records[paper]
            model.deleted.add(paper)
            self.past, self.future = [*self.past, self.model], []
            self.session.survey_document.correct(without_rows(self.survey, [row]), "Remove Rows")
            self.model = model

    def begin_correcting_an_id(self):
        if self.survey.size:
            row, paper = self.any_record()
            keying = Keying.correcting(PreparedForm(self.survey), self.survey, row)
            keying.typed[ID] = self.fresh()
            self.half_typed = paper, keying.typed[ID]
            self.session.survey_document.keep_open({self.survey.id: keying.saved(self.survey)})

    def finish_correcting(self):
        if self.half_typed:
            (paper, text), self.half_typed = self.half_typed, None
            keying = Keying.resumed(
                PreparedForm(self.survey), self.survey, self.session.work.open_record[self.survey.id]
            )
            self.session.survey_document.keep_open({})
            assert (keying is not None) == (paper in self.model.records)
            if keying and self.model.records[paper][ID] != text:
                self.finish(keying)
                self.edit(keying.corrected(self.survey), self.corrected_model(paper, ID, text))

    def add_question(self, name):
        model, (longer, default_name) = copy.deepcopy(self.model), with_new_variable(self.survey)
        model.types[name] = "whole"
        for record in model.records.values():
            record[name] = ""
        self.edit(renaming_variable(self.session.project.with_survey(longer), longer, default_name, name), model)

    def use_question(self, name):
        formulas = (Formula("doubled", f"2 * {name}"),)
        self.edit(replace(self.survey, formulas=formulas), replace(copy.deepcopy(self.model), used=name))

    def change_question(self, old, how, new):
        if old not in self.questions:
            return
        model, project = copy.deepcopy(self.model), self.session.project
        if how == "rename":
            for each in (model.types, *model.records.values()):
                each[new] = each.pop(old)
            model.used = new if model.used == old else model.used
            self.edit(renaming_variable(project, self.survey, old, new), model)
        elif how == "delete":
            for each in (model.types, *model.records.values()):
                del each[old]
            model.used = None if model.used == old else model.used
            self.edit(without_variable(project, self.survey, old), model)
        elif how == "move":
            self.edit(moved(self.survey, old, -1), model)
        else:
            model.types[old] = how
            self.edit(with_type(self.survey, old, how), model)

    def merge(self, path, theirs):
        try:
            pairing = Pairing(self.survey, load(path).surveys[-1])
        except InputError:
            assert self.model.types != theirs.types
            return
        assert self.model.types == theirs.types
        model, takes_theirs = copy.deepcopy(self.model), self.draw.random() < 0.5
        for paper, record in theirs.records.items():
            if paper not in model.deleted and (takes_theirs or paper not in model.records):
                model.records[paper], model.lines[paper] = dict(record), list(theirs.lines[paper])
                model.log |= {line for line in theirs.log if line[0] == paper}
        settled = {each: each.theirs for each in pairing.differences} if takes_theirs else {}
        self.edit(merged(pairing, settled, "theirs"), model)

    def undo(self):
        if self.past:
            self.session.history.undo()
            self.future.append(self.model)
            self.model = self.past.pop()

    def redo(self):
        if self.future:
            self.session.history.redo()
            self.past.append(self.model)
            self.model = self.future.pop()

    def save(self):
        self.session.saved_as(write(self.session.work, self.path))
        self.saved = self.model, self.half_typed
        agrees(load(self.path).surveys[-1], self.model)

    def close_without_saving(self):
        self.session.begin((found := read(self.path)).project, found)
        (self.model, self.half_typed), self.past, self.future = self.saved, [], []

    def autosave(self):
        self.draft.write(self.session.work, self.session.origin, self.session.saved)

    def crash(self):
        self.autosave()
        self.session, self.draft = Session(), Draft(self.draft.path)
        self.session.recover(self.draft.read(), self.draft.origin)
        assert self.session.digest == read(self.path).digest
        self.past, self.future = [], []


def agrees(survey, model):
    assert [answers_in(survey, row) for row in range(survey.size)] == list(model.records.values())
    (roster,) = rosters_of(survey)
    kept = sorted([int(each.text(row)) for each in roster.survey.variables] for row in range(roster.survey.size))
    assert kept == sorted(
        [int(record[ID]), line, int(text)]
        for paper, record in model.records.items()
        for line, text in enumerate(model.lines[paper], 1)
    )
    papers = dict(zip(survey.record_keys.tolist(), model.records, strict=True))
    logged = {(papers.get(each.key), each.old, each.new) for each in survey.fieldwork.corrections}
    assert {line for line in model.log if line[0] in model.records} <= logged
    doubled = {
        int(record[ID]): str(2 * int(record[model.used])) if record.get(model.used) else ""
        for record in model.records.values()
    }
    assert texts(survey, "doubled") == list(doubled.values())
    serials = relative(survey, survey.links[0].parent)
    assert texts(serials, "keyed") == [str(int(serial in doubled)) for serial in range(LISTED)]
    assert texts(serials, "taken") == [doubled.get(serial, "") for serial in range(LISTED)]


def texts(survey, name):
    return list(map(with_computed(survey)[name].text, range(survey.size)))


def linked_forms():
    formulas = (Formula("keyed", "count(papers)"), Formula("taken", "first(papers, doubled)"))
    serials = Survey("Serials", (Variable.of_numbers("number", range(LISTED)),), formulas=formulas)
    link = Link(serials.id, ((ID, "number"),), "listed", "papers")
    form, _ = with_variables(templates.blank(), [Row("Age", roster="members")])
    return serials, *form.related, replace(form, formulas=(Formula("doubled", f"2 * {ID}"),), links=(link,))


ALONE = {
    Person.enter: 6,
    Person.correct_in_the_sheet: 3,
    Person.correct_the_lines: 3,
    Person.delete: 1,
    Person.begin_correcting_an_id: 1,
    Person.finish_correcting: 1,
    Person.undo: 2,
    Person.redo: 1,
    Person.save: 2,
    Person.autosave: 1,
    Person.crash: 1,
    Person.close_without_saving: 0.3,
}


@pytest.mark.parametrize("seed", range(int(os.environ.get("POPDESK_HISTORIES", "15"))))
def test_any_history_agrees_with_the_plain_model_and_reopens(tmp_path, seed):
    draw, numbers, people = random.Random(seed), itertools.count(1), []
    save(Project(surveys=linked_forms()), tmp_path / "form.popdesk")
    for name in "ab":
        (tmp_path / name).mkdir()
        people.append(Person(tmp_path / name, tmp_path / "form.popdesk", draw, numbers))
        people[-1].add_question("size")
        people[-1].use_question("size")
    for step in range(80):
        one, other = draw.sample(people, 2)
        chance = draw.random()
        if chance < 0.15:
            other.save()
            one.merge(other.path, other.model)
        elif chance < 0.18:
            for person in people:
                person.add_question(f"asked{step}")
        elif chance < 0.24 and one.questions:
            change = draw.choice(one.questions), draw.choice(["rename", "delete", "move", "text", "whole"]), f"n{step}"
            for person in people:
                person.change_question(*change)
        elif chance < 0.26 and one.questions:
            one.use_question(draw.choice(one.questions))
        else:
            draw.choices(list(ALONE), list(ALONE.values()))[0](one)
        for person in people:
            agrees(person.survey, person.model)
    for person in people:
        person.crash()
        person.save()
