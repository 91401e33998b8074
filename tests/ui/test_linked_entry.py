"""Keying linked forms, and the fields for their rules."""

from benchmarks.entry import RECORDS, SIZE, questionnaire, simulated, with_formulas
from core.formulas.evaluating import Evaluator
from core.project.file import load, save
from core.project.project import Project
from tests import flat_forms
from ui.entry.question import QuestionFields


def test_a_birth_is_checked_against_its_mother_and_the_empty_form_keeps_the_link(user, tmp_path):
    user.start_form(*flat_forms.birth_history())
    user.press("Ctrl+T")
    user.type("1\n4\n1/2024\n2/1995\n1\n")
    document = user.window.session.survey_document
    document.choose(document.surveys[0].id)
    user.press("Ctrl+T")
    user.type("1\n1\n3/1990\n")
    assert "mother.woman_born is 1995-02" in user.tab.page.questionnaire.objection.text()
    user.press("Esc")
    user.type("3/2019\n1\n")
    assert document.survey.size == 1
    user.answering(lambda: user.menu("Data", "Save the Empty"), "Save This One", user.naming(tmp_path / "f.popdesk"))
    births, women = load(tmp_path / "f.popdesk").surveys
    assert (women.size, births.size, births.links[0].parent) == (0, 0, women.id)


def test_a_rule_that_can_never_hold_is_warned_of_and_an_error_is_marked_at_its_place(user):
    user.start_form(flat_forms.households())
    user.tab.variables.choose("migrants")
    field = user.tab.variables.findChild(QuestionFields).texts["should"]
    field.setFocus()
    user.type("village = 1, village = 3\n")
    assert field.warning.isVisible()
    assert "No answer can meet" in field.warning.text()
    field.setFocus()
    user.press("Ctrl+A")
    user.type("size > 1 or cast3 = 2\n")
    assert field.selectedText() == "cast3"
    assert "Did you mean “caste”?" in field.problem.text()
    assert not field.warning.isVisible()


def test_keying_works_no_formula_out_on_more_than_one_questionnaire(user, tmp_path, monkeypatch):
    save(Project(surveys=tuple(with_formulas(simulated()))), tmp_path / "a.popdesk")
    user.window.open(tmp_path / "a.popdesk")
    user.activate(user.window)
    user.press("Ctrl+T")
    sizes, values = [], Evaluator.values

    def counted(evaluator, node):
        sizes.append((found := values(evaluator, node)).numbers.size)
        return found

    monkeypatch.setattr(Evaluator, "values", counted)
    for serial in (1, 2):
        user.type(questionnaire(serial).replace("\r", "\n"))
    assert user.window.session.survey_document.survey.size == RECORDS + 2
    assert max(sizes) == SIZE
