"""Entering, verifying and merging questionnaires, by keyboard."""

import pytest

from core.entry.answers import answers_in
from core.project.file import load, save
from core.project.project import Project
from core.survey.editing import appended
from tests import flat_forms


def survey_of(user):
    return user.window.session.survey_document.survey


def rows(user):
    survey = survey_of(user)
    return [" ".join(answers_in(survey, row).values()) for row in range(survey.size)]


@pytest.fixture
def typist(user):
    """At a new household form, with two records entered."""
    user.start_form(flat_forms.households())
    user.press("Ctrl+T")
    user.type("3\n1\n5\n1\n1\n2\n" + "\n2\n4\n2\nno\n")
    return user


def their_file(path, *lines):
    form = flat_forms.households()
    records = [dict(zip(form.names, line.split(), strict=True)) for line in lines]
    save(Project(surveys=(appended(form, records),)), path)
    return path


def test_a_form_is_built_and_filled_in(user):
    user.press("Ctrl+5")
    user.menu("Data", "New Survey", "From Nothing")
    user.activate(user.window)
    user.press("Ctrl+Shift+A")
    user.type("away\nAnyone away?\nc\nYes, No\n")
    user.press("Ctrl+Shift+A")
    user.type("migrants\n\n\n1\n9\n\n \n\n\naway = yes\n0\nmigrants <= serial")
    user.press("Ctrl+T")
    user.type("1\n2\n" + "2\n1\n10\n")
    page = user.tab.page
    assert page.questionnaire.objection.text() == "It must be from 1 to 9."
    assert page.questionnaire.lines[1].meaning.text() == "Yes"
    user.press("Esc")
    user.type("3\n")
    assert "migrants <= serial" in page.questionnaire.objection.text()
    user.press("Esc")
    user.type("2\n")
    assert rows(user) == ["1 2 0", "2 1 2"]
    assert page.count.text() == "2 entered, 0 verified"


def test_a_repeated_id_and_an_unusual_answer_stop_at_their_boxes(typist):
    typist.type("\n2\n")
    assert "3-2 has been entered already" in typist.tab.page.questionnaire.objection.text()
    typist.press("Esc")
    typist.type("3\n25\n\n")
    assert typist.tab.page.keying.name == "size"
    typist.press("F8")
    typist.type("\n2\n")
    assert rows(typist) == ["3 1 5 1 1 2", "3 2 4 2 2 0", "3 3 25  2 0"]


def test_typing_replaces_a_carried_answer_after_a_visit_to_another_page(typist):
    typist.press("F7", "Ctrl+T")
    typist.type("4\n1\n4\n2\n2\n")
    assert rows(typist)[2] == "4 1 4 2 2 0"


def test_undo_takes_back_a_record_only_when_nothing_is_typed(typist):
    typist.type("\n7")
    typist.press("Ctrl+Z")
    assert len(rows(typist)) == 2
    typist.press("Ctrl+Z")
    assert rows(typist) == ["3 1 5 1 1 2"]
    typist.type("\n9\n4\n2\n2\n")
    assert rows(typist)[1:] == ["3 9 4 2 2 0"]


def test_a_record_is_corrected_by_its_id_and_logged(typist):
    typist.press("Ctrl+G")
    typist.type("3-1\n\n\n6")
    typist.press("Ctrl+Return")
    assert rows(typist)[0] == "3 1 6 1 1 2"
    assert [each[1:5] for each in survey_of(typist).fieldwork.corrections] == [("3-1", "size", "5", "6")]


def test_page_keys_turn_through_the_records_and_a_click_checks_the_answers_before_it(typist):
    page = typist.tab.page
    typist.press("PgUp", "PgUp", "PgDown")
    assert page.heading.text() == "Correcting 3-2 (not verified)"
    typist.press("PgDown")
    typist.click(page.questionnaire.lines[3].box)
    assert (page.keying.name, page.questionnaire.objection.text()) == ("serial", "An answer is required.")


