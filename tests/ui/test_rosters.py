"""Rosters and the table of questions, by keyboard."""

import pytest
from PySide6.QtWidgets import QApplication

from core.entry.answers import answers_in
from core.survey.rosters import rosters_of

HEAD, WIFE, SON = "1\n1\n45\n2\n", "2\n2\n40\n2\n", "3\n1\n20\n1\n"


def whole(user):
    return user.window.session.survey_document.whole


def members(user):
    lines = rosters_of(whole(user))[0].survey
    return sorted(" ".join(answers_in(lines, row).values()).strip() for row in range(lines.size))


def start(user, template):
    user.press("Ctrl+5")
    user.menu("Data", "New Survey", template)
    user.activate(user.window)


@pytest.fixture
def typist(user):
    """With a household of three entered."""
    start(user, "Household")
    user.press("Ctrl+T")
    user.type("3\n1\n1\n3\n" + HEAD + WIFE + SON)
    return user


def test_undo_takes_a_household_with_its_members(typist):
    typist.type("\n2\n1\n1\n" + HEAD)
    assert len(members(typist)) == 4
    typist.press("Ctrl+Z")
    assert (whole(typist).size, len(members(typist))) == (1, 3)


def test_the_arrows_lead_to_another_line_to_correct_it(typist):
    typist.type("\n2\n1\n2\n" + HEAD + HEAD)
    assert typist.tab.page.sign.reason.text().startswith("Stopped at the end of “Members”. A household has one head.")
    typist.press("Esc", "Backtab", "Up")
    typist.type("47")
    typist.press("Down", "Backtab", "Backtab")
    typist.type("6")
    typist.press("Ctrl+Return")
    assert members(typist)[3:] == ["3 2 1 1 1 47 2", "3 2 2 6 1 45 2"]


def test_a_line_is_added_and_another_is_removed_in_a_correction(typist):
    typist.press("PgUp")
    typist.type("\n" * 4)
    typist.press("Down", "Ctrl++")
    typist.type("6\n2\n70\n2\n")
    typist.answering(lambda: typist.press("Ctrl+-"), "Remove It")
    typist.press("Ctrl+Return")
    assert members(typist) == ["3 1 1 1 1 45 2", "3 1 2 6 2 70 2", "3 1 3 3 1 20 1"]


def test_a_click_leads_to_a_cell(typist):
    typist.press("PgUp")
    typist.click_cell(2, 2, view=typist.tab.page.questionnaire.lines[4].table)
    typist.type("21")
    typist.press("Ctrl+Return")
    assert members(typist)[2] == "3 1 3 3 1 21 1"


def test_a_line_left_out_of_the_second_keying_is_one_difference(typist):
    def keep_the_first(dialog):
        assert dialog.left == 1
        typist.press("Left", "Return")

    typist.press("Ctrl+D")
    typist.type("3\n1\n1\n3\n" + HEAD + SON + "\n")
    typist.press("F8")
    typist.answering(lambda: typist.press("F8"), keep_the_first)
    assert (whole(typist).marks["verified"].tolist(), len(members(typist))) == ([True], 3)


def test_the_roster_in_view_is_keyed_with_its_household_and_checks_cover_both(typist):
    document = typist.window.session.survey_document
    document.choose(rosters_of(whole(typist))[0].survey.id)
    typist.type("\n2\n1\n2\n" + HEAD + "\n")
    typist.press("F8", "Ctrl+K")
    assert typist.tab.page.failures.text(0, "Answer") == "size is 2 and count(members) is 1"
    typist.press("Return")
    assert typist.tab.page is typist.tab.sheet


def test_removing_a_household_says_that_its_members_go_too(typist):
    def remove(dialog):
        assert "This also removes 3 lines of “members”." in dialog.text()
        typist.click_button("Remove", dialog)

    typist.tab.show_page(typist.tab.sheet)
    typist.answering(lambda: typist.press("Ctrl+-"), remove)
    assert members(typist) == []


def test_questions_are_typed_and_pasted_as_a_table_and_then_keyed(user):
    def fill(dialog):
        user.type("How many live here?\tsize\n")
        QApplication.clipboard().setText("Age\tage\t\t0 to 120\t\t\t\t\tpeople\nOwns\towns\tsevral\tRadio, Phone\n")
        user.press("Ctrl+V", "Ctrl+Return")
        assert dialog.problem.text().startswith("Row 3, “Type”")
        user.type("several\n")
        user.press("Ctrl+Return")

    def state_the_lines(_):
        user.type("size\n")

    start(user, "From Nothing")
    user.answering(lambda: user.press("Ctrl+Shift+M"), fill)
    user.answering(lambda: user.menu("Data", "Form", "Rosters", "People: How"), state_the_lines)
    user.press("Ctrl+T")
    user.type("1\n2\n45\n40\n2 1\n")
    assert (answers_in(whole(user), 0), members(user)) == (
        {"serial": "1", "size": "2", "owns": "1 2"},
        ["1 1 45", "1 2 40"],
    )


def test_typed_questions_are_not_dropped_unasked(user):
    start(user, "From Nothing")

    def give_up(_):
        user.type("Age\n")
        user.press("Esc")

    user.answering(lambda: user.press("Ctrl+Shift+M"), give_up, "Drop Them")
    assert whole(user).names == ["serial"]