def test_an_open_record_outlasts_other_pages_and_the_project_file(typist, tmp_path):
    typist.type("\n8\n6")
    typist.press("PgUp", "F7", "Shift+F7")
    typist.answering(lambda: typist.press("Ctrl+S"), typist.naming(tmp_path / "a.popdesk"))
    typist.press("Ctrl+N")
    typist.window.open(tmp_path / "a.popdesk")
    typist.type("\n1\n2\n")
    assert rows(typist)[2] == "3 8 6 1 2 0"


def test_a_second_keying_is_blind_and_its_differences_are_settled(typist):
    def settle(dialog):
        typist.press("Return", "Right")
        assert not dialog.go.isEnabled()
        typist.type("3\n")
        typist.wait_until(dialog.go.isEnabled)
        typist.press("Return")

    typist.press("Ctrl+D")
    typist.type("3\n1\n")
    assert [line.box.text() for line in typist.tab.page.questionnaire.lines] == ["3", "1", "", "", "", ""]
    typist.type("6\n2\n1\n2\n" + "\n2\n4\n")  # the typist has gone on to the next paper
    assert "keyings of this questionnaire differ" in typist.tab.page.sign.reason.text()
    typist.answering(lambda: typist.press("F8"), settle)
    typist.type("\n2\n4\n2\n2\n")
    assert rows(typist)[0] == "3 1 6 3 1 2"
    assert typist.tab.page.count.text() == "2 entered, 2 verified"
    typist.menu("Data", "Analyse", "Migration")
    assert any("2 of 2 records" in note.text and "2 of the 8" in note.text for note in typist.result.notes)


def test_a_merge_overwrites_nothing_unasked_and_is_one_step(typist, tmp_path):
    path, before = their_file(tmp_path / "b.popdesk", "3 1 5 1 1 2", "3 2 9 2 2 0", "4 1 3 1 2 0"), rows(typist)

    def merging(*keys):
        def answer(dialog):
            summaries.append(dialog.summary.text())
            typist.press(*keys, "Return")

        typist.answering(lambda: typist.press("Ctrl+M"), typist.naming(path), answer)

    summaries = []
    merging()
    assert rows(typist) == [*before, "4 1 3 1 2 0"]
    typist.press("Ctrl+Z")
    assert rows(typist) == before
    merging("Right")
    merging()
    assert rows(typist)[1:] == ["3 2 9 2 2 0", "4 1 3 1 2 0"]
    assert summaries[0].endswith("1 new, 1 identical and 1 conflicting.")
    assert summaries[2].endswith("0 new, 3 identical and 0 conflicting.")


def test_a_second_persons_file_verifies_the_records_that_agree(typist, tmp_path):
    path = their_file(tmp_path / "b.popdesk", "3 1 5 1 1 2", "3 2 9 2 2 0")
    typist.answering(lambda: typist.press("Ctrl+Shift+D"), typist.naming(path), "Verify")
    assert survey_of(typist).marks["verified"].tolist() == [True, False]


def test_the_empty_form_and_an_export_are_written(typist, tmp_path):
    typist.answering(lambda: typist.menu("Data", "Save the Empty"), typist.naming(tmp_path / "form.popdesk"))
    (form,) = load(tmp_path / "form.popdesk").surveys
    assert (form.size, form.fieldwork.questions) == (0, survey_of(typist).fieldwork.questions)
    typist.answering(lambda: typist.press("Ctrl+Shift+E"), typist.naming(tmp_path / "out.csv"))
    assert sorted(path.suffix for path in tmp_path.glob("out.*")) == [".csv", ".sps"]


def test_checks_lead_to_the_failing_cell(user, tmp_path):
    user.window.open(their_file(tmp_path / "b.popdesk", "3 1 5 1 1 2", "3 2 2 2 1 3"))
    user.press("Ctrl+K", "Return")
    assert (user.tab.sheet.grid.currentIndex().row(), user.tab.sheet.grid.currentIndex().column()) == (1, 5)
    user.type("2\n")
    user.press("Ctrl+K")
    assert user.tab.page.summary.text() == "Every record meets the rules."
